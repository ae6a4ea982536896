import { exec } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { logIn } from '../../../test-support/http.js';
import { startNode } from '../../../test-support/processes.js';
import { strolch } from './support.js';

describe('strolch init', () => {
  it('makes an app that passes its tests and its check, and starts with a password of its own', async () => {
    const cwd = join(folderWith(), 'Zoë & <co>');
    expect((await strolch(['init', cwd])).code).to.equal(0);
    const { name, scripts } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
    expect(name).to.equal('zoe-co');
    expect(readFileSync(join(cwd, 'runtime/config/PrivilegeUsers.xml'), 'utf8')).to.not.include('password');
    expect((await promisify(exec)('npm test', { cwd })).stdout).to.match(/pass 2\b/);

    // What npm start runs after the build, without npm between it and the signal.
    const app = startNode(scripts.start.split(' ').slice(1), { PORT: '0', HOST: '', ADMIN_PASSWORD: '' }, cwd);
    try {
      const [, password, url] = await app.waitFor(/only this once: (\S+)\n.* runs at (\S+)/);
      const admin = await logIn(url!, 'admin', password);
      const { body } = await admin('POST', '/rest/tasks', { name: 'Water the plants', priority: 2 });
      expect((await admin('POST', '/rest/tasks/first/finish')).status).to.equal(200);
      expect((await admin('GET', '/rest/tasks')).body.data.map(({ id }: any) => id)).to.eql([body.data.id]);
      const pages = ['inspector/defaultRealm/resources/Task/first', 'privilege/users', 'sessions', 'reports'];
      for (const path of ['/inspector/', ...pages.map((page) => `/rest/strolch/${page}`)])
        expect((await admin('GET', path)).status, path).to.equal(200);
      const reloadWith = (name: string) => {
        const listed = `<PolicyType Type="ExecutionPolicy"><Policy Key="Timed" Class="${name}"/></PolicyType>`;
        writeFileSync(join(cwd, 'runtime/config/StrolchPolicies.xml'), `<StrolchPolicies>${listed}</StrolchPolicies>`);
        return admin('PUT', '/rest/strolch/agent/configuration/reload');
      };
      expect((await reloadWith('com.example.Timed')).body.msg).to.include('The policy Timed names com.example.Timed');
      expect((await reloadWith('@strolch/execution#DurationExecution')).status).to.equal(200);
      expect(await strolch(['check', '.', '--strict'], { cwd })).to.include({ code: 0, stdout: '' });
    } finally {
      await app.kill('SIGTERM');
    }
  });

  it('leaves a folder alone that is not empty', async () => {
    const folder = folderWith({ 'notes.txt': 'mine' });
    const { code, stderr } = await strolch(['init', folder]);
    expect([code, readdirSync(folder)]).to.eql([1, ['notes.txt']]);
    expect(stderr).to.include('is not empty');
  });
});

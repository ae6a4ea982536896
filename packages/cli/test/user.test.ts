import { createLogger, StrolchAgent } from '@strolch/agent';
import { expect } from 'chai';
import { newDatabase } from '../../../test-support/postgres.js';
import { component, configurationWith, contentOf, runtimeWith, strolch } from './support.js';

async function start(folder: string) {
  const agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }) });
  await agent.setup('dev', folder);
  await agent.start();
  return agent;
}

describe('strolch user', () => {
  it('adds users and sets passwords that log in, and rewrites only the users file', async () => {
    const cwd = runtimeWith();
    const before = contentOf(cwd);
    const added = await strolch(['user', 'add', '.', 'ida', '--role', 'Admin', '--firstname', '<Ida> & co'], {
      cwd,
      input: '\uFEFF grün 7 \r\nnot this',
    });
    expect([added.code, added.stdout]).to.eql([0, '']);
    const random = await strolch(['user', 'passwd', '.', 'ADMIN', '--random'], { cwd });
    const { stdout } = await strolch(['user', 'list', '.', '--json'], { cwd });

    expect(JSON.parse(stdout).map((user: any) => [user.username, user.hasPassword])).to.eql([
      ['admin', true],
      ['agent', false],
      ['ida', true],
    ]);
    expect(stdout).to.not.match(/PBKDF2|passwordHash/);
    const users = 'config/PrivilegeUsers.xml';
    expect({ ...contentOf(cwd), [users]: '' }).to.eql({ ...before, [users]: '' });
    await using agent = await start(cwd);
    expect((await agent.privileges.authenticate('ida', ' grün 7 ')).firstname).to.equal('<Ida> & co');
    expect((await agent.privileges.authenticate('admin', random.stdout.trim())).username).to.equal('admin');
  });

  it('refuses what is wrong, and changes nothing', async () => {
    const cwd = runtimeWith();
    const before = contentOf(cwd);
    const cases: [string[], string, string][] = [
      [['add', '.', 'ida', '--role', 'Admn'], 'secret', 'There is no role "Admn". Did you mean "Admin"?'],
      [['add', '.', 'Admin', '--role', 'Admin'], 'secret', 'already exists'],
      [['passwd', '.', 'admin'], '', 'No password was given'],
      [['passwd', '.', 'admin'], 'x\n', 'The password must have'],
    ];
    await Promise.all(
      cases.map(async ([args, input, message]) => {
        const { code, stderr } = await strolch(['user', ...args], { cwd, input });
        expect(stderr).to.include(message);
        expect(code).to.equal(1);
      }),
    );
    expect(contentOf(cwd)).to.eql(before);
  });

  it('changes the users in a database that running agents share', async () => {
    const store = component('Store', '@strolch/persistence-postgres#PostgresPersistenceHandler', {
      'db.url': await newDatabase(),
    });
    const cwd = runtimeWith({
      'config/StrolchConfiguration.xml': configurationWith({ dataStoreMode: 'CACHED' }, store),
    });
    await using agent = await start(cwd);
    const before = contentOf(cwd);
    const { stdout } = await strolch(['user', 'add', '.', 'ida', '--role', 'Admin', '--random'], { cwd });
    expect((await agent.privileges.authenticate('ida', stdout.trim())).roles).to.eql(['Admin']);
    expect(contentOf(cwd)).to.eql(before);
  });
});

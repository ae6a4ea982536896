import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../test-support/files.js';
import { eventually } from '../test-support/helpers.js';
import { readPage, ROOT } from './docs/pages.js';
import { place } from './docs/placing.js';
import { matches, startCommand, stepsOf, type Step } from './docs/terminal.js';

const SHOWN_URL = 'http://127.0.0.1:8080';

/** A reader's: nothing of the npm that runs this test, or of our own variables. Only the port is not theirs. */
const ENV = {
  PATH: process.env.PATH!.replace(/[^:]*node_modules\/\.bin:/g, ''),
  HOME: process.env.HOME,
  PORT: '0',
  npm_config_offline: 'true',
  npm_config_update_notifier: 'false',
};

/** A folder in which `npx strolch` is the command of this checkout. */
function installation(): string {
  const folder = folderWith({ 'package.json': '{}' });
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(join(ROOT, 'packages/cli/bin/strolch.js'), join(folder, 'node_modules/.bin/strolch'));
  return folder;
}

describe('the tutorial', () => {
  let cwd: string;
  let server: ReturnType<typeof startCommand> | undefined;
  let url = SHOWN_URL;
  after(() => server?.signal('SIGKILL'));

  async function follow({ place, command, output }: Step): Promise<void> {
    const [, folder] = /^cd (\S+)$/.exec(command) ?? [];
    if (folder) return void (cwd = join(cwd, folder));
    if (command.includes(SHOWN_URL)) expect(server?.isOver, `${place}: the app must be running`).to.equal(false);

    const running = startCommand(command.replaceAll(SHOWN_URL, url), cwd, ENV);
    if (command.endsWith('npm start')) {
      server = running;
      const address = () => /(http:\/\/127\.0\.0\.1:\d+)\n/.exec(running.printed)?.[1];
      await eventually(() => running.isOver || address(), 240);
      url = address() ?? url;
    } else {
      const code = await running.ended;
      expect(code, `${place}: ${command} printed\n${running.printed}\nExit code`).to.equal(0);
    }
    const printed = running.printed.replaceAll(url, SHOWN_URL);
    if (!matches(output, printed)) expect.fail(`${place}: ${command} printed\n${printed}\ninstead of\n${output}`);
  }

  it('works word for word, and prints what it shows', async () => {
    cwd = installation();
    for (const sample of (await readPage('docs/tutorial.md')).samples) {
      if (sample.lead.includes('Ctrl+C')) await server!.signal('SIGINT');
      if (sample.file) place(cwd, sample);
      else if (sample.language === 'console') for (const step of stepsOf(sample)) await follow(step);
      else expect.fail(`${sample.page}:${sample.line}: This is neither a named file nor a console.`);
    }
    expect(server, 'the app that the tutorial starts').to.not.equal(undefined);
  }).timeout(600_000);
});

import { execFileSync, spawn } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join, sep } from 'node:path';
import { folderWith } from '../../../test-support/files.js';

export type Env = Record<string, string | undefined>;

export const CHECKOUT = join(import.meta.dirname, '../../..');
export const toolOf = (name: string) => join(import.meta.dirname, 'node_modules/.bin', name);
export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/**
 * A folder where the install script of better-sqlite3 finds the checkout's binary, as it would find a download.
 * The script still has to run, but a machine that cannot download need not compile for each install.
 */
function prebuiltSqlite(): string {
  const [folder, sqlite] = [folderWith(), join(CHECKOUT, 'node_modules/better-sqlite3')];
  const target = `node-v${process.versions.modules}-${process.platform}-${process.arch}`;
  const file = join(folder, `better-sqlite3-v${readJson(sqlite, 'package.json').version}-${target}.tar.gz`);
  execFileSync('tar', ['-czf', file, '-C', sqlite, 'build/Release/better_sqlite3.node']);
  return folder;
}

export const PATH = (process.env.PATH ?? '')
  .split(delimiter)
  .filter((folder) => !folder.endsWith(`node_modules${sep}.bin`))
  .join(delimiter);

export const GIT: Env = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.invalid',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.invalid',
};

/** This machine's settings, without all that leads back to the checkout. */
export const OUTSIDE: Env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(GIT_|NODE_PATH$|INIT_CWD$|npm_(?!config_)|npm_config_local_prefix$)/.test(name),
    ),
  ),
  ...GIT,
  PATH,
  npm_config_better_sqlite3_local_prebuilds: prebuiltSqlite(),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  // Or else npx would fetch a command that an installation lacks.
  npm_config_yes: 'false',
};

/** Makes `npm` and `npx` those of npm 10, which comes with Node 20. */
export function withNpm10(): Env {
  const bin = folderWith();
  for (const command of ['npm', 'npx']) symlinkSync(toolOf(command), join(bin, command));
  return { ...OUTSIDE, PATH: [bin, PATH].join(delimiter) };
}

const groups = new Set<number>();
process.once('exit', () => groups.forEach((group) => process.kill(-group, 'SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

/** In a process group of its own, so that what npm starts ends with it. */
export function start(cwd: string, [command, ...args]: string[], env = OUTSIDE) {
  const child = spawn(command!, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  if (child.pid) groups.add(child.pid);
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (text) => (printed[stream] += text));
  const ended = new Promise<number | null>((resolve, reject) => child.once('close', resolve).once('error', reject));
  const failure = () => new Error(`${command} ${args.join(' ')} in ${cwd}:\n${printed.stdout}\n${printed.stderr}`);
  child.once('close', () => groups.delete(child.pid!));
  return {
    printed,
    ended,
    failure,
    waitFor: (pattern: RegExp) =>
      new Promise<RegExpExecArray>((resolve, reject) => {
        child.stdout.on('data', () => pattern.test(printed.stdout) && resolve(pattern.exec(printed.stdout)!));
        ended.then(() => reject(failure()), reject);
      }),
    stop: () => (groups.has(child.pid!) && process.kill(-child.pid!, 'SIGTERM'), ended),
  };
}

/** Gives a command's standard output, and throws all that it printed if it fails. */
export async function run(cwd: string, command: string[], env = OUTSIDE): Promise<string> {
  const { printed, ended, failure } = start(cwd, command, env);
  if ((await ended) !== 0) throw failure();
  return printed.stdout.trim();
}

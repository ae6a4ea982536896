import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';

const OLDEST = 14;
/** Two tests need it, for `transaction_timeout` and `sslnegotiation=direct`. */
const PREFERRED = 17;
const PROGRAMS = ['postgres', 'initdb', 'pg_basebackup'] as const;
export type Program = (typeof PROGRAMS)[number];

/** Where installers put a release that is not on PATH. The star stands for the rest of a folder's name. */
const USUAL_FOLDERS = [
  '/usr/lib/postgresql/*/bin',
  '/usr/pgsql-*/bin',
  '/opt/postgresql*/bin',
  '/opt/homebrew/opt/postgresql*/bin',
  '/usr/local/opt/postgresql*/bin',
  '/home/linuxbrew/.linuxbrew/opt/postgresql*/bin',
  '/Applications/Postgres.app/Contents/Versions/*/bin',
];

const HOW_TO_INSTALL = `Install it in one of these ways, or set STROLCH_POSTGRES_BIN to the bin folder of an installation:
  apt-get install postgresql
  brew install postgresql@${PREFERRED}
  micromamba create -y -p /opt/postgresql-${PREFERRED} --override-channels -c conda-forge postgresql=${PREFERRED}`;

/** PostgreSQL refuses to run as root, so root runs it as nobody. */
export const OWNER: { uid: number; gid: number } | undefined =
  process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

const fileOf = (folder: string, program: Program): string =>
  join(folder, process.platform === 'win32' ? `${program}.exe` : program);

/** The bin folder of a PostgreSQL server: the one that is named, or else the first that runs all tests, or any. */
export function findPostgres(env: NodeJS.ProcessEnv = process.env, usualFolders = USUAL_FOLDERS): string {
  const named = env.STROLCH_POSTGRES_BIN;
  const candidates = named ? [named] : [...(env.PATH?.split(delimiter) ?? []), ...usualFolders.flatMap(expand)];
  // PATH may hold links to only some of the programs, so the folder that counts is the one where the server lies.
  const folders = candidates
    .map((folder) => fileOf(folder, 'postgres'))
    .filter((file) => existsSync(file))
    .map((file) => dirname(realpathSync(file)));
  const findings: string[] = [];
  let older: string | undefined;
  for (const folder of new Set(folders)) {
    const found = inspect(folder);
    if (typeof found === 'string') findings.push(`${folder} ${found}.`);
    else if (found >= PREFERRED) return folder;
    else older ??= folder;
  }
  if (older) return older;
  if (named) findings.unshift(`STROLCH_POSTGRES_BIN is ${named}${folders.length ? '' : ', which has no postgres'}.`);
  else if (folders.length === 0) findings.push('There is none on PATH or in the usual folders.');
  const need = `The tests and the benchmark need the server of PostgreSQL ${OLDEST} or later.`;
  throw new Error([need, ...findings, HOW_TO_INSTALL].join('\n'));
}

export function runsAllTests(folder: string): boolean {
  return Number(inspect(folder)) >= PREFERRED;
}

function expand(pattern: string): string[] {
  const [, parent = '', prefix = '', rest = ''] = /^(.*)\/([^/]*)\*(.*)$/.exec(pattern) ?? [];
  if (!existsSync(parent)) return [];
  return readdirSync(parent)
    .filter((name) => name.startsWith(prefix))
    .map((name) => join(parent, name, rest));
}

/** Its major version, or why it cannot be used. */
function inspect(folder: string): number | string {
  const missing = PROGRAMS.find((program) => !existsSync(fileOf(folder, program)));
  if (missing) return `has no ${missing}`;
  const { status, stdout, stderr, error } = spawnSync(fileOf(folder, 'postgres'), ['--version'], {
    ...OWNER,
    cwd: tmpdir(),
    encoding: 'utf8',
  });
  if (status !== 0)
    return `cannot be run${OWNER ? ' by nobody, the user that root runs it as' : ''}: ${error?.message ?? stderr.trim()}`;
  const major = Number(/\(PostgreSQL\) (\d+)/.exec(stdout)?.[1]);
  return major >= OLDEST ? major : `has ${stdout.trim()}`;
}

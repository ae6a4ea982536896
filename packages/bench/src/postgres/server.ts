import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import pg from 'pg';
import { findPostgres, OWNER, type Program } from './installation.js';

/** A server on loopback, for the benchmark and for the tests. It is removed when the process ends. */
export class ThrowAwayPostgres {
  static readonly #all: ThrowAwayPostgres[] = [];
  readonly #bin = findPostgres();
  readonly folder: string = mkdtempSync(join(tmpdir(), 'strolch-postgres-'));
  protected readonly data: string = join(this.folder, 'data');
  #process: ChildProcess | undefined;
  #databases = 0;

  /** The `settings` win over the usual ones. */
  constructor(
    readonly port: number,
    private readonly settings: Readonly<Record<string, string>> = {},
  ) {
    if (OWNER) chownSync(this.folder, OWNER.uid, OWNER.gid);
    if (ThrowAwayPostgres.#all.push(this) > 1) return;
    process.once('SIGTERM', () => process.exit(143));
    process.once('exit', () => {
      for (const each of ThrowAwayPostgres.#all) {
        each.#process?.kill('SIGQUIT');
        rmSync(each.folder, { recursive: true, force: true, maxRetries: 10 });
      }
    });
  }

  /** Makes the data folder, with more `flags` for initdb. */
  initialise(...flags: string[]): Promise<void> {
    return this.run('initdb', ['-U', 'strolch', '-A', 'trust', '-E', 'UTF8', '--no-sync', '--locale=C', ...flags]);
  }

  async start(): Promise<void> {
    const settings = Object.entries({ max_connections: '200', ...this.settings });
    const flags = ['-D', this.data, '-h', '127.0.0.1', '-p', String(this.port), '-k', ''];
    flags.push(...settings.flatMap(([name, value]) => ['-c', `${name}=${value}`]));
    const child = (this.#process = spawn(join(this.#bin, 'postgres'), flags, {
      ...OWNER,
      cwd: this.folder,
      stdio: 'ignore',
    }));
    child.unref();
    for (const end = Date.now() + 60_000; ; await sleep(30)) {
      try {
        return void (await query(this.urlOf('postgres'), 'SELECT 1'));
      } catch (cause) {
        if (child.exitCode !== null || Date.now() > end) throw new Error('PostgreSQL did not start.', { cause });
      }
    }
  }

  /** Ends it at once and without a checkpoint, so that the next start has to recover. */
  async crash(): Promise<void> {
    const child = this.#process;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    child.ref();
    child.kill('SIGQUIT');
    await once(child, 'exit');
  }

  async newDatabase(options = ''): Promise<string> {
    const name = `test${++this.#databases}`;
    await query(this.urlOf('postgres'), `CREATE DATABASE ${name} ${options}`);
    return this.urlOf(name);
  }

  urlOf(database: string): string {
    return `postgres://strolch:secret@127.0.0.1:${this.port}/${database}`;
  }

  /** Runs a program on the data folder. */
  protected async run(program: Program, flags: readonly string[]): Promise<void> {
    await promisify(execFile)(join(this.#bin, program), ['-D', this.data, ...flags], { ...OWNER, cwd: this.folder });
  }
}

/** The rows of one statement, on a connection of its own. */
export async function query(url: string, text: string, values?: unknown[]): Promise<pg.QueryResultRow[]> {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query<pg.QueryResultRow>(text, values)).rows;
  } finally {
    await client.end();
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

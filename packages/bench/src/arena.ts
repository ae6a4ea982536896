import { fork, type ChildProcess } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ContenderName } from './contenders/index.js';
import { writeModel } from './data.js';
import { requestRate, slowestWait } from './load.js';
import { RUN_MILLIS, type Prepared, type Setting } from './measure.js';
import { freePort, ThrowAwayPostgres } from './postgres/server.js';
import type { Workload } from './workloads.js';

const ROUNDS = 5;
/** One round, unless that is too few calls for the compiler to have done its work. */
const WARM_UPS: Partial<Record<string, number>> = { W7: 5, F1: 5, F3: 5 };
/**
 * These run once in a round, and should not pay for the garbage of the last. The others pay for their own as they go:
 * L too, whose first requests would wait for the rest of a forced collection.
 */
const ONCE_A_ROUND = new Set(['W1', 'M', 'W6', 'W9']);
/** These leave no work behind, so within a round they can take turns so often that all meet the machine in one mood. */
const SLICES: Partial<Record<string, number>> = { W2: 10, W3: 10, W4: 10, W5: 10, H1: 5, F1: 10, F2: 10, F3: 10 };
const HTTP_MILLIS = 2 * RUN_MILLIS;

/** A temporary folder with the data, and a PostgreSQL server once one is needed. */
export class Arena {
  readonly #models = new Set<number>();
  readonly #shared = new Map<string, Setting>();
  #postgres: ThrowAwayPostgres | undefined;

  private constructor(private readonly folder: string) {}

  static async open(): Promise<Arena> {
    return new Arena(await mkdtemp(join(tmpdir(), 'strolch-bench-')));
  }

  /** The median of each entrant. They take turns, after warming up, so that the machine's moods hit all alike. */
  async compare(
    { id, unit, load, percentile, sharesStore }: Workload,
    entrants: readonly (readonly [name: ContenderName, size: number])[],
  ): Promise<number[]> {
    const started: { child: ChildProcess; setting: Setting; server: Prepared['server']; figures: number[] }[] = [];
    const slices = unit === 'MiB' ? 1 : (SLICES[id] ?? 1);
    const warmUps = WARM_UPS[id] ?? 1;
    try {
      for (const [name, size] of entrants) {
        const setting = await (sharesStore ? this.#sharedSettingFor(name, size) : this.#settingFor(name, size));
        const child = fork(join(import.meta.dirname, 'child.js'), [name, JSON.stringify(setting)], {
          execArgv: [...process.execArgv, '--expose-gc'],
          env: { ...process.env, BENCH_RUN_MS: String(RUN_MILLIS / slices) },
        });
        const entrant = { child, setting, server: undefined as Prepared['server'], figures: [] };
        started.push(entrant);
        entrant.server = (await answerOf<Prepared>(child)).server;
      }
      for (let turn = 0; turn < (warmUps + ROUNDS) * slices; turn++) {
        const round = Math.floor(turn / slices) - warmUps;
        for (const { child, setting, server, figures } of started) {
          if (ONCE_A_ROUND.has(id)) await answerOf(child, 'tidy');
          const run = (): Promise<number> => answerOf<number>(child, 'run');
          const figure = await (!load
            ? run()
            : load === 'paced'
              ? slowestWait(server!, setting.size, run(), percentile)
              : requestRate(server!, load, setting.size, HTTP_MILLIS / slices));
          if (round >= 0) figures[round] = (figures[round] ?? 0) + figure / slices;
        }
      }
      for (const { child } of started) await answerOf(child, 'finish');
      return started.map(({ figures }) => figures.sort((a, b) => a - b)[(ROUNDS - 1) / 2]!);
    } finally {
      for (const { child } of started) child.kill('SIGKILL');
      for (const { setting } of sharesStore ? [] : started)
        await rm(setting.folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  async close(): Promise<void> {
    await this.#postgres?.crash();
    await rm(this.folder, { recursive: true, force: true });
  }

  async #sharedSettingFor(name: ContenderName, size: number): Promise<Setting> {
    const key = `${size} ${needsPostgres(name)}`;
    if (!this.#shared.has(key)) this.#shared.set(key, await this.#settingFor(name, size));
    return this.#shared.get(key)!;
  }

  async #settingFor(name: ContenderName, size: number): Promise<Setting> {
    const modelFile = join(this.folder, `books-${size}.xml`);
    if (!this.#models.has(size)) await writeModel(modelFile, size);
    this.#models.add(size);
    const databaseUrl = needsPostgres(name) ? await this.#newDatabase() : undefined;
    return { size, modelFile, databaseUrl, folder: await mkdtemp(join(this.folder, 'contender-')) };
  }

  async #newDatabase(): Promise<string> {
    if (!this.#postgres) {
      this.#postgres = new ThrowAwayPostgres(await freePort());
      await this.#postgres.initialise();
      await this.#postgres.start();
    }
    return this.#postgres.newDatabase();
  }
}

function needsPostgres(name: ContenderName): boolean {
  return name.includes('PostgreSQL');
}

function answerOf<T>(child: ChildProcess, message?: string): Promise<T> {
  return new Promise((resolve, reject) => {
    const failed = (code: number | null): void => reject(new Error(`A contender ended with ${code ?? 'a signal'}.`));
    child.once('exit', failed).once('message', (answer) => {
      child.off('exit', failed);
      resolve(answer as T);
    });
    if (message) child.send(message);
  });
}

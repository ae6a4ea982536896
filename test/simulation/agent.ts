import type { RootElement } from '@strolch/model';
import { BatchRejectedError, type RealmStore } from '../../packages/engine/src/index.js';
import { Engine } from '../../packages/engine/src/internal.js';
import type { Attempt } from '../workloads/list-append.js';
import { KEYS, listsIn, transact, type Step } from './client.js';
import { connect, type Weather } from './connection.js';
import { itemsOf, POISON, type Content, type Database } from './database.js';
import { Process, type World } from './world.js';

/** What the agents of one run share. */
export interface Scene {
  readonly world: World;
  readonly database: Database;
  readonly weather: Weather;
  readonly history: Attempt[];
  readonly findings: string[];
  /** How often each thing of interest has happened. */
  readonly count: (what: string) => void;
  readonly alterStore: (store: RealmStore) => RealmStore;
}

const CLIENTS = 2;
const TRANSACTIONS = 12;
const POLL_MILLIS = 500;
const EXPECTED_CODES = ['STORE_FAILED', 'COMMIT_UNKNOWN', 'UNAVAILABLE'];

/** One engine with its clients, through all its restarts. */
export class SimulatedAgent {
  process!: Process;
  #engine: Engine | undefined;
  /** What an observer makes of the commits that it hears of. */
  #replica = new Map<string, RootElement>();
  #lives = 0;
  #started = 0;
  #clients = 0;

  constructor(
    readonly name: string,
    private readonly cached: boolean,
    private readonly scene: Scene,
  ) {
    this.restart(0);
  }

  get isDone(): boolean {
    return this.#engine !== undefined && this.#clients === 0;
  }

  /** As `kill -9`, with a new start a while later. */
  restart(downMillis: number): void {
    const { world, database } = this.scene;
    if (this.process) this.process.isDead = true;
    database.unlock(this.process);
    database.watchers.delete(this.process);
    this.#engine = undefined;
    const process = (this.process = new Process(`${this.name}${++this.#lives}`, world));
    process.after(downMillis, () => void this.#start(process));
  }

  /** Once the faults are over: a commit must succeed. */
  async writeOnce(): Promise<void> {
    const { outcome } = await this.#run([{ key: KEYS[0], append: `${this.name}.last` }], false);
    if (outcome !== 'committed') this.scene.findings.push(`stuck: ${this.name} cannot commit after the faults`);
  }

  /** Once all is quiet: the agent and its observer must be equal to the store. */
  async compare(): Promise<void> {
    const { database, findings } = this.scene;
    await this.#engine!.sync();
    const snapshot = await this.#engine!.snapshot(false);
    const [lists, counts] = [await listsIn(snapshot), await snapshot.count('Resource')];
    if (!isEqual(lists, database.content) || counts.get('List') !== lists.size)
      findings.push(`diverged: ${this.name} does not hold what the store does`);
    else if (this.cached && !isEqual(this.#replica, lists))
      findings.push(`unheard: an observer of ${this.name} has missed a change`);
  }

  async #start(process: Process): Promise<void> {
    const { world, database, weather, alterStore, count } = this.scene;
    const store = alterStore(connect(world, database, process, weather));
    let [batches, engine]: [number, Engine?] = [0];
    while (!engine) {
      engine = await Engine.open({
        source: { store, cached: this.cached },
        keepHistory: false,
        limits: { mostWaiting: 100, waitMillis: 20_000 },
        clock: process,
        newId: () => `${process.name}/${++batches}`,
        onCommit: ({ changes }) => changes.forEach((change) => this.#hear(change)),
        onBatch: () => undefined,
        onReload: ({ cause }) => (count(`reloads, ${cause}`), world.note(`${process.name} reloads: ${cause}`)),
      }).catch((error) => (this.#expect(error), process.sleep(200).then(() => undefined)));
    }
    await engine.setIndexes([{ objectType: 'Resource', type: 'List', bagId: 'parameters', parameterId: 'group' }]);
    if (this.cached) {
      const snapshot = await engine.snapshot(false);
      this.#replica = await listsIn(snapshot);
      snapshot.release();
    }
    const follow = () => void engine.sync().catch((error) => this.#expect(error));
    // Ever more rarely, since little happens late in a run.
    const poll = () => process.after(POLL_MILLIS + world.time / 2, () => (follow(), poll()));
    store.cluster!.watch(follow);
    poll();
    [this.#engine, this.#clients] = [engine, CLIENTS];
    for (let client = 0; client < CLIENTS; client++) void this.#serve();
  }

  #hear({ id, before, after }): void {
    if (!this.cached) return;
    if (String(itemsOf(before)) !== String(itemsOf(this.#replica.get(id))))
      this.scene.findings.push(`unheard: an observer of ${this.name} heard of ${id} out of order`);
    if (after) this.#replica.set(id, after);
    else this.#replica.delete(id);
  }

  async #serve(): Promise<void> {
    const { world } = this.scene;
    while (this.#started < TRANSACTIONS) {
      const label = `${world.chance(0.03) ? POISON : ''}${this.name}.${this.#started++}`;
      const readOnly = world.chance(0.2);
      const steps = Array.from({ length: world.pick([1, 2, 3]) }, (_, at): Step => {
        if (world.chance(0.2)) return { group: world.pick(['a', 'b']) };
        return { key: world.pick(KEYS), append: !readOnly && world.chance(0.6) ? `${label}.${at}` : undefined };
      });
      await this.process.sleep(world.between(0.1, 30));
      const { outcome } = await this.#run(steps, readOnly);
      if (outcome !== 'committed') await this.process.sleep(world.between(10, 2000));
      else if (world.chance(0.2)) await this.#checkSync().catch((error) => this.#expect(error));
    }
    this.#clients--;
  }

  async #run(steps: Step[], readOnly: boolean): Promise<Attempt> {
    const { world, history, findings, count } = this.scene;
    // It stays unknown if the agent dies.
    const attempt: Attempt = { outcome: 'unknown', operations: [] };
    const appends = steps.flatMap((step) => ('key' in step && step.append) || []);
    history.push(attempt);
    try {
      await transact(
        this.#engine!,
        { steps, readOnly, pause: () => this.process.sleep(world.between(0.01, 3)) },
        attempt,
      );
      attempt.outcome = 'committed';
    } catch (error) {
      this.#expect(error);
      if (error.code !== 'COMMIT_UNKNOWN') attempt.outcome = 'failed';
      if (error instanceof BatchRejectedError && !appends[0]?.startsWith(POISON))
        findings.push(`innocent: ${appends} failed for what another commit held`);
    }
    count(`transactions, ${attempt.outcome}`);
    world.note(`${this.process.name} ${attempt.outcome}: ${appends}`);
    return attempt;
  }

  /** After a sync, all that the store had when it began is there. */
  async #checkSync(): Promise<void> {
    const { database, findings } = this.scene;
    const { content, generation } = database;
    await this.#engine!.sync();
    const snapshot = await this.#engine!.snapshot(false);
    const lists = await listsIn(snapshot).finally(() => snapshot.release());
    const isThere = (key: string) =>
      itemsOf(content.get(key)).every((value, at) => itemsOf(lists.get(key))[at] === value);
    if (generation === database.generation && !KEYS.every(isThere))
      findings.push(`stale: ${this.name} lacks a commit after a sync`);
  }

  #expect(error): void {
    if (!EXPECTED_CODES.includes(error.code) && error.code !== 'CONFLICT')
      this.scene.findings.push(String(error.message));
  }
}

function isEqual(a: Content, b: Content): boolean {
  return KEYS.every((key) => String(itemsOf(a.get(key))) === String(itemsOf(b.get(key))));
}

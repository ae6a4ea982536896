import type { RealmStore } from '../../packages/engine/src/index.js';
import { findAnomalies } from '../workloads/history-checker.js';
import type { Attempt } from '../workloads/list-append.js';
import { SimulatedAgent, type Scene } from './agent.js';
import { KEYS } from './client.js';
import { Database, itemsOf } from './database.js';
import { World } from './world.js';

export interface Run {
  /** A sentence for each promise that was broken. */
  readonly findings: string[];
  readonly trace: string[];
}

export interface SimulationOptions {
  /** Added to, for each fault, reload and outcome. */
  readonly counts?: Record<string, number>;
  readonly alterStore?: (store: RealmStore) => RealmStore;
}

const FAULT_WINDOW_MILLIS = 400;
const MOST_MILLIS = 3_600_000;

/** Three engines on one store, with faults. The seed decides all, also which kinds of fault there are. */
export async function simulate(
  seed: number,
  { counts = {}, alterStore = (store) => store }: SimulationOptions = {},
): Promise<Run> {
  const world = new World(seed);
  const database = new Database(world, world.pick([1, 3, 10, 1000]));
  const odds = () => world.pick([0, 0, 0.01, 0.05]);
  const weather = { delay: odds(), lostRequest: odds(), lostAnswer: odds(), straggler: odds() };
  const count = (what: string) => void (counts[what] = (counts[what] ?? 0) + 1);
  const scene: Scene = { world, database, weather, history: [], findings: [], count, alterStore };
  const agents = ['A', 'B', 'C'].map((name) => new SimulatedAgent(name, world.chance(0.7), scene));
  scheduleFaults(scene, agents);

  const settle = async (work: () => Promise<unknown>) => {
    let isDone = false;
    work().then(
      () => (isDone = true),
      (error) => (isDone = scene.findings.push(`stuck: ${error.message}`) > 0),
    );
    if (!(await world.runUntil(() => isDone, MOST_MILLIS))) scene.findings.push('stuck: a call was never answered');
  };
  const isOver = () => world.time > FAULT_WINDOW_MILLIS && agents.every(({ isDone }) => isDone);
  if (!(await world.runUntil(isOver, MOST_MILLIS)))
    return { findings: ['stuck: a transaction never ended'], trace: world.trace };

  Object.assign(weather, { delay: 0, lostRequest: 0, lostAnswer: 0, straggler: 0 });
  const calmAt = Math.max(world.time, ...agents.flatMap(({ process }) => [process.cutUntil, process.frozenUntil]));
  // What is still on its way takes at most so long there and back.
  await settle(() => new Promise<void>((resolve) => world.after(calmAt - world.time + 6000, resolve)));
  for (const agent of agents) await settle(() => agent.writeOnce());
  for (const agent of agents) await settle(() => agent.compare());
  return { findings: [...scene.findings, ...judge(scene.history, database)], trace: world.trace };
}

function scheduleFaults({ world, database, count }: Scene, agents: readonly SimulatedAgent[]): void {
  const faults: Record<string, (agent: SimulatedAgent) => unknown> = {
    cut: ({ process }) => (process.cutUntil = world.time + world.between(2, 15_000)),
    freeze: ({ process }) =>
      (process.frozenUntil = Math.max(process.frozenUntil, world.time + world.between(2, 30_000))),
    restart: (agent) => agent.restart(world.between(1, 200)),
    prune: () => database.prune(0),
    rewind: () => database.rewind(world.pick([0, 1, 2, 3, 8])),
  };
  const kinds = Object.keys(faults).filter(() => world.chance(0.6));
  for (let left = kinds.length * world.pick([1, 2]); left > 0; left--) {
    const [kind, agent] = [world.pick(kinds), world.pick(agents)];
    world.after(world.random() * FAULT_WINDOW_MILLIS, () => {
      count(`faults, ${kind}`);
      world.note(`${kind} (${agent.name})`);
      faults[kind](agent);
    });
  }
}

/**
 * A rewind may take back what was acknowledged, and a transaction that only read may have seen that. It must still have
 * seen one state that the store once had. All others must fit one serial order.
 */
function judge(history: readonly Attempt[], { content, contents, rewound }: Database): string[] {
  const lists = Object.fromEntries(KEYS.map((key) => [key, itemsOf(content.get(key))]));
  const stored = new Set(Object.values(lists).flat());
  const findings: string[] = [];
  const survivors = history.filter(({ outcome, operations }) => {
    const appends = operations.flatMap(({ append }) => append ?? []);
    if (appends.length > 0) return appends.some((value) => stored.has(value) || !rewound.has(value));
    const isSeenIn = (state) => operations.every(({ key, read }) => String(itemsOf(state.get(key))) === String(read));
    if (outcome === 'committed' && !contents.some(isSeenIn)) findings.push('torn: a read saw a state that never was');
    return !operations.some(({ read }) => read!.some((value) => rewound.has(value)));
  });
  return [...findings, ...findAnomalies(survivors, lists)];
}

/** Throws at the first seed that fails. Gives how often each thing happened. */
export async function checkSeeds(first: number, count: number): Promise<Record<string, number>> {
  const counts: Record<string, number> = {};
  for (let seed = first; seed < first + count; seed++) {
    const { findings } = await simulate(seed, { counts });
    if (findings.length > 0)
      throw new Error(
        `Seed ${seed}: ${findings.join('; ')}. Replay it with: npx tsx test/simulation/replay.ts ${seed}`,
      );
  }
  return counts;
}

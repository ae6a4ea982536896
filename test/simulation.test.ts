import { expect } from 'chai';
import { Interference } from '../packages/engine/src/commits/interference.js';
import { CommitQueue } from '../packages/engine/src/commits/queue.js';
import { breadth } from '../test-support/breadth.js';
import { checkSeeds, simulate, type SimulationOptions } from './simulation/simulate.js';

const SEEDS = breadth(60, 300);
const MOST_TRIES = 300;

/** Whether some seed has a finding of the kind. That seed must then fail again in just the same way. */
async function finds(kind: string, options: SimulationOptions = {}): Promise<boolean> {
  for (let seed = 1; seed <= MOST_TRIES; seed++) {
    const run = await simulate(seed, options);
    if (!run.findings.some((finding) => finding.startsWith(`${kind}:`))) continue;
    expect(await simulate(seed, options)).to.deep.equal(run);
    return true;
  }
  return false;
}

async function findsWithBug(kind: string, prototype: object, bug: object): Promise<boolean> {
  const sound = Object.fromEntries(Object.keys(bug).map((name) => [name, prototype[name]]));
  Object.assign(prototype, bug);
  return finds(kind).finally(() => Object.assign(prototype, sound));
}

describe('three simulated engines', () => {
  it(`keep their promises through every kind of fault, for ${SEEDS} seeds`, async () => {
    expect(await checkSeeds(1, SEEDS)).to.have.all.keys(
      ...['cut', 'freeze', 'restart', 'prune', 'rewind'].map((kind) => `faults, ${kind}`),
      ...['behind', 'diverged'].map((cause) => `reloads, ${cause}`),
      ...['committed', 'failed', 'unknown'].map((outcome) => `transactions, ${outcome}`),
    );
  });

  it('do just the same for the same seed, and something else for another', async () => {
    const { trace } = await simulate(7);
    expect((await simulate(7)).trace).to.deep.equal(trace);
    expect((await simulate(8)).trace).to.not.deep.equal(trace);
  });
});

describe('the simulation', () => {
  it('catches a failover among agents that compare only numbers', async () => {
    const withoutIds = ({ value, sequence }) => ({ value, sequence });
    const alterStore = (store) => ({
      ...store,
      head: undefined,
      get: (keys) => store.get(keys).then(withoutIds),
      scan: (query) => store.scan(query).then(withoutIds),
      count: (kind) => store.count(kind).then(withoutIds),
    });
    expect(await finds('lost', { alterStore })).to.equal(true);
  });

  it('catches a commit in doubt that is looked up, but not fenced', async () => {
    const alterStore = (store) => ({
      ...store,
      cluster: { ...store.cluster, recovery: { ...store.cluster.recovery, fence: () => store.head() } },
    });
    expect(await finds('duplicate', { alterStore })).to.equal(true);
  });

  it('catches waiting commits that are not checked against those of other agents', async () => {
    expect(await findsWithBug('lost', CommitQueue.prototype, { withdrawReadersOf: () => undefined })).to.equal(true);
  });

  it('catches searches that are left out of the check', async () => {
    expect(await findsWithBug('cycle', Interference.prototype, { withQuestions: () => false })).to.equal(true);
  });
});

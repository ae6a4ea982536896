// An agent that takes all that it can hold, to be frozen with it. At a line on its input it tells how it carries on.
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { item, openStore } from './workloads/batches.js';
import { raise } from './workloads/counter.js';
import { openSession } from './workloads/session.js';

const target = JSON.parse(process.argv[2]);
const woken = once(createInterface(process.stdin), 'line');
const [session, store, unfilled] = [await openSession(target), await openStore(target), await openStore(target, 'new')];
await raise(session);
const terms = await Promise.all(
  [false, true].map(
    (windsDown) => new Promise<AbortSignal>((resolve) => session.realm.lead(`${windsDown}`, resolve, { windsDown })),
  ),
);
const unlock = await store.cluster.lockWrites();
const filled = await unfilled.initialize(async function* () {
  yield { elements: [item('frozen')] };
  console.log('holding');
  await woken;
  yield { elements: [item('woken')] };
});
await unlock();
const raised = await raise(session);
console.log(`result ${JSON.stringify({ filled, raised, ended: terms.map(({ aborted }) => aborted) })}`);
process.exit();

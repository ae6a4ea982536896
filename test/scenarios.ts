// The checks that `npm test` runs briefly and `npm run soak` at length. Each throws what it finds, or gives a summary.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../test-support/helpers.js';
import type { PostgresServer } from '../test-support/postgres.js';
import { postgres, startWorker, targetOn } from './stores.js';
import { runBank } from './workloads/bank.js';
import { findAnomalies } from './workloads/history-checker.js';
import { readLedger, WRITERS } from './workloads/ledger.js';
import { appendToLists, readLists } from './workloads/list-append.js';
import { openSession, randomFrom, times, type Target } from './workloads/session.js';

export async function checkSerializable(target: Target, transactions: number): Promise<string> {
  await using session = await openSession(target);
  const history = await appendToLists(session, { transactions });
  assert.deepEqual(findAnomalies(history, await readLists(session)), []);
  assert.deepEqual(await runBank(session, { transactions }), []);
  const { commits, retries } = session.realm.statistics;
  assert.ok(retries > 0, 'The transactions never met.');
  return `${commits} commits, ${retries} retries`;
}

/** An agent process for each target, all on one database. */
export async function checkSerializableAcross(targets: Target[], transactions: number): Promise<string> {
  const workers = targets.map((target, index) =>
    startWorker('together', target, { seed: index + 1, clients: 4, transactions }),
  );
  await Promise.all(workers.map((worker) => worker.waitFor(/ready/)));
  for (const { child } of workers) child.stdin.write('go\n');
  const results = await Promise.all(workers.map((worker) => worker.result()));
  await using session = await openSession(targets[0]);
  const history = results.flatMap((result) => result.history);
  assert.deepEqual(findAnomalies(history, await readLists(session)), []);
  assert.deepEqual(
    results.flatMap((result) => result.breaches),
    [],
  );
  return `${2 * history.length} transactions, ${results.reduce((sum, result) => sum + result.retries, 0)} retries`;
}

/** Each agent first checks what the last one left. Every fifth is killed while it starts or recovers. */
export async function checkKills(target: Target, kills: number): Promise<string> {
  const random = randomFrom(kills);
  const acknowledged = times(WRITERS, () => 0);
  const assertFound = (found: number[]) =>
    found.forEach((step, writer) => {
      // A commit can be durable without its answer having got out.
      assert.ok(
        step === acknowledged[writer] || step === acknowledged[writer] + 1,
        `Writer ${writer} was told of step ${acknowledged[writer]}, and is at ${step}.`,
      );
      acknowledged[writer] = step;
    });

  let startMillis = 0;
  for (let kill = 0; kill < kills; kill++) {
    const began = Date.now();
    const worker = startWorker('ledger', target);
    if (kill % 5 === 4) await sleep(startMillis - random(250));
    else {
      await worker.waitFor(/acknowledged/);
      startMillis = Date.now() - began;
      await sleep(random(80));
    }
    assert.equal(await worker.kill(), 'SIGKILL', worker.printed.stderr);
    const found = /^found (.*)\n/m.exec(worker.printed.stdout);
    if (found) assertFound(found[1].split(',').map(Number));
    for (const [, writer, step] of worker.printed.stdout.matchAll(/^acknowledged (\d+) (\d+)\n/gm))
      acknowledged[Number(writer)] = Number(step);
  }
  await using session = await openSession(target);
  assertFound(await readLedger(session));
  return `${kills} kills, ${acknowledged.reduce((sum, step) => sum + step)} commits`;
}

/** Two agents work on while their server is ended without warning and started again. */
export async function checkServerCrashes(server: PostgresServer, crashes: number): Promise<string> {
  const handler = postgres(await server.newDatabase(), { 'db.recoveryMs': 150 });
  await using cached = await openSession(targetOn(handler, 'CACHED'));
  await using uncached = await openSession(targetOn(handler, 'TRANSACTIONAL'));
  const history: Awaited<ReturnType<typeof appendToLists>> = [];
  let running = true;
  const load = [cached, uncached].map(async (session, index) => {
    for (let round = 0; running; round++)
      history.push(...(await appendToLists(session, { seed: 2 * round + index, clients: 4, transactions: 5 })));
  });
  const bothCommit = () => {
    const before = [cached, uncached].map(({ realm }) => realm.statistics.batches);
    return Promise.race([
      ...load,
      eventually(() => [cached, uncached].every(({ realm }, index) => realm.statistics.batches > before[index] + 3)),
    ]);
  };
  try {
    for (let crash = 0; crash < crashes; crash++) {
      await bothCommit();
      await server.crash();
      await sleep(200);
      await server.start();
    }
    await bothCommit();
  } finally {
    running = false;
  }
  await Promise.all(load);
  const stored = await readLists(uncached);
  assert.deepEqual(findAnomalies(history, stored), []);
  await cached.realm.sync();
  assert.deepEqual(await readLists(cached), stored);
  const count = (outcome: string) => history.filter((attempt) => attempt.outcome === outcome).length;
  return `${crashes} crashes, ${count('committed')} committed, ${count('failed')} failed or rolled back, ${count('unknown')} unknown`;
}

export async function checkHeap(target: Target, transactions: number): Promise<string> {
  const sizes: number[] = await startWorker('heap', target, { transactions }, ['--expose-gc']).result();
  const summary = `heap after each fifth: ${sizes.map((size) => size.toFixed(1)).join(', ')} MiB`;
  assert.ok(sizes[4] - sizes[1] < 2, summary);
  return summary;
}

export async function checkLargeSearch(
  target: Target,
  elements: number,
  textLength: number,
  heapMiB: number,
): Promise<string> {
  const found = await startWorker('search', target, { elements, textLength }, [
    `--max-old-space-size=${heapMiB}`,
  ]).result();
  assert.deepEqual(found, { size: elements, data: [`b${elements - 1}`, `b${elements - 2}`] });
  return `${elements} matches in ${heapMiB} MiB`;
}

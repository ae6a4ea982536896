import { expect } from 'chai';
import { checkSerializable, checkSerializableAcross } from './scenarios.js';
import { MODES, STORES, targetOn } from './stores.js';
import { runBank } from './workloads/bank.js';
import { findAnomalies } from './workloads/history-checker.js';
import { appendToLists, readLists } from './workloads/list-append.js';
import { openSession } from './workloads/session.js';

describe('concurrent appends and transfers', () => {
  it('are serializable in memory', () => checkSerializable(targetOn(undefined, 'EMPTY'), 50));

  for (const [store, create] of Object.entries(STORES)) {
    for (const mode of MODES)
      it(`are serializable on ${store}, ${mode}`, async () => checkSerializable(targetOn(await create(), mode), 12));
  }

  it('are serializable across three agent processes on one database', async () => {
    const handler = await STORES.PostgreSQL();
    await checkSerializableAcross(
      ['CACHED', 'CACHED', 'TRANSACTIONAL'].map((mode) => targetOn(handler, mode)),
      15,
    );
  });
});

describe('the checkers', () => {
  /** The kinds of anomaly found in a realm whose validation has been tampered with from the inside. */
  async function findingsWith(bankTransactions: number, tamper: (timeline: any) => void) {
    await using session = await openSession(targetOn(undefined, 'EMPTY'));
    await session.read((tx) => tx.getCount('Resource').then(() => tamper(tx._reader.snapshot.timeline)));
    const history = await appendToLists(session, { transactions: 50 });
    const findings = [
      ...findAnomalies(history, await readLists(session)),
      ...(await runBank(session, { transactions: bankTransactions })),
    ];
    return [...new Set(findings.map((finding) => finding.split(':')[0]))];
  }

  it('catch lost updates when validation is off', async () => {
    const findings = await findingsWith(6, (timeline) =>
      Object.assign(timeline, { changedSince: () => false, stepsAfter: () => [] }),
    );
    expect(findings).to.include.members(['lost', 'total']);
  });

  it('catch cycles, write skew and phantoms when only writes are validated', async () => {
    const findings = await findingsWith(50, (timeline) => {
      const changedSince = timeline.changedSince.bind(timeline);
      Object.assign(timeline, {
        changedSince: (view, entry) => entry.intent !== undefined && changedSince(view, entry),
        stepsAfter: () => [],
      });
    });
    expect(findings).to.have.members(['cycle', 'write skew', 'phantom']);
  });
});

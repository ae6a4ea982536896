import { expect } from 'chai';
import { eventually } from '../test-support/helpers.js';
import { newDatabase, query } from '../test-support/postgres.js';
import { postgres, startWorker, targetOn } from './stores.js';
import { openSession } from './workloads/session.js';

describe('leadership', () => {
  it('passes on when its holder is killed, loses its connection, or withdraws', async () => {
    const url = await newDatabase();
    const target = targetOn(postgres(url), 'CACHED', { pollIntervalMs: 20 });
    const first = startWorker('lead', target);
    await first.waitFor(/leading/);
    await using a = await openSession(target);
    await using b = await openSession(target);
    const terms: { holder: number; term: AbortSignal }[] = [];
    const withdraw = [a, b].map(({ realm }, holder) => realm.lead('role', (term) => terms.push({ holder, term })));
    const leaders = () => terms.filter(({ term }) => !term.aborted).map(({ holder }) => holder);

    // Another role is granted in the same round in which this one would have been.
    await Promise.all(
      [a, b].map(({ realm }, index) => new Promise((resolve) => realm.lead(`other ${index}`, resolve))),
    );
    expect(leaders()).to.deep.equal([]);
    await first.kill();
    await eventually(() => leaders().length === 1);

    await query(
      url,
      "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())",
    );
    await eventually(() => terms.length === 2 && leaders().length === 1);

    const [holder] = leaders();
    await withdraw[holder]();
    await eventually(() => leaders()[0] === 1 - holder);
    expect(terms).to.have.length(3);
  });

  it('is had at once where there is no other agent, and ends with the stop', async () => {
    const session = await openSession(targetOn(undefined, 'EMPTY'));
    const term = await new Promise<AbortSignal>((resolve) => session.realm.lead('role', resolve));
    expect(term.aborted).to.equal(false);
    await session.agent.destroy();
    expect(term.aborted).to.equal(true);
  });
});

import { expect } from 'chai';
import { eventually, failure } from '../test-support/helpers.js';
import { newDatabase, query } from '../test-support/postgres.js';
import { startProxy, type Link } from './proxy.js';
import { postgres, targetOn } from './stores.js';
import { advance, readLedger } from './workloads/ledger.js';
import { openSession, resource, times } from './workloads/session.js';

describe('a connection to PostgreSQL', () => {
  /** An agent behind a proxy that does something to its next commit, and one that reads the store directly. */
  async function withBrokenCommit(properties: object, breakIt: (link: Link, request: Buffer, state) => void, check) {
    const url = await newDatabase();
    await using proxy = await startProxy(url);
    await using session = await openSession(targetOn(postgres(proxy.url, properties), 'CACHED'));
    await using store = await openSession(targetOn(postgres(url), 'TRANSACTIONAL'));
    await advance(session, 0);
    proxy.state.intercept = (link, request) => {
      if (!request.includes('Marker')) return;
      proxy.state.intercept = undefined;
      breakIt(link, request, proxy.state);
    };
    await check(session, proxy);
    expect(proxy.state.intercept).to.equal(undefined);
    expect([await advance(session, 0), await readLedger(session), await readLedger(store)]).to.deep.equal([
      3,
      [3, 0, 0],
      [3, 0, 0],
    ]);
    expect(session.realm.statistics.retries).to.equal(0);
  }

  const cutAfterCommit = (link: Link) => {
    link.deaf = 'answers';
    link.server.on('data', (answer) => answer.includes('Z\0\0\0\x05I') && link.client.destroy());
  };

  it('that is cut after a commit, before its answer, gives success once', () =>
    withBrokenCommit({}, cutAfterCommit, async (session) => expect(await advance(session, 0)).to.equal(2)));

  it('that is cut with a commit still on its way does not apply it twice when it arrives', async () => {
    let arrive: () => void;
    const delay = (link: Link, request: Buffer) => {
      link.deaf = 'everything';
      link.client.destroy();
      arrive = () => link.server.write(request);
    };
    await withBrokenCommit({}, delay, async (session) => {
      expect(await advance(session, 0)).to.equal(2);
      arrive();
    });
  });

  it('that falls silent during a commit is given up', () =>
    withBrokenCommit(
      { 'db.timeoutMs': 4000 },
      (link) => (link.deaf = 'everything'),
      async (session) => expect(await advance(session, 0)).to.equal(2),
    )).timeout(115_000); // Less than the default of db.timeoutMs.

  it('that stays cut after a commit gives an error that says so, and memory follows the store later', async () => {
    const cutForGood = (link: Link, _, state) => {
      state.refusing = true;
      link.server.on('data', (answer) => answer.includes('Z\0\0\0\x05I') && state.cutAll());
      link.deaf = 'answers';
    };
    await withBrokenCommit({ 'db.recoveryMs': 100 }, cutForGood, async (session, proxy) => {
      // The others go first, or the agent would find its commit in the log through one of them.
      proxy.state.cutAll = () => proxy.links.forEach(({ client }) => client.destroy());
      const intercept = proxy.state.intercept;
      proxy.state.intercept = (link, request) => {
        if (request.includes('Marker')) proxy.links.forEach((other) => other !== link && other.client.destroy());
        intercept(link, request);
      };
      expect(await failure(advance(session, 0))).to.include({ code: 'COMMIT_UNKNOWN' });
      expect(await failure(advance(session, 1))).to.include({ code: 'STORE_FAILED' });
      expect(await readLedger(session)).to.deep.equal([1, 0, 0]);
      proxy.state.refusing = false;
      await eventually(async () => (await readLedger(session))[0] === 2);
    });
  });

  it('that reports a full disk fails the commit and all that read from it, and nothing else', async () => {
    const url = await newDatabase();
    await using session = await openSession(targetOn(postgres(url), 'CACHED'));
    await advance(session, 0);
    await query(
      url,
      `
      CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'No space left on device' USING ERRCODE = 'disk_full'; END $$;
      CREATE TRIGGER full_disk BEFORE INSERT ON strolch_changes FOR EACH ROW EXECUTE FUNCTION full_disk()`,
    );
    const errors = await Promise.all(times(6, (index) => failure(advance(session, index % 3))));
    expect([...new Set(errors.map(({ message }) => message.replace(/database \S+/, 'database')))]).to.deep.equal([
      'The commit to the database failed, and nothing was applied: No space left on device',
    ]);
    expect(await readLedger(session)).to.deep.equal([1, 0, 0]);
    await query(url, 'DROP TRIGGER full_disk ON strolch_changes');
    expect(await advance(session, 0)).to.equal(2);
  });

  it('that listens and dies silently only delays the news', async () => {
    const url = await newDatabase();
    await using proxy = await startProxy(url);
    await using follower = await openSession(targetOn(postgres(proxy.url), 'CACHED', { pollIntervalMs: 50 }));
    await using writer = await openSession(targetOn(postgres(url), 'CACHED'));
    const listening = () => proxy.links.filter(({ sent }) => sent.includes('LISTEN'));
    await eventually(() => listening().length === 2);
    proxy.state.intercept = (link) => void (link.sent.includes('LISTEN') && (link.deaf = 'everything'));
    for (const link of listening()) link.deaf = 'everything';
    await advance(writer, 0);
    await eventually(async () => (await readLedger(follower))[0] === 1);
    for (const { client } of listening()) client.destroy();
    proxy.state.intercept = undefined;
  });

  it('is enough, as the whole pool, for many transactions that read in the middle of their scans', async () => {
    await using session = await openSession(
      targetOn(postgres(await newDatabase(), { 'db.pool.maximumPoolSize': 1 }), 'TRANSACTIONAL'),
    );
    await session.write((tx) => times(3, (index) => tx.add(resource('Shelf', `${index}`))));
    await Promise.all(
      times(30, (index) =>
        session.write(async (tx) => {
          for await (const { id } of tx.stream('Resource', 'Shelf')) await tx.getResourceBy('Book', id);
          tx.add(resource('Visit', `${index}`));
        }),
      ),
    );
    expect(await session.read((tx) => tx.getCount('Resource', 'Visit'))).to.equal(30);
  });
});

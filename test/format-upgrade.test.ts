import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RealmHandler } from '@strolch/agent';
import { expect } from 'chai';
import pg from 'pg';
import { failure, signal } from '../test-support/helpers.js';
import { newDatabase, query } from '../test-support/postgres.js';
import { startProxy } from './proxy.js';
import { postgres, startWorker, targetOn } from './stores.js';
import { commit, openStore } from './workloads/batches.js';
import { openSession } from './workloads/session.js';

const fixture = (version: number) =>
  readFileSync(join(import.meta.dirname, `../packages/persistence-postgres/test/format-${version}.sql`), 'utf8');

async function format1() {
  const url = await newDatabase();
  await query(url, fixture(1));
  return url;
}

/** How release 0.1.0 removes the book `kept`, as the batch with a sequence. */
const oldCommit = (sequence: number) => ({
  name: 'turn-head-removed-log',
  text: `WITH turn AS (SELECT pg_advisory_xact_lock($3)),
    head AS (UPDATE strolch_realms SET sequence = $2 FROM turn WHERE realm = $1::text AND sequence = $2::bigint - 1 RETURNING sequence),
    removed AS (DELETE FROM strolch_elements USING head WHERE id = 'kept'),
    log AS (INSERT INTO strolch_changes SELECT $1, $2, $4, $5, $6 FROM head) SELECT 1 FROM head`,
  values: ['defaultRealm', sequence, 1, 0, 'old/1', '{"layouts":[],"entries":[]}'],
});

const everything = (url: string) =>
  Promise.all([
    query(
      url,
      "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = 'public' ORDER BY 1, 2",
    ),
    ...['format', 'migrations', 'realms', 'changes', 'elements'].map((table) =>
      query(url, `SELECT t::text FROM strolch_${table} t ORDER BY 1`),
    ),
  ]);

describe('a PostgreSQL store of format 1', () => {
  it('takes the id of its last batch from the log, or makes one up', async () => {
    const url = await format1();
    await query(url, "INSERT INTO strolch_realms VALUES ('a', 1), ('b', 1)");
    await using store = await openStore(targetOn(postgres(url), 'CACHED'));
    const last = 'f3e9e972-da90-4980-8882-53ca74a304f9/3';
    expect(await store.head()).to.deep.equal({ sequence: 4, id: last });
    expect(await query(url, "SELECT DISTINCT batch FROM strolch_realms WHERE realm IN ('a', 'b')")).to.have.length(2);
    await commit(store, []);
    expect((await store.cluster.changesSince(3)).map(({ previous }) => previous)).to.deep.equal([undefined, last]);
  });

  it('is as it was if its migration is killed halfway, and migrates at the next start', async () => {
    const url = await format1();
    const before = await everything(url);
    await using proxy = await startProxy(url);
    const halfway = signal();
    proxy.state.intercept = (link, request) => {
      if (!request.includes('update "strolch_format"')) return;
      link.deaf = 'everything';
      halfway.send();
    };
    const worker = startWorker('stepwise', targetOn(postgres(proxy.url), 'CACHED'));
    await Promise.race([halfway, worker.waitFor(/ready/)]);
    await worker.kill();
    proxy.cutAll();
    expect(proxy.links.some(({ sent }) => sent.includes('CREATE TABLE strolch_roles'))).to.equal(true);
    expect(await everything(url)).to.deep.equal(before);

    await using session = await openSession(targetOn(postgres(url), 'CACHED'));
    expect(await session.read((tx) => tx.getCount('Resource'))).to.equal(2);
    expect(await query(url, 'SELECT version FROM strolch_format')).to.deep.equal([{ version: 2 }]);
  });

  it('takes no more writes from a running agent of release 0.1.0 once it has migrated', async () => {
    const url = await format1();
    const old = new pg.Client(url);
    await old.connect();
    try {
      await old.query('BEGIN');
      expect((await old.query(oldCommit(5))).rowCount).to.equal(1);
      await old.query('ROLLBACK');
      await (await openSession(targetOn(postgres(url), 'CACHED'))).agent.destroy();
      const before = await everything(url);
      expect((await failure(old.query(oldCommit(5)))).message).to.include('format_2_so_upgrade_this_agent');
      await failure(old.query("INSERT INTO strolch_realms VALUES ('new', 1) ON CONFLICT DO NOTHING"));
      expect(await everything(url)).to.deep.equal(before);
    } finally {
      await old.end();
    }
  });

  it('can be read for a backup as it is, and so can one of format 2', async () => {
    const url = await newDatabase();
    const { agent, realm } = await openSession(targetOn(postgres(url), 'CACHED'));
    const handler = agent.getComponent(RealmHandler).persistenceHandlerOf(realm)!;
    await agent.stop();
    for (const version of [1, 2]) {
      await query(url, `DROP SCHEMA public CASCADE; CREATE SCHEMA public; ${fixture(version)}`);
      const ids: string[] = [];
      for await (const { elements = [] } of handler.readStore(realm.name)) ids.push(...elements.map(({ id }) => id));
      expect(ids).to.deep.equal(['job', 'order', 'kept', 'größe/1']);
      expect(await query(url, 'SELECT version FROM strolch_format')).to.deep.equal([{ version }]);
    }
    await agent.destroy();
  });
});

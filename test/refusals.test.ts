import { join } from 'node:path';
import { BatchRejectedError, MissingRowError } from '@strolch/engine';
import { Database } from '@strolch/persistence-sqlite/internal';
import { XML_LIMITS } from '@strolch/xml';
import { expect } from 'chai';
import { failure } from '../test-support/helpers.js';
import { query } from '../test-support/postgres.js';
import { STORES, targetOn } from './stores.js';
import { change, commit, item, openStore } from './workloads/batches.js';
import { openSession, resource, times } from './workloads/session.js';

const add = (id: string, text = '') => change(undefined, item(id, text));
/** Enough text for a batch to be written in parts. */
const ballast = () => times(5, (index) => add(`ballast${index}`, 'x'.repeat(1_000_000)));
const contentOf = async (store) => {
  const query = { objectType: 'Resource', type: 'Item', after: undefined, limit: 99, filters: [] };
  const { value, sequence } = await store.scan(query);
  return [sequence, ...value.map((found) => `${found.id}=${found.getString('text')}`)];
};

/** Has the database refuse every element with the id `bad`. */
const REFUSE = {
  SQLite({ root }) {
    const database = new Database(join(root, 'data/defaultRealm.sqlite'));
    database.exec(
      "CREATE TRIGGER refuse BEFORE INSERT ON strolch_elements WHEN new.id = 'bad' BEGIN SELECT RAISE(ABORT, 'refuse'); END",
    );
    database.close();
  },
  PostgreSQL: ({ handler }) =>
    query(handler.properties['db.url'], "ALTER TABLE strolch_elements ADD CONSTRAINT refuse CHECK (id <> 'bad')"),
  'PostgreSQL, by a trigger with a code of its own': ({ handler }) =>
    query(
      handler.properties['db.url'],
      `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'refuse' USING ERRCODE = 'U0001'; END $$;
       CREATE TRIGGER refuse BEFORE INSERT ON strolch_elements FOR EACH ROW WHEN (new.id = 'bad') EXECUTE FUNCTION refuse()`,
    ),
};

describe('a store', () => {
  for (const [name, create] of Object.entries(STORES)) {
    it(`names an element to update or remove that it lacks, and writes nothing, on ${name}`, async () => {
      await using store = await openStore(targetOn(await create(), 'CACHED'));
      await commit(store, [add('there', 'old')]);
      const [gone, revised] = [item('gone', 'old'), item('gone', 'new')];
      const others = () => [change(item('there', 'old'), item('there', 'new')), add('added')];
      for (const commits of [
        [[change(gone, revised), ...others()]],
        [[...others(), change(gone, item('gone'))]],
        [[change(item('there', 'old'), undefined), change(gone, undefined)]],
        [others(), [change(gone, undefined)], [add('gone')]],
        [[change(gone, revised)], [change(revised, undefined)]],
        [[...ballast(), change(gone, revised)]],
        [[...ballast(), change(gone, undefined)]],
      ]) {
        const error = await failure(commit(store, ...commits));
        expect(error).to.be.instanceOf(MissingRowError);
        expect(error.key).to.deep.equal({ objectType: 'Resource', type: 'Item', id: 'gone' });
        expect(await contentOf(store)).to.deep.equal([2, 'there=old']);
      }

      const brief = [[add('brief', 'a')], [change(item('brief', 'a'), undefined)]];
      const twice = [[add('twice', 'a')], [change(item('twice', 'a'), item('twice', 'b'))]];
      const back = [[change(item('there', 'old'), undefined)], [add('there', 'back')]];
      expect(await commit(store, ...brief, ...twice, ...back)).to.equal(true);
      expect(await contentOf(store)).to.deep.equal([3, 'there=back', 'twice=b']);
    });
  }

  for (const [name, refuse] of Object.entries<any>(REFUSE)) {
    it(`tells a refusal of what a batch holds from other failures, on ${name}`, async () => {
      const target = targetOn(await STORES[name.split(',')[0]](), 'CACHED');
      await using store = await openStore(target);
      await refuse(target);
      for (const changes of [[add('good')], ballast()])
        expect(await failure(commit(store, [...changes, add('bad')]))).to.be.instanceOf(BatchRejectedError);
      expect(await contentOf(store)).to.deep.equal([1]);
    });

    it(`fails only the transaction that it refuses, and not the others of its batch, on ${name}`, async () => {
      const target = targetOn(await STORES[name.split(',')[0]](), 'CACHED');
      await using session = await openSession(target);
      await refuse(target);
      const outcomes = await Promise.allSettled(
        ['a', 'b', 'bad', 'c'].map((id) => session.write((tx) => tx.add(resource('Item', id)))),
      );
      expect(outcomes.map(({ status }) => status === 'fulfilled')).to.deep.equal([true, true, false, true]);
    });
  }

  it('refuses an element that is too large for an XML file as the fault of its batch', async () => {
    await using store = await openStore(targetOn(await STORES.XML(), 'CACHED'));
    const error = await failure(commit(store, [add('huge', 'x'.repeat(XML_LIMITS.valueLength + 1))]));
    expect(error).to.be.instanceOf(BatchRejectedError);
  });
});

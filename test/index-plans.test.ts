import { expect } from 'chai';
import { candidatesQuery } from '../packages/persistence-sql/src/indexes.js';
import { Database } from '../packages/persistence-sqlite/src/driver.js';
import { LONGS, syncIndexTables } from '../packages/persistence-sqlite/src/indexes.js';
import { connect } from '../packages/persistence-sqlite/src/sqlite-store.js';

describe('an index table on SQLite', () => {
  it('answers every part of a filter without a scan', async () => {
    const [database, knex] = [new Database(':memory:'), connect(':memory:')];
    database.exec('CREATE TABLE strolch_elements (realm, kind, type, id, content)');
    const definition = { objectType: 'Resource', type: 'Book', bagId: 'parameters', parameterId: 'isbn' } as const;
    syncIndexTables(database, 'realm', new Map([['strolch_index_a', definition]]));
    const field = { bagId: 'parameters', id: 'isbn' };
    for (const filter of [
      { field, oneOf: ['a', 1, 1.5] },
      { field, min: 1, max: 2, texts: { from: 'a', to: 'b' } },
    ]) {
      const { sql, bindings } = candidatesQuery(knex, 'strolch_index_a', filter, LONGS).toSQL();
      const plan = database.prepare(`EXPLAIN QUERY PLAN ${sql}`).all(bindings) as { detail: string }[];
      const ways = plan.flatMap(({ detail }) => /^(SCAN|SEARCH) /.exec(detail)?.[1] ?? []);
      expect([...new Set(ways)]).to.deep.equal(['SEARCH']);
    }
    database.close();
    await knex.destroy();
  });
});

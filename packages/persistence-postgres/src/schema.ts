import { StoreError } from '@strolch/errors';
import { FORMAT_VERSION, migrate, readFormatVersion, TABLES, type SchemaDialect } from '@strolch/persistence-sql';
import type { Knex } from 'knex';
import { lockKey } from './connections.js';
import type { PostgresSettings } from './settings.js';

/** What each batch changed, for the other agents. A large batch has several parts. */
export const CHANGES = 'strolch_changes';

const DIALECT: SchemaDialect = {
  keyType: 'text COLLATE "C"',
  jsonType: 'jsonb',
  async extend(knex, version) {
    if (version !== 1) return;
    await knex.raw(`
      CREATE TABLE ${CHANGES} (
        realm text COLLATE "C", sequence bigint, part integer, batch text NOT NULL, changes text NOT NULL,
        PRIMARY KEY (realm, sequence, part)
      );
      -- Entries are read once and soon deleted, so compressing them would only slow commits down.
      ALTER TABLE ${CHANGES} ALTER changes SET STORAGE EXTERNAL;
      -- Room for the next version of a row on its own page spares the index an update.
      ALTER TABLE ${TABLES.elements} SET (fillfactor = 80)`);
  },
};

/** Checks the database, and creates or migrates our tables; agents that start together take turns. Gives the schema's name. */
export async function prepareDatabase(
  knex: Knex,
  { description, allowSchemaCreation, allowSchemaMigration }: PostgresSettings,
): Promise<string> {
  const { rows } = await knex.raw<{ rows: [{ schema: string | null; encoding: string; release: string }] }>(
    "SELECT current_schema() AS schema, current_setting('server_encoding') AS encoding, current_setting('server_version_num') AS release",
  );
  const [{ schema, encoding, release }] = rows;
  if (Number(release) < 140_000)
    throw new StoreError(`Strolch needs PostgreSQL 14 or later, and ${description} is older.`);
  if (encoding !== 'UTF8')
    throw new StoreError(
      `The encoding of ${description} is ${encoding}, which cannot hold all text. Create it with ENCODING 'UTF8'.`,
    );
  if (schema === null) throw new StoreError(`No schema of the search path exists in ${description}. Create one.`);

  await knex.transaction(async (transaction) => {
    await transaction.raw('SELECT pg_advisory_xact_lock(?)', [lockKey(schema, 'schema')]);
    const version = await readFormatVersion(transaction, `The store in ${description}`);
    if (version === FORMAT_VERSION) return;
    if (version === 0 ? allowSchemaCreation : allowSchemaMigration) return migrate(transaction, DIALECT);
    const [problem, flag] =
      version === 0
        ? ['do not exist', 'allowSchemaCreation']
        : [`have the older format ${version}`, 'allowSchemaMigration'];
    throw new StoreError(`Strolch's tables in ${description} ${problem}. Set ${flag} to true.`);
  });
  return schema;
}

/** Starting a new realm beside Java's data would look as if that data were gone. */
export async function refuseJavaOnlyDatabase(knex: Knex, description: string): Promise<void> {
  if (!(await knex.schema.hasTable('db_version')) || !(await knex.schema.hasTable('resources'))) return;
  if (await knex(TABLES.realms).whereNot('realm', 'like', '$%').first()) return;
  throw new StoreError(
    `Only the tables of Java Strolch are in ${description}. Import them with: strolch import <runtime folder> <URL of that database>. ` +
      'They are only read, and stay as they are.',
  );
}

import { StoreError } from '@strolch/errors';
import {
  migrate,
  POSTGRES_FORMAT_VERSION,
  readFormatVersion,
  TABLES,
  type SchemaDialect,
} from '@strolch/persistence-sql';
import type { Knex } from 'knex';
import { lockKey } from './connections.js';
import { LOCK_TIMED_OUT, MISSING_ROW } from './failures.js';
import { schemaChangeSetup } from './parameters.js';
import type { PostgresSettings } from './settings.js';

/** What each batch changed, for the other agents. A large batch has several parts. */
export const CHANGES = 'strolch_changes';

/** The last heartbeat of each leader that needs time to stop. */
export const ROLES = 'strolch_roles';
/** It fails with the code `MISSING_ROW`, and with the key of an element as the error's detail. */
export const FAIL_AS_MISSING = 'strolch_missing_row';

const FORMAT_1 = `
  CREATE TABLE ${CHANGES} (
    realm text COLLATE "C", sequence bigint, part integer, batch text NOT NULL, changes text NOT NULL,
    PRIMARY KEY (realm, sequence, part)
  );
  -- Entries are read once and soon deleted, so compressing them would only slow commits down.
  ALTER TABLE ${CHANGES} ALTER changes SET STORAGE EXTERNAL;
  -- Room for the next version of a row on its own page spares the index an update.
  ALTER TABLE ${TABLES.elements} SET (fillfactor = 80)`;

const FORMAT_2 = `
  -- In the order in which a commit takes them.
  LOCK TABLE ${TABLES.realms}, ${CHANGES};
  ALTER TABLE ${TABLES.realms} ADD batch text, ADD fenced text[] NOT NULL DEFAULT '{}';
  UPDATE ${TABLES.realms} r SET batch = coalesce(
    (SELECT c.batch FROM ${CHANGES} c WHERE (c.realm, c.sequence, c.part) = (r.realm, r.sequence, 0)),
    gen_random_uuid()::text
  );
  ALTER TABLE ${TABLES.realms} ALTER batch SET NOT NULL;
  ALTER TABLE ${CHANGES} ADD previous text DEFAULT '';
  -- An agent that knows only format 1 leaves the column out, and the name of the check is all that it is told.
  ALTER TABLE ${CHANGES} ALTER previous DROP DEFAULT,
    ADD CONSTRAINT the_store_has_format_2_so_upgrade_this_agent CHECK (previous IS NOT NULL);
  CREATE TABLE ${ROLES} (lock bigint PRIMARY KEY, realm text NOT NULL, name text NOT NULL, heartbeat timestamptz NOT NULL);
  CREATE FUNCTION ${FAIL_AS_MISSING}(kind text, type text, id text) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
    RAISE 'An element is not there.' USING ERRCODE = '${MISSING_ROW}',
      DETAIL = json_build_object('objectType', kind, 'type', type, 'id', id);
  END $$`;

const DIALECT: SchemaDialect = {
  keyType: 'text COLLATE "C"',
  jsonType: 'jsonb',
  latestVersion: POSTGRES_FORMAT_VERSION,
  async extend(knex, version) {
    await knex.raw([FORMAT_1, FORMAT_2][version - 1]!);
  },
};

/** Checks the database, and creates or migrates our tables; agents that start together take turns. Gives the schema's name. */
export async function prepareDatabase(knex: Knex, settings: PostgresSettings): Promise<string> {
  const { description } = settings;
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

  if ((await readFormatVersion(knex, `The store in ${description}`)) === POSTGRES_FORMAT_VERSION) return schema;
  // The second try is for an agent that froze, and whose transaction the server has therefore ended.
  await upgrade(knex, schema, settings).catch((error: unknown) => {
    if (error instanceof StoreError || (error as { code?: string }).code === LOCK_TIMED_OUT) throw error;
    return upgrade(knex, schema, settings);
  });
  return schema;
}

function upgrade(knex: Knex, schema: string, settings: PostgresSettings): Promise<void> {
  const { description, allowSchemaCreation, allowSchemaMigration } = settings;
  return knex.transaction(async (transaction) => {
    await transaction.raw(schemaChangeSetup(settings));
    await transaction.raw('SELECT pg_advisory_xact_lock(?)', [lockKey(schema, 'schema')]);
    const version = await readFormatVersion(transaction, `The store in ${description}`);
    if (version === POSTGRES_FORMAT_VERSION) return;
    if (version === 0 ? allowSchemaCreation : allowSchemaMigration) return migrate(transaction, DIALECT);
    const [problem, flag] =
      version === 0
        ? ['do not exist', 'allowSchemaCreation']
        : [`have the older format ${version}`, 'allowSchemaMigration'];
    throw new StoreError(`Strolch's tables in ${description} ${problem}. Set ${flag} to true.`);
  });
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

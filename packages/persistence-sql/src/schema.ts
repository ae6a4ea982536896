import { StoreError } from '@strolch/errors';
import type { Knex } from 'knex';

/** All start with `strolch_`, and so never collide with the tables of Java Strolch. */
export const TABLES = {
  format: 'strolch_format',
  realms: 'strolch_realms',
  elements: 'strolch_elements',
  history: 'strolch_history',
  audits: 'strolch_audits',
  migrations: 'strolch_migrations',
} as const;

/** Where databases differ in their tables. */
export interface SchemaDialect {
  /** A text type that is ordered by its UTF-8 bytes. */
  readonly keyType: string;
  /** For JSON. It must give back numbers exactly. */
  readonly jsonType: string;
  /** The format that it migrates to, if that is later than `FORMAT_VERSION`. `extend` makes the further steps. */
  readonly latestVersion?: number;
  /** Adds what only this database has, in the migration to a format version. */
  readonly extend?: (knex: Knex, version: number) => Promise<void>;
}

type Migration = (knex: Knex, dialect: SchemaDialect) => Promise<void>;

/** The first leads to format version 1, and so on. One that has been released is never changed. */
const MIGRATIONS: readonly Migration[] = [createTables];

/** The format of SQLite stores and of backups. */
export const FORMAT_VERSION: number = MIGRATIONS.length;

/** It differs from format 1 only in what agents need to share a store, so elements, history and audits read the same. */
export const POSTGRES_FORMAT_VERSION: number = 2;

/** 0 for a database without our tables. A newer version than this release knows is refused. Nothing is written. */
export async function readFormatVersion(knex: Knex, description: string): Promise<number> {
  if (!(await knex.schema.hasTable(TABLES.format))) return 0;
  const version = Number((await knex<{ version: number }>(TABLES.format).first())?.version);
  const latest = (knex.client as Knex.Client).dialect === 'postgresql' ? POSTGRES_FORMAT_VERSION : FORMAT_VERSION;
  if (version <= latest) return version;
  throw new StoreError(
    `${description} has the format version ${version}, but this release knows only those up to ${latest}. ` +
      'It has not been touched. Upgrade Strolch to open it.',
  );
}

/** Brings the tables to the current format. Pass a transaction, so that it happens whole or not at all. */
export async function migrate(transaction: Knex.Transaction, dialect: SchemaDialect): Promise<void> {
  const migrationSource: Knex.MigrationSource<number> = {
    getMigrations: async () => Array.from({ length: dialect.latestVersion ?? FORMAT_VERSION }, (_, index) => index + 1),
    getMigrationName: (version) => `format-${version}`,
    getMigration: async (version) => ({
      async up(knex) {
        await MIGRATIONS[version - 1]?.(knex, dialect);
        await dialect.extend?.(knex, version);
        await knex(TABLES.format).update({ version });
      },
      down: () =>
        Promise.reject(new StoreError('A store cannot go back to an earlier format. Restore a backup instead.')),
    }),
  };
  await transaction.migrate.latest({ migrationSource, tableName: TABLES.migrations });
}

async function createTables(knex: Knex, { keyType, jsonType }: SchemaDialect): Promise<void> {
  const key = ['realm', 'kind', 'type', 'id'];
  const elementColumns = (table: Knex.CreateTableBuilder): void => {
    for (const column of key) table.specificType(column, keyType).notNullable();
    for (const column of ['name', 'created_by', 'updated_by']) table.text(column).notNullable();
    for (const column of ['version', 'created', 'updated']) table.bigInteger(column).notNullable();
    table.specificType('content', jsonType).notNullable();
    table.text('layout').notNullable();
  };
  await knex.schema
    .createTable(TABLES.format, (table) => table.integer('version').notNullable())
    .createTable(TABLES.realms, (table) => {
      table.specificType('realm', keyType).notNullable().primary();
      table.bigInteger('sequence').notNullable();
    })
    .createTable(TABLES.elements, (table) => {
      elementColumns(table);
      table.primary(key);
    })
    .createTable(TABLES.history, (table) => {
      table.bigIncrements('position');
      table.bigInteger('sequence').notNullable();
      table.integer('deleted').notNullable();
      elementColumns(table);
      table.index([...key, 'position']);
    })
    .createTable(TABLES.audits, (table) => {
      table.bigIncrements('position');
      for (const column of ['sequence', 'date']) table.bigInteger(column).notNullable();
      for (const column of ['realm', 'id', 'username', 'firstname', 'lastname', 'action', 'access_type'])
        table.text(column).notNullable();
      for (const column of ['element_type', 'element_sub_type', 'element_accessed']) table.text(column).notNullable();
      table.index(['realm', 'element_sub_type', 'element_accessed'], 'strolch_audits_by_element');
      table.index(['realm', 'date'], 'strolch_audits_by_date');
    });
  await knex(TABLES.format).insert({ version: 0 });
}

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { PersistenceHandler } from '@strolch/agent/store';
import type { RealmStore, Seed } from '@strolch/engine';
import { NotFoundError } from '@strolch/errors';
import { dumpRealm } from '@strolch/persistence-sql';
import { connect, SqliteStore } from './sqlite-store.js';

/** Keeps each realm in a SQLite file: `dbFile`, or `<realm>.sqlite` in the data folder. */
export class SqlitePersistenceHandler extends PersistenceHandler {
  override configure(realm: string): void {
    this.#fileOf(realm);
  }

  openStore(realm: string): Promise<RealmStore> {
    return openSqliteStore(this.#fileOf(realm), realm);
  }

  readStore(realm: string): AsyncIterable<Seed> {
    return readSqliteStore(this.#fileOf(realm), realm);
  }

  #fileOf(realm: string): string {
    const file = this.properties.getString(this.realmKey('dbFile', realm), `${encodeURIComponent(realm)}.sqlite`);
    return resolve(this.agent.paths.state, file);
  }
}

/** Opens a realm's store without an agent, creating the file if there is none. */
export function openSqliteStore(file: string, realm: string): Promise<RealmStore> {
  return SqliteStore.open(file, realm);
}

/** As `PersistenceHandler.readStore`, without an agent. */
export async function* readSqliteStore(file: string, realm: string): AsyncGenerator<Seed> {
  if (!existsSync(file)) throw new NotFoundError(`The store ${file} does not exist.`);
  yield* dumpRealm(connect(file, true), realm, file);
}

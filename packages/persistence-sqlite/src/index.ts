import { resolve } from 'node:path';
import { PersistenceHandler, type RealmStore } from '@strolch/agent/store';
import { SqliteStore } from './sqlite-store.js';

/** Keeps each realm in a SQLite file: `dbFile`, or `<realm>.sqlite` in the data folder. */
export class SqlitePersistenceHandler extends PersistenceHandler {
  openStore(realm: string): Promise<RealmStore> {
    const file = this.properties.getString(this.realmKey('dbFile', realm), `${encodeURIComponent(realm)}.sqlite`);
    return SqliteStore.open(resolve(this.agent.paths.state, file), realm);
  }
}

import { PersistenceHandler } from '@strolch/agent/store';
import type { RealmStore, Seed } from '@strolch/engine';
import { dumpRealm } from '@strolch/persistence-sql';
import { createPool } from './connections.js';
import { PostgresStore } from './postgres-store.js';
import { readSettings, type PostgresSettings } from './settings.js';

/** Keeps realms in PostgreSQL. Agents that name the same database share its realms, their users and their sessions. */
export class PostgresPersistenceHandler extends PersistenceHandler {
  override readonly isShared = true;

  override configure(realm: string): void {
    for (const warning of this.#settingsOf(realm).target.warnings)
      this.logger.warn(`The property ${this.realmKey('db.url', realm)} of ${this.name}: ${warning}`);
  }

  async openStore(realm: string, storedAs = realm): Promise<RealmStore> {
    return PostgresStore.open(this.#settingsOf(realm), storedAs, (message) => this.logger.warn(message));
  }

  readStore(realm: string): AsyncIterable<Seed> {
    const settings = this.#settingsOf(realm);
    return dumpRealm(createPool(settings), realm, settings.description, {
      isolationLevel: 'repeatable read',
      readOnly: true,
    });
  }

  #settingsOf(realm: string): PostgresSettings {
    return readSettings(
      this.properties,
      (key) => this.realmKey(key, realm),
      this.agent.options.variables ?? process.env,
    );
  }
}

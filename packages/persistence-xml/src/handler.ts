import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PersistenceHandler } from '@strolch/agent/store';
import type { RealmStore, Seed } from '@strolch/engine';
import { nameFor } from './names.js';
import { readXmlStore } from './reading.js';
import { XmlStore } from './xml-store.js';

/** Keeps each realm in a folder of XML files: `dbStorePath`, or `dbStore/<realm>` in the data folder. */
export class XmlPersistenceHandler extends PersistenceHandler {
  override initialize(): void {
    const javaOnly = /^(allowDataInitOnEmptyDb|ignoreRealm|verbose)(\.|$)/;
    this.properties.ignore(...this.properties.keys.filter((key) => javaOnly.test(key)));
  }

  override configure(realm: string): void {
    this.#configuredPath(realm);
  }

  openStore(realm: string): Promise<RealmStore> {
    return XmlStore.open(this.#folderOf(realm), { onWarning: (message) => this.logger.warn(message) });
  }

  readStore(realm: string): AsyncIterable<Seed> {
    return readXmlStore(this.#folderOf(realm), (message) => this.logger.warn(message));
  }

  #folderOf(realm: string): string {
    const { root, data, state } = this.agent.paths;
    const configured = this.#configuredPath(realm)?.replaceAll('\\', '/');
    const usual = join(
      'dbStore',
      nameFor(realm, () => false),
    );
    const folder = resolve(state, configured ?? usual);
    if (existsSync(folder)) return folder;

    // Release 1.0 kept the store beside config/.
    const inRuntime = configured === undefined ? [join(data, usual), join(root, usual)] : [resolve(data, configured)];
    const existing = inRuntime.find((path) => existsSync(path));
    if (existing === undefined) return folder;
    if (this.agent.options.stateDir === undefined) return existing;
    this.logger.warn(`The store ${existing} is not used, since all is written to ${state}. Copy it to ${folder}.`);
    return folder;
  }

  #configuredPath(realm: string): string | undefined {
    const key = this.realmKey('dbStorePath', realm);
    const written = this.properties.find(key);
    const forRealm = this.realmKey('db.useEnv', realm);
    const forAll = this.properties.getBoolean('db.useEnv', false);
    if (!this.properties.getBoolean(forRealm, forAll)) return written;
    const variable = key.replaceAll('.', '_').toUpperCase();
    const path = (this.agent.options.variables ?? process.env)[variable];
    if (path) return path;
    throw this.properties.error(
      forAll ? 'db.useEnv' : forRealm,
      `is true, but the environment variable ${variable} is not set`,
    );
  }
}

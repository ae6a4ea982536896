import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { RealmHandler, type StrolchAgent, type StrolchComponent, type Transaction } from '@strolch/agent';
import { ConfigurationError, didYouMean, formatPosition, quote, type Warning } from '@strolch/errors';
import { readModelFile } from '@strolch/model/node';
import { importModelCommand } from '../built-in/import-model.js';
import type { MigrationKind } from './progress.js';
import { findReplacedTemplates } from './replaced-templates.js';
import { parseVersion } from './versions.js';

/** A step in code. Like any transaction it may be run again after a conflict, but it commits once. */
export interface CodeMigration {
  readonly version: string;
  /** Defaults to every realm. */
  readonly realm?: string | undefined;
  readonly migrate: (tx: Transaction) => unknown;
}

export interface MigrationInfo {
  readonly realm: string;
  readonly kind: MigrationKind;
  readonly version: string;
}

export interface Migration extends MigrationInfo {
  /** For messages. */
  readonly source: string;
  /** Does what needs no transaction, and gives the rest. */
  readonly prepare: () => Promise<CodeMigration['migrate']>;
}

export function migrationsInFiles({ agent, logger }: StrolchComponent, realm: string): Migration[] {
  const root = agent.paths.data;
  const onWarning = ({ message, position }: Warning): void =>
    logger.warn(position ? `${formatPosition(position)}: ${message}` : message);
  const names = namesIn(join(folderOf(agent), realm)).filter((name) => /\.xml$/i.test(name));
  return names.map((name) => {
    const source = join(folderOf(agent), realm, name);
    const prepare = async (): Promise<CodeMigration['migrate']> => {
      const elements = await readModelFile(source, { root, onWarning });
      const command = importModelCommand(elements);
      return async (tx) => {
        const replaced = await findReplacedTemplates(tx, elements);
        tx.addCommand(command);
        tx.afterCommit(() => {
          for (const { message } of [...command.warnings, ...replaced]) logger.warn(`${source}: ${message}`);
        });
      };
    };
    return { realm, kind: 'data', version: parseVersion(name.slice(0, -'.xml'.length), source), source, prepare };
  });
}

export function migrationsInCode(agent: StrolchAgent, migrations: readonly CodeMigration[]): Migration[] {
  return migrations.flatMap((migration, index) => {
    const source = `Code migration ${index + 1} of ${migrations.length}`;
    if (typeof migration?.migrate !== 'function') throw new ConfigurationError(`${source} has no migrate function.`);
    const version = parseVersion(migration.version, source);
    const prepare = async (): Promise<CodeMigration['migrate']> => (tx) => migration.migrate(tx);
    const realms =
      migration.realm === undefined ? agent.getComponent(RealmHandler).realms : [agent.getRealm(migration.realm)];
    return realms.map(({ name }): Migration => ({ realm: name, kind: 'code', version, source, prepare }));
  });
}

export function warnOfUnknownRealms({ agent, logger }: StrolchComponent): void {
  const realms = agent.getComponent(RealmHandler).realms.map(({ name }) => name);
  for (const name of namesIn(folderOf(agent)).filter((other) => !realms.includes(other))) {
    const hint = didYouMean(name, realms) || ` Migrations belong in a folder named ${realms.join(' or ')}.`;
    logger.warn(`${join(folderOf(agent), name)} is ignored, since there is no realm ${quote(name)}.${hint}`);
  }
}

function folderOf(agent: StrolchAgent): string {
  return join(agent.paths.data, 'migrations', 'data');
}

function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).filter((name) => !name.startsWith('.')) : [];
}

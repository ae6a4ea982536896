import type { ReadTransaction, Transaction } from '@strolch/agent';
import { Resource } from '@strolch/model';
import { NO_VERSION, parseVersion } from './versions.js';

export type MigrationKind = 'data' | 'code';

/** The last migration of each kind that a realm has had. */
export type MigrationVersions = Readonly<Record<MigrationKind, string>>;

const RECORD = { type: 'Migrations', id: 'migrations', name: 'Migrations' };
const PARAMETERS: MigrationVersions = { data: 'currentDataVersion', code: 'currentCodeVersion' };

export async function readProgress(tx: ReadTransaction): Promise<MigrationVersions> {
  const record = await tx.getResourceBy(RECORD.type, RECORD.id);
  const versionIn = (id: string): string => {
    const text = record?.getString(id).trim();
    return text ? parseVersion(text, `${id} of ${record!.locator}`) : NO_VERSION;
  };
  return { data: versionIn(PARAMETERS.data), code: versionIn(PARAMETERS.code) };
}

export async function writeProgress(tx: Transaction, versions: MigrationVersions): Promise<void> {
  const record = (await tx.getResourceBy(RECORD.type, RECORD.id)) ?? new Resource(RECORD);
  tx.addOrUpdate(record.setString(PARAMETERS.data, versions.data).setString(PARAMETERS.code, versions.code));
}

import { createHash } from 'node:crypto';
import { Resource, type RootElement } from '@strolch/model';
import type { PrivilegeModel, StoredUser } from '@strolch/privilege';
import type { Transaction } from '../core/transaction.js';

/** Each is the type of the Resources that hold its entries as JSON. */
export const SECTIONS = ['users', 'roles', 'groups'] as const;
export type Section = (typeof SECTIONS)[number];
export type Entry = PrivilegeModel[Section][number];

/** For each entry of the files, a hash of what it said when an agent last started. */
type Fingerprints = Record<string, { readonly entry: string; readonly password: string }>;

/** Applies the entries that were added to, changed in or taken out of the files. A user keeps a password that was set since. */
export async function mergeFiles(tx: Transaction, files: PrivilegeModel): Promise<void> {
  const stored = await tx.getResourceBy('files', 'fingerprints');
  const known = stored ? valueOf<Fingerprints>(stored) : {};
  const current: Fingerprints = {};
  const before = await readModel(tx);
  const after = modelOf((section) => {
    const entries = new Map(before[section].map((entry) => [nameOf(entry), entry]));
    for (const entry of files[section]) {
      const key = `${section}/${nameOf(entry)}`;
      const print = (current[key] = fingerprintOf(entry));
      const old = entries.get(nameOf(entry)) as StoredUser | undefined;
      if (print.entry === known[key]?.entry && print.password === known[key].password) continue;
      const merged = old && print.entry === known[key]?.entry ? old : entry;
      const { passwordHash, salt } = old && print.password === known[key]?.password ? old : (entry as StoredUser);
      entries.set(
        nameOf(entry),
        section === 'users'
          ? { ...merged, passwordHash, salt, history: (old ?? (entry as StoredUser)).history }
          : entry,
      );
    }
    return [...entries.values()].filter(
      (entry) => current[`${section}/${nameOf(entry)}`] ?? !known[`${section}/${nameOf(entry)}`],
    );
  });
  writeModel(tx, before, after);
  if (JSON.stringify(current) !== JSON.stringify(known)) tx.addOrUpdate(toElement('files', 'fingerprints', current));
}

function fingerprintOf(entry: Entry): Fingerprints[string] {
  const { passwordHash, salt, ...rest } = { ...(entry as StoredUser), userId: undefined, history: undefined };
  const hash = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('base64');
  return { entry: hash(rest), password: hash([passwordHash, salt]) };
}

export async function readModel(tx: Transaction): Promise<PrivilegeModel> {
  const found: Record<Section, Entry[]> = { users: [], roles: [], groups: [] };
  for await (const batch of tx.scan('Resource', SECTIONS))
    for (const element of batch) found[element.type as Section].push(valueOf(element));
  return modelOf((section) => found[section]);
}

export function writeModel(tx: Transaction, before: PrivilegeModel, after: PrivilegeModel): void {
  for (const section of SECTIONS) {
    const old = new Map(before[section].map((entry) => [nameOf(entry), entry]));
    for (const entry of after[section]) {
      if (old.get(nameOf(entry)) !== entry) tx.addOrUpdate(toElement(section, nameOf(entry), entry));
      old.delete(nameOf(entry));
    }
    for (const id of old.keys()) tx.remove({ objectType: 'Resource', type: section, id });
  }
}

export function modelOf(entriesOf: (section: Section) => Entry[]): PrivilegeModel {
  const sorted = (section: Section): Entry[] => entriesOf(section).sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  return { users: sorted('users'), roles: sorted('roles'), groups: sorted('groups') } as PrivilegeModel;
}

function nameOf(entry: Entry): string {
  return 'username' in entry ? entry.username : entry.name;
}

const parsed = new WeakMap<RootElement, unknown>();

export function valueOf<T>(element: RootElement): T {
  if (!parsed.has(element)) parsed.set(element, JSON.parse(element.getText('json')));
  return parsed.get(element) as T;
}

export function toElement(type: string, id: string, value: object): Resource {
  return new Resource({ id, name: id, type }).setText('json', JSON.stringify(value));
}

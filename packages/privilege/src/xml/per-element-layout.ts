import { existsSync } from 'node:fs';
import { cp, mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { quote, type WarningListener } from '@strolch/errors';
import type { XmlElement } from '@strolch/xml';
import { unreadable } from '@strolch/xml/internal';
import { readXmlFile } from '@strolch/xml/node';
import type { Group, PrivilegeModel, Role, StoredUser, UserHistory } from '../model.js';
import { documentOf, type FileChange, type Layout } from './layout.js';
import type { ModelReader } from './model-reader.js';
import { groupsTag, rolesTag, usersTag } from './model-writer.js';

/** Where Java's `PerElementXmlPersistenceHandler` keeps its files. */
export interface PrivilegeFolders {
  /** Holds `users/`, `roles/` and `groups/`. */
  readonly model: string;
  /** Holds the times of logins, in `users/`. */
  readonly state: string;
}

const ROOTS = { groups: 'Groups', roles: 'Roles', users: 'Users' } as const;
type Section = keyof typeof ROOTS;
type Entry = StoredUser | Role | Group;
const SECTIONS = Object.keys(ROOTS) as Section[];
const TIMES = ['firstLogin', 'lastLogin', 'lastPasswordChange'] as const;

/** A file for each user, role and group. */
export class PerElementLayout implements Layout {
  /** The name of the file that holds each entry, by the entry's name. */
  #homes = emptyHomes();

  constructor(
    private readonly originals: PrivilegeFolders,
    private readonly writeTo: string | undefined,
    private readonly onWarning?: WarningListener,
  ) {}

  async sources(): Promise<string[]> {
    const { model } = this.#folders;
    return (await Promise.all(SECTIONS.map((section) => xmlFilesIn(join(model, section))))).flat();
  }

  async read(reader: ModelReader): Promise<PrivilegeModel> {
    const homes = emptyHomes();
    const read = async <S extends Section>(section: S): Promise<PrivilegeModel[S]> => {
      const entries: Entry[] = [];
      const seen = new Map<string, string>();
      for (const file of await xmlFilesIn(join(this.#folders.model, section))) {
        const root = await readXmlFile(file, [ROOTS[section]]);
        for (const entry of reader[section](root)) {
          const key = 'username' in entry ? reader.keyOfUser(entry.username) : entry.name;
          if (seen.has(key)) throw root.error(`${quote(nameOf(entry))} is in ${seen.get(key)} too. Keep one.`);
          seen.set(key, file);
          homes[section].set(nameOf(entry), basename(file));
          entries.push(entry);
        }
      }
      return entries as unknown as PrivilegeModel[S];
    };
    const [groups, roles] = [await read('groups'), await read('roles')];
    const users: StoredUser[] = [];
    for (const user of await read('users'))
      users.push({ ...user, history: { ...user.history, ...(await readHistory(this.#historyFile(user))) } });
    this.#homes = homes;
    return { users, roles, groups };
  }

  async changes(before: PrivilegeModel, after: PrivilegeModel): Promise<FileChange[]> {
    await this.#leaveOriginals();
    const changes: FileChange[] = [];
    for (const section of SECTIONS) {
      this.#house(section, after[section]);
      const [old, now] = [this.#byFile(section, before), this.#byFile(section, after)];
      for (const file of new Set([...now.keys(), ...old.keys()])) {
        const [was, will] = [old.get(file), now.get(file)];
        if (was?.length === will?.length && was?.every((entry, index) => entry === will?.[index])) continue;
        const text = will && documentOf(tagOf(section, will));
        if (text !== (was && documentOf(tagOf(section, was)))) changes.push([file, text]);
      }
    }
    const [old, now] = [this.#histories(before), this.#histories(after)];
    for (const file of new Set([...now.keys(), ...old.keys()]))
      if (now.get(file) !== old.get(file)) changes.push([file, now.get(file)]);
    return changes;
  }

  get #folders(): PrivilegeFolders {
    const copy = this.writeTo && join(this.writeTo, 'privileges');
    return copy && existsSync(copy) ? { model: join(copy, 'model'), state: join(copy, 'state') } : this.originals;
  }

  /** Under `writeTo` all files are copied at the first change, or a removed one would come back. */
  async #leaveOriginals(): Promise<void> {
    if (!this.writeTo || this.#folders !== this.originals) return;
    const draft = join(this.writeTo, '.privileges.tmp');
    await rm(draft, { recursive: true, force: true });
    await mkdir(draft, { recursive: true });
    for (const [part, section] of [...SECTIONS.map((name) => ['model', name] as const), ['state', 'users'] as const]) {
      const source = join(this.originals[part], section);
      if (existsSync(source)) await cp(source, join(draft, part, section), { recursive: true, dereference: true });
    }
    await rename(draft, join(this.writeTo, 'privileges'));
  }

  /** Gives each new entry a file of its own, also where case does not count in file names. */
  #house(section: Section, entries: readonly Entry[]): void {
    const homes = this.#homes[section];
    const taken = new Set([...homes.values()].map((name) => name.toLowerCase()));
    for (const entry of entries) {
      if (homes.has(nameOf(entry))) continue;
      const id = 'userId' in entry ? entry.userId : entry.name;
      const stem = fileNameOf(id);
      let name = `${stem}.xml`;
      for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem}-${count}.xml`;
      taken.add(name.toLowerCase());
      homes.set(nameOf(entry), name);
      if (name === `${javaFileNameOf(id)}.xml`) continue;
      this.onWarning?.({
        message:
          `${quote(nameOf(entry))} is in ${section}/${name}, since it cannot have the file that Java would give it. ` +
          'Java reads it, but must not change or remove it. Choose another name for that.',
      });
    }
  }

  #byFile(section: Section, model: PrivilegeModel): Map<string, Entry[]> {
    const folder = join(this.#folders.model, section);
    const files = new Map<string, Entry[]>();
    for (const entry of model[section]) {
      const home = this.#homes[section].get(nameOf(entry));
      const file = home && join(folder, home);
      if (file && !files.get(file)?.push(entry)) files.set(file, [entry]);
    }
    return files;
  }

  #histories({ users }: PrivilegeModel): Map<string, string | undefined> {
    const textOf = (history: UserHistory): string =>
      TIMES.map((key) => (history[key] ? `${key}=${history[key]}\n` : '')).join('');
    return new Map(users.map((user) => [this.#historyFile(user), textOf(user.history) || undefined]));
  }

  #historyFile({ userId }: StoredUser): string {
    return join(this.#folders.state, 'users', `${fileNameOf(userId)}.properties`);
  }
}

function emptyHomes(): Record<Section, Map<string, string>> {
  return { users: new Map(), roles: new Map(), groups: new Map() };
}

function nameOf(entry: Entry): string {
  return 'username' in entry ? entry.username : entry.name;
}

/** Java writes an entry under this name wherever it has read it, and does not start if it then finds it twice. */
function javaFileNameOf(id: string): string {
  return id.replace(/[^\w.-]/gu, '_');
}

/** As in Java, unless that would pass for a hidden companion, or be too long for its temporary file. */
function fileNameOf(id: string): string {
  return javaFileNameOf(id).replace(/^\._/, '__').slice(0, 200);
}

function tagOf(section: Section, entries: readonly Entry[]): XmlElement {
  if (section === 'roles') return rolesTag(entries as Role[]);
  if (section === 'groups') return groupsTag(entries as Group[]);
  return usersTag((entries as StoredUser[]).map((user) => ({ ...user, history: {} })));
}

async function xmlFilesIn(folder: string): Promise<string[]> {
  const names = (await unlessMissing(folder, readdir(folder))) ?? [];
  // Editors and macOS leave hidden companions of a file beside it.
  const wanted = names.filter((name) => name.endsWith('.xml') && !/^\.[_#]/.test(name));
  return wanted.sort().map((name) => join(folder, name));
}

/** Java escapes the colons in a time, and may add the name of its zone in brackets. */
async function readHistory(file: string): Promise<UserHistory> {
  const text = (await unlessMissing(file, readFile(file, 'latin1'))) ?? '';
  const times = TIMES.map((key) => [key, new RegExp(`^${key}[ \\t]*=[ \\t]*([^\\s[]+)`, 'm').exec(text)?.[1]] as const);
  return Object.fromEntries(times.flatMap(([key, time]) => (time ? [[key, time.replaceAll('\\', '')]] : [])));
}

function unlessMissing<T>(path: string, reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw unreadable(path, error);
    return undefined;
  });
}

import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { messageOf, StoreError, type ParseError, type WarningListener } from '@strolch/errors';
import { writeXml, XML_DECLARATION, type XmlElement, type XmlNode } from '@strolch/xml';
import { replaceFile } from '@strolch/xml/internal';
import { readXmlFile } from '@strolch/xml/node';
import { Directory } from '../directory.js';
import type { PrivilegeModel, PrivilegeStore, StoredUser } from '../model.js';
import type { PrivilegeSettings } from '../settings.js';
import { ModelReader } from './model-reader.js';
import { groupsTag, rolesTag, usersTag } from './model-writer.js';

/** A file each, or the one `PrivilegeModel.xml` of Java's first releases. The groups file is optional. */
export type PrivilegeFiles = { readonly groups: string } & (
  { readonly users: string; readonly roles: string } | { readonly usersAndRoles: string }
);

export interface XmlPrivilegeStoreOptions {
  readonly files: PrivilegeFiles;
  readonly settings: PrivilegeSettings;
  /** Whether a login, with its time and upgraded hash, rewrites the users file. */
  readonly persistLogins: boolean;
  /** If set, changed files are written to this folder, and read from there from then on. */
  readonly writeTo?: string | undefined;
  readonly onWarning?: WarningListener | undefined;
  /** For checking files: a faulty entry is reported here and left out. Such a store must not be updated. */
  readonly onError?: ((error: ParseError) => void) | undefined;
}

/**
 * Users, roles and groups in Java's files. Only a file whose content changes is rewritten, and atomically. What others
 * write to the files is taken in at the next login or change.
 */
export class XmlPrivilegeStore implements PrivilegeStore {
  #queue: Promise<unknown> = Promise.resolve();
  /** Why the files, as they are now, cannot be read. */
  #fault: unknown;

  private constructor(
    private readonly options: XmlPrivilegeStoreOptions,
    private stamp: string,
    public model: PrivilegeModel,
  ) {}

  static async open(options: XmlPrivilegeStoreOptions): Promise<XmlPrivilegeStore> {
    return new XmlPrivilegeStore(options, await stampOf(options), await readModel(options));
  }

  update(change: (model: PrivilegeModel) => PrivilegeModel, incidental = false): Promise<void> {
    return this.#inTurn(async () => {
      await this.#reload();
      const model = change(this.model);
      if (!incidental || this.options.persistLogins) await this.#save(model);
      this.model = model;
    });
  }

  refresh(): Promise<void> {
    return this.#inTurn(() => this.#reload());
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  async #reload(): Promise<void> {
    const stamp = await stampOf(this.options);
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    try {
      const model = await readModel(this.options);
      // The files lack the roles of remote users, who may be logged in.
      const remote = new Map(this.model.users.filter(isRemote).map((user) => [user.username, user]));
      const users = model.users.map((user) => (isRemote(user) && remote.get(user.username)) || user);
      const stored = new Set(users.map(({ username }) => username));
      users.push(
        ...[...remote.values()].filter(({ username }) => !stored.has(username) && !this.options.persistLogins),
      );
      this.model = new Directory({ ...model, users }, this.options.settings).verify().model;
      this.#fault = undefined;
    } catch (error) {
      this.#fault = error;
      this.options.onWarning?.({ message: `The users and roles stay as they were: ${messageOf(error)}` });
    }
  }

  async #save(model: PrivilegeModel): Promise<void> {
    const before = documentsOf(this.model, this.options.files);
    for (const [name, text] of documentsOf(model, this.options.files)) {
      if (text === before.get(name)) continue;
      const file = target(name, this.options);
      const refusal = (cause: unknown): Error =>
        new StoreError(`${file} could not be written: ${messageOf(cause)}`, { cause });
      // Somebody is editing the files, and would lose their work.
      if (this.#fault) throw refusal(this.#fault);
      await replaceFile(file, text, 0o600).catch((cause: unknown) => Promise.reject(refusal(cause)));
      this.stamp = await stampOf(this.options);
    }
  }
}

async function readModel(options: XmlPrivilegeStoreOptions): Promise<PrivilegeModel> {
  const { files, settings, onWarning, onError } = options;
  const reader = new ModelReader(settings, onWarning, onError);
  const read = (file: string, root: string): Promise<XmlNode> => readXmlFile(newest(file, options), [root]);
  const groups = existsSync(newest(files.groups, options)) ? reader.groups(await read(files.groups, 'Groups')) : [];
  if ('users' in files) {
    const users = reader.users(await read(files.users, 'Users'));
    return { users, groups, roles: reader.roles(await read(files.roles, 'Roles')) };
  }
  const root = await read(files.usersAndRoles, 'UsersAndRoles');
  root.expectChildren(['Users', 'Roles']);
  return { users: reader.users(root.child('Users')), roles: reader.roles(root.child('Roles')), groups };
}

/** The text of each file. */
function documentsOf({ users, roles, groups }: PrivilegeModel, files: PrivilegeFiles): Map<string, string> {
  const roots: [string, XmlElement][] =
    'users' in files
      ? [
          [files.roles, rolesTag(roles)],
          [files.users, usersTag(users)],
        ]
      : [[files.usersAndRoles, { name: 'UsersAndRoles', children: [usersTag(users), rolesTag(roles)] }]];
  roots.unshift([files.groups, groupsTag(groups)]);
  return new Map(roots.map(([file, root]) => [file, XML_DECLARATION + writeXml(root)]));
}

/** Differs whenever one of the files does. */
async function stampOf(options: XmlPrivilegeStoreOptions): Promise<string> {
  const stamps = Object.values(options.files).map((file) =>
    stat(newest(file, options)).then(
      ({ ino, size, mtimeMs }) => `${ino} ${size} ${mtimeMs}`,
      () => 'missing',
    ),
  );
  return (await Promise.all(stamps)).join();
}

function isRemote({ state }: StoredUser): boolean {
  return state === 'REMOTE';
}

function newest(file: string, options: XmlPrivilegeStoreOptions): string {
  return [target(file, options)].find(existsSync) ?? file;
}

function target(file: string, { writeTo }: XmlPrivilegeStoreOptions): string {
  return writeTo === undefined ? file : join(writeTo, basename(file));
}

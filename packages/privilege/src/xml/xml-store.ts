import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { messageOf, StoreError, type ParseError, type WarningListener } from '@strolch/errors';
import { writeXml, XML_DECLARATION, type XmlElement, type XmlNode } from '@strolch/xml';
import { readXmlFile, replaceFile } from '@strolch/xml/node';
import type { PrivilegeModel, PrivilegeStore } from '../model.js';
import type { PrivilegeSettings } from '../settings.js';
import { ModelReader } from './model-reader.js';
import { groupsTag, rolesTag, usersTag } from './model-writer.js';

/** A file each, or the one `PrivilegeModel.xml` of Java's first releases. The groups file is optional. */
export type PrivilegeFiles = { readonly groups: string } & (
  { readonly users: string; readonly roles: string } | { readonly usersAndRoles: string }
);

export interface XmlStoreOptions {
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

/** Users, roles and groups in Java's files. Only a file whose content changes is rewritten, and atomically. */
export class XmlPrivilegeStore implements PrivilegeStore {
  #queue: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly options: XmlStoreOptions,
    public model: PrivilegeModel,
  ) {}

  static async open(options: XmlStoreOptions): Promise<XmlPrivilegeStore> {
    const { files, settings, onWarning, onError } = options;
    const reader = new ModelReader(settings, onWarning, onError);
    const newest = (file: string): string => [target(file, options)].find(existsSync) ?? file;
    const read = (file: string, root: string): Promise<XmlNode> => readXmlFile(newest(file), [root]);
    const groups = existsSync(newest(files.groups)) ? reader.groups(await read(files.groups, 'Groups')) : [];
    if ('users' in files) {
      const users = reader.users(await read(files.users, 'Users'));
      return new XmlPrivilegeStore(options, { users, groups, roles: reader.roles(await read(files.roles, 'Roles')) });
    }
    const root = await read(files.usersAndRoles, 'UsersAndRoles');
    root.expectChildren(['Users', 'Roles']);
    return new XmlPrivilegeStore(options, {
      users: reader.users(root.child('Users')),
      roles: reader.roles(root.child('Roles')),
      groups,
    });
  }

  update(change: (model: PrivilegeModel) => PrivilegeModel, incidental = false): Promise<void> {
    const done = this.#queue.then(async () => {
      const model = change(this.model);
      if (!incidental || this.options.persistLogins) await this.#save(model);
      this.model = model;
    });
    this.#queue = done.catch(() => undefined);
    return done;
  }

  async #save({ users, roles, groups }: PrivilegeModel): Promise<void> {
    const { files } = this.options;
    const old = this.model;
    if (groups !== old.groups) await this.#write(files.groups, groupsTag(groups));
    if ('users' in files) {
      if (roles !== old.roles) await this.#write(files.roles, rolesTag(roles));
      if (users !== old.users) await this.#write(files.users, usersTag(users));
    } else if (users !== old.users || roles !== old.roles) {
      await this.#write(files.usersAndRoles, { name: 'UsersAndRoles', children: [usersTag(users), rolesTag(roles)] });
    }
  }

  async #write(name: string, root: XmlElement): Promise<void> {
    const file = target(name, this.options);
    await replaceFile(file, XML_DECLARATION + writeXml(root), 0o600).catch((cause: unknown) => {
      throw new StoreError(`${file} could not be written: ${messageOf(cause)}`, { cause });
    });
  }
}

function target(file: string, { writeTo }: XmlStoreOptions): string {
  return writeTo === undefined ? file : join(writeTo, basename(file));
}

import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeXml, XML_DECLARATION, type XmlElement, type XmlNode } from '@strolch/xml';
import { readXmlFile } from '@strolch/xml/node';
import type { PrivilegeModel } from '../model.js';
import type { ModelReader } from './model-reader.js';
import { groupsTag, rolesTag, usersTag } from './model-writer.js';

/** A file each, or the one `PrivilegeModel.xml` of Java's first releases. The groups file is optional. */
export type PrivilegeFiles = { readonly groups: string } & (
  { readonly users: string; readonly roles: string } | { readonly usersAndRoles: string }
);

/** The new text of a file, or undefined to remove it. */
export type FileChange = readonly [file: string, text: string | undefined];

/** How users, roles and groups are spread over files. */
export interface Layout {
  /** The files that hold them now. */
  sources(): Promise<string[]>;
  read(reader: ModelReader): Promise<PrivilegeModel>;
  changes(before: PrivilegeModel, after: PrivilegeModel): Promise<FileChange[]>;
}

export function documentOf(root: XmlElement): string {
  return XML_DECLARATION + writeXml(root);
}

/** All users in one file, all roles in one, and all groups in one. */
export class ListLayout implements Layout {
  constructor(
    private readonly files: PrivilegeFiles,
    private readonly writeTo: string | undefined,
  ) {}

  async sources(): Promise<string[]> {
    return Object.values(this.files)
      .map((file) => this.#newest(file))
      .filter((file) => existsSync(file));
  }

  async read(reader: ModelReader): Promise<PrivilegeModel> {
    const { files } = this;
    const read = (file: string, root: string): Promise<XmlNode> => readXmlFile(this.#newest(file), [root]);
    const groups = existsSync(this.#newest(files.groups)) ? reader.groups(await read(files.groups, 'Groups')) : [];
    if ('users' in files) {
      const users = reader.users(await read(files.users, 'Users'));
      return { users, groups, roles: reader.roles(await read(files.roles, 'Roles')) };
    }
    const root = await read(files.usersAndRoles, 'UsersAndRoles');
    root.expectChildren(['Users', 'Roles']);
    return { users: reader.users(root.child('Users')), roles: reader.roles(root.child('Roles')), groups };
  }

  async changes(before: PrivilegeModel, after: PrivilegeModel): Promise<FileChange[]> {
    const old = new Map(this.#documents(before));
    return this.#documents(after).filter(([file, text]) => text !== old.get(file));
  }

  #documents({ users, roles, groups }: PrivilegeModel): FileChange[] {
    const { files } = this;
    const roots: [string, XmlElement][] =
      'users' in files
        ? [
            [files.roles, rolesTag(roles)],
            [files.users, usersTag(users)],
          ]
        : [[files.usersAndRoles, { name: 'UsersAndRoles', children: [usersTag(users), rolesTag(roles)] }]];
    roots.unshift([files.groups, groupsTag(groups)]);
    return roots.map(([file, root]) => [this.#target(file), documentOf(root)]);
  }

  #newest(file: string): string {
    return [this.#target(file)].find(existsSync) ?? file;
  }

  #target(file: string): string {
    return this.writeTo === undefined ? file : join(this.writeTo, basename(file));
  }
}

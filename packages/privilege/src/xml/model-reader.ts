import { didYouMean, ParseError, quote, StrolchError, type WarningListener } from '@strolch/errors';
import type { XmlNode } from '@strolch/xml';
import { parseLocale, parseUserState, toGroup, toRole, toUser } from '../definitions.js';
import type { Group, Privilege, Role, StoredUser } from '../model.js';
import { javaNameOf } from '../names.js';
import { parseHash } from '../passwords.js';
import type { PrivilegeSettings } from '../settings.js';

const USER_CHILDREN = [
  'Firstname',
  'Lastname',
  'State',
  'Locale',
  'Groups',
  'Roles',
  'Properties',
  'PasswordChangeRequested',
  'History',
];

/** Reads `<Users>`, `<Roles>` and `<Groups>`. As in Java, an entry replaces an earlier one of the same name. */
export class ModelReader {
  constructor(
    private readonly settings: PrivilegeSettings,
    private readonly onWarning?: WarningListener,
    private readonly onError?: (error: ParseError) => void,
  ) {}

  users(root: XmlNode | undefined): StoredUser[] {
    return this.#entries(
      root,
      'User',
      (node) => this.#user(node),
      (user) => this.keyOfUser(user.username),
    );
  }

  keyOfUser(username: string): string {
    return this.settings.caseInsensitiveUsername ? username.toLowerCase() : username;
  }

  roles(root: XmlNode | undefined): Role[] {
    return this.#entries(root, 'Role', (node) => this.#role(node), nameOf);
  }

  groups(root: XmlNode | undefined): Group[] {
    return this.#entries(root, 'Group', (node) => this.#group(node), nameOf);
  }

  #user(node: XmlNode): StoredUser {
    node.expectAttributes(['userId', 'username', 'password', 'salt'], this.onWarning);
    node.expectChildren(USER_CHILDREN);
    const state = node.child('State');
    if (!state) throw node.error('<User> needs a <State>, such as ENABLED.');
    const locale = node.childText('Locale') === undefined ? undefined : node.child('Locale');
    const history = node.child('History');
    history?.expectChildren(['FirstLogin', 'LastLogin', 'LastPasswordChange']);
    const credentials = {
      passwordHash: node.attribute('password')?.trim() || undefined,
      salt: node.attribute('salt')?.trim() || undefined,
    };
    parseHash(credentials, this.settings.hashing);
    return {
      ...toUser({
        userId: node.requiredAttribute('userId'),
        username: node.requiredAttribute('username'),
        firstname: node.childText('Firstname'),
        lastname: node.childText('Lastname'),
        state: at(state, () => parseUserState(state.trimmedText())),
        locale: locale && at(locale, () => parseLocale(locale.trimmedText())),
        groups: namesIn(node, 'Groups', 'Group'),
        roles: namesIn(node, 'Roles', 'Role'),
        properties: this.#properties(node),
        passwordChangeRequested: flag(node.child('PasswordChangeRequested')),
      }),
      ...credentials,
      history: {
        firstLogin: history?.childText('FirstLogin'),
        lastLogin: history?.childText('LastLogin'),
        lastPasswordChange: history?.childText('LastPasswordChange'),
      },
    };
  }

  #role(node: XmlNode): Role {
    node.expectAttributes(['name'], this.onWarning);
    const privileges = this.#entries(node, 'Privilege', (child) => this.#privilege(child), nameOf);
    return toRole({ name: node.requiredAttribute('name'), privileges });
  }

  #privilege(node: XmlNode): Privilege {
    node.expectAttributes(['name', 'alias', 'policy'], this.onWarning);
    node.expectChildren(['AllAllowed', 'Allow', 'Deny']);
    const policy = node.requiredAttribute('policy').trim();
    const { policies } = this.settings;
    if (!policies.has(policy)) {
      const hint =
        didYouMean(policy, policies.keys()) || ' Declare it under <Policies> in the privilege configuration.';
      throw node.error(`The policy ${quote(policy)} is unknown.${hint}`);
    }
    const [name, alias = ''] = [node.requiredAttribute('name').trim(), node.attribute('alias')];
    return {
      name: javaNameOf(alias) === name ? alias : name,
      policy,
      allAllowed: flag(node.child('AllAllowed')),
      allow: textsOf(node, 'Allow'),
      deny: textsOf(node, 'Deny'),
    };
  }

  #group(node: XmlNode): Group {
    node.expectAttributes(['name'], this.onWarning);
    node.expectChildren(['Roles', 'Properties']);
    return toGroup({
      name: node.requiredAttribute('name'),
      roles: namesIn(node, 'Roles', 'Role'),
      properties: this.#properties(node),
    });
  }

  #properties(holder: XmlNode): Record<string, string> {
    const read = (node: XmlNode): [string, string] => [node.requiredAttribute('name'), node.requiredAttribute('value')];
    return Object.fromEntries(
      holder.childrenNamed('Properties').flatMap((list) => this.#entries(list, 'Property', read, ([name]) => name)),
    );
  }

  #entries<T>(parent: XmlNode | undefined, tag: string, read: (node: XmlNode) => T, keyOf: (entry: T) => string): T[] {
    parent?.expectChildren([tag]);
    const entries = new Map<string, T>();
    for (const node of parent?.children ?? []) {
      let entry: T;
      try {
        entry = at(node, () => read(node));
      } catch (error) {
        if (!this.onError || !(error instanceof ParseError)) throw error;
        this.onError(error);
        continue;
      }
      const key = keyOf(entry);
      if (entries.has(key))
        this.onWarning?.({ message: `This <${tag}> replaces the earlier ${quote(key)}.`, position: node.position });
      entries.set(key, entry);
    }
    return [...entries.values()];
  }
}

/** Gives what goes wrong in `read` the position of the tag. */
export function at<T>(node: XmlNode, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof StrolchError && !(error instanceof ParseError) ? node.error(error.reason) : error;
  }
}

export function parseFlag(node: XmlNode, text: string): boolean {
  const word = text.trim().toLowerCase();
  if (word !== 'true' && word !== 'false' && word !== '') throw node.error(`Write true or false, not ${quote(text)}.`);
  return word === 'true';
}

function flag(node: XmlNode | undefined): boolean {
  return node !== undefined && parseFlag(node, node.trimmedText());
}

function namesIn(holder: XmlNode, listTag: string, tag: string): string[] {
  return holder.childrenNamed(listTag).flatMap((list) => {
    list.expectChildren([tag]);
    return textsOf(list, tag);
  });
}

function textsOf(parent: XmlNode, tag: string): string[] {
  return parent
    .childrenNamed(tag)
    .map((node) => node.trimmedText())
    .filter((text) => text !== '');
}

function nameOf({ name }: { name: string }): string {
  return name;
}

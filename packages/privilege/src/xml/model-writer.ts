import type { XmlElement } from '@strolch/xml';
import type { Group, Role, StoredUser } from '../model.js';
import { javaNameOf } from '../names.js';

export function usersTag(users: readonly StoredUser[]): XmlElement {
  return { name: 'Users', children: users.map(userTag) };
}

export function rolesTag(roles: readonly Role[]): XmlElement {
  return { name: 'Roles', children: roles.map(roleTag) };
}

/** A privilege is written under Java's name. Ours goes into `alias`, which Java ignores. */
function roleTag(role: Role): XmlElement {
  const names = new Set(role.privileges.map(({ name }) => name));
  return {
    name: 'Role',
    attributes: { name: role.name },
    children: role.privileges.map(({ name, policy, allAllowed, allow, deny }) => {
      const javaName = javaNameOf(name);
      return {
        name: 'Privilege',
        attributes: javaName && !names.has(javaName) ? { name: javaName, alias: name, policy } : { name, policy },
        children: [
          leaf('AllAllowed', allAllowed ? 'true' : undefined),
          ...deny.map((value) => leaf('Deny', value)),
          ...allow.map((value) => leaf('Allow', value)),
        ],
      };
    }),
  };
}

export function groupsTag(groups: readonly Group[]): XmlElement {
  return {
    name: 'Groups',
    children: groups.map(({ name, roles, properties }) => ({
      name: 'Group',
      attributes: { name },
      children: [namesTag('Role', roles), propertiesTag(properties)],
    })),
  };
}

function userTag(user: StoredUser): XmlElement {
  const { firstLogin, lastLogin, lastPasswordChange } = user.history;
  // The roles of a remote user come from elsewhere at each login.
  const own =
    user.state === 'REMOTE'
      ? []
      : [namesTag('Group', user.groups), namesTag('Role', user.roles), propertiesTag(user.properties)];
  return {
    name: 'User',
    attributes: { userId: user.userId, username: user.username, password: user.passwordHash, salt: user.salt },
    children: [
      // Java needs a first name for all but system users.
      leaf('Firstname', user.firstname || (user.state === 'SYSTEM' ? undefined : user.username)),
      leaf('Lastname', user.lastname),
      leaf('State', user.state),
      leaf('Locale', user.locale),
      leaf('PasswordChangeRequested', user.passwordChangeRequested ? 'true' : undefined),
      ...own,
      unlessEmpty('History', [
        leaf('FirstLogin', firstLogin),
        leaf('LastLogin', lastLogin),
        leaf('LastPasswordChange', lastPasswordChange),
      ]),
    ],
  };
}

function namesTag(tag: string, names: readonly string[]): XmlElement | undefined {
  return unlessEmpty(
    `${tag}s`,
    names.map((name) => leaf(tag, name)),
  );
}

function propertiesTag(properties: Readonly<Record<string, string>>): XmlElement | undefined {
  return unlessEmpty(
    'Properties',
    Object.entries(properties).map(([name, value]) => ({ name: 'Property', attributes: { name, value } })),
  );
}

function unlessEmpty(name: string, children: (XmlElement | undefined)[]): XmlElement | undefined {
  return children.some(Boolean) ? { name, children } : undefined;
}

function leaf(name: string, text: string | undefined): XmlElement | undefined {
  return text ? { name, text } : undefined;
}

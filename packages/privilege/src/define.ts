import { toGroup, toRole, toUser, type GroupInit, type PrivilegeInit, type UserInit } from './definitions.js';
import type { PrivilegeModel } from './model.js';
import { AGENT_USER, SYSTEM_ACTION_PRIVILEGE } from './names.js';
import { hashPassword, parseHash } from './passwords.js';
import { DEFAULT_PRIVILEGE_SETTINGS, type PrivilegeSettings } from './settings.js';
import { assertStrongEnough } from './strength.js';

/** `true` allows everything, and a list allows what it names. */
export type PrivilegeShorthand = true | readonly string[] | Omit<PrivilegeInit, 'name'>;

/** Users and roles written in code. */
export interface PrivilegeDefinitions {
  readonly users: readonly (UserInit & {
    readonly password?: string | undefined;
    readonly passwordHash?: string | undefined;
  })[];
  /** By the role's name, then by the privilege's. */
  readonly roles?: Readonly<Record<string, Readonly<Record<string, PrivilegeShorthand>>>> | undefined;
  readonly groups?: readonly GroupInit[] | undefined;
}

/** Adds the system user `agent`, who may run every service and search, unless there is a user of that name. */
export async function definePrivileges(
  { users, roles = {}, groups = [] }: PrivilegeDefinitions,
  { hashing, passwordRules }: PrivilegeSettings = DEFAULT_PRIVILEGE_SETTINGS,
): Promise<PrivilegeModel> {
  if (!users.some((user) => user.username === AGENT_USER)) {
    users = [...users, { username: AGENT_USER, state: 'SYSTEM', roles: [AGENT_USER] }];
    roles = { [AGENT_USER]: { [SYSTEM_ACTION_PRIVILEGE]: true, Service: true, Search: true }, ...roles };
  }
  const stored = users.map(async ({ password, passwordHash, ...user }) => {
    parseHash({ passwordHash }, hashing);
    if (password !== undefined) assertStrongEnough(password, passwordRules);
    return {
      ...toUser(user),
      passwordHash: password === undefined ? passwordHash : await hashPassword(password, hashing),
    };
  });
  const expand = ([name, given]: [string, PrivilegeShorthand]): PrivilegeInit =>
    given === true ? { name, allAllowed: true } : Array.isArray(given) ? { name, allow: given } : { name, ...given };
  return {
    users: await Promise.all(stored),
    roles: Object.entries(roles).map(([name, privileges]) =>
      toRole({ name, privileges: Object.entries(privileges).map(expand) }),
    ),
    groups: groups.map(toGroup),
  };
}

import { randomUUID } from 'node:crypto';
import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { isXmlText } from '@strolch/xml';
import { USER_STATES, type Group, type Privilege, type Role, type User, type UserState } from './model.js';

/** All but the named fields may be left out. */
export type Defaulted<T, Required extends keyof T> = Pick<T, Required> & { readonly [K in keyof T]?: T[K] | undefined };

/** The state defaults to `ENABLED`. */
export type UserInit = Defaulted<Omit<User, 'history'>, 'username'>;
export type GroupInit = Defaulted<Group, 'name'>;
export type PrivilegeInit = Defaulted<Privilege, 'name'>;

export interface RoleInit {
  readonly name: string;
  readonly privileges?: readonly PrivilegeInit[] | undefined;
}

export function toUser(init: UserInit): User {
  const username = name(init.username, 'username');
  if (username.length < 2) throw new ValidationError('A username needs at least 2 characters.', { field: 'username' });
  return {
    userId: init.userId ? name(init.userId, 'userId') : randomUUID(),
    username,
    firstname: text(init.firstname ?? '', 'firstname'),
    lastname: text(init.lastname ?? '', 'lastname'),
    state: parseUserState(init.state ?? 'ENABLED'),
    locale: init.locale ? parseLocale(init.locale) : undefined,
    groups: names(init.groups, 'groups'),
    roles: names(init.roles, 'roles'),
    properties: properties(init.properties),
    passwordChangeRequested: init.passwordChangeRequested === true,
    history: {},
  };
}

export function toGroup(init: GroupInit): Group {
  return { name: name(init.name, 'name'), roles: names(init.roles, 'roles'), properties: properties(init.properties) };
}

export function toRole(init: RoleInit): Role {
  const privileges = (init.privileges ?? []).map((privilege) => {
    const own = name(privilege.name, 'privileges');
    return {
      name: own,
      policy: name(
        privilege.policy ?? (/^PrivilegeSetUser/.test(own) ? 'UserAccessPrivilege' : 'DefaultPrivilege'),
        'policy',
      ),
      allAllowed: privilege.allAllowed === true,
      allow: names(privilege.allow, 'allow'),
      deny: names(privilege.deny, 'deny'),
    };
  });
  return {
    name: name(init.name, 'name'),
    privileges: [...new Map(privileges.map((entry) => [entry.name, entry])).values()],
  };
}

export function parseUserState(state: string): UserState {
  const found = USER_STATES.find((known) => known === state);
  if (found) return found;
  const hint = didYouMean(String(state), USER_STATES) || ` Write one of ${USER_STATES.join(', ')}.`;
  throw new ValidationError(`${quote(state)} is not a state of a user.${hint}`, { field: 'state' });
}

/** Gives a language tag, also for Java's older `en_GB`. */
export function parseLocale(locale: string): string {
  try {
    return Intl.getCanonicalLocales(locale.trim().replaceAll('_', '-'))[0]!;
  } catch {
    throw new ValidationError(`${quote(locale)} is not a locale. Write it as in en or de-CH.`, { field: 'locale' });
  }
}

function text(value: unknown, field: string): string {
  if (typeof value === 'string' && value.length <= 10_000 && isXmlText(value)) return value.trim();
  const limits = 'text of at most 10,000 characters, without control characters';
  throw new ValidationError(`${field} must be ${limits}, not ${quote(value)}.`, { field });
}

function name(value: unknown, field: string): string {
  const trimmed = text(value, field);
  if (trimmed !== '' && trimmed.length <= 255) return trimmed;
  throw new ValidationError(`${field} must have 1 to 255 characters.`, { field });
}

function names(values: readonly string[] | undefined, field: string): string[] {
  if (values !== undefined && !Array.isArray(values)) throw new ValidationError(`${field} must be a list.`, { field });
  return [...new Set((values ?? []).map((value: unknown) => name(value, field)))];
}

function properties(given: Readonly<Record<string, string>> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(given).map(([key, value]) => [name(key, 'properties'), text(value, key)]));
}

import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { Grant, unite } from './grant.js';
import type { Group, Privilege, PrivilegeModel, Role, StoredUser } from './model.js';
import { canonicalName } from './names.js';
import type { Principal, PrivilegePolicy } from './policies.js';
import type { PrivilegeSettings } from './settings.js';

/** What a user's own roles and those of their groups add up to. */
export interface Access extends Principal {
  readonly user: StoredUser;
  /** By our name, and by each name that a role gives it. */
  readonly grants: ReadonlyMap<string, Grant>;
  readonly privileges: readonly Privilege[];
}

type Rights = Pick<Access, 'roles' | 'grants' | 'privileges'>;

/** Each hint compares a name with all that exist. */
const MOST_HINTS = 20;

/** An index of one state of the model. */
export class Directory {
  readonly roles: ReadonlyMap<string, Role>;
  readonly groups: ReadonlyMap<string, Group>;
  readonly #users: ReadonlyMap<string, StoredUser>;
  readonly #access = new WeakMap<StoredUser, Access>();
  /** Shared by the users who have the same roles and groups. */
  readonly #rights = new Map<string, Rights>();

  constructor(
    readonly model: PrivilegeModel,
    private readonly settings: PrivilegeSettings,
  ) {
    this.roles = new Map(model.roles.map((role) => [role.name, role]));
    this.groups = new Map(model.groups.map((group) => [group.name, group]));
    this.#users = new Map(model.users.map((user) => [this.#key(user.username), user]));
  }

  user(username: string): StoredUser | undefined {
    return this.#users.get(this.#key(username));
  }

  accessOf(user: StoredUser): Access {
    let access = this.#access.get(user);
    if (!access) this.#access.set(user, (access = this.#merge(user)));
    return access;
  }

  /** For display: what these roles add up to. */
  privilegesOf(roles: readonly string[]): Privilege[] {
    return unite(roles.toSorted().flatMap((name) => this.roles.get(name)?.privileges ?? []));
  }

  /** Throws what no user could log in with: an unknown policy, or under STRICT a conflict or an unknown role. */
  verify(): this {
    for (const role of this.model.roles) for (const privilege of role.privileges) this.#policyOf(privilege, role.name);
    if (this.settings.conflictResolution === 'STRICT') for (const user of this.model.users) this.accessOf(user);
    return this;
  }

  /** The roles and groups that are assigned but do not exist, and so give nothing. */
  danglingNames(): string[] {
    let hints = MOST_HINTS;
    const missing = (
      holder: string,
      kind: string,
      names: readonly string[],
      known: ReadonlyMap<string, unknown>,
    ): string[] =>
      names
        .filter((name) => !known.has(name))
        .map((name) => {
          const hint = hints-- > 0 ? didYouMean(name, known.keys()) : '';
          return `${holder} has the ${kind} ${quote(name)}, which does not exist.${hint}`;
        });
    return [
      ...this.model.users.flatMap(({ username, roles, groups }) => [
        ...missing(`The user ${quote(username)}`, 'role', roles, this.roles),
        ...missing(`The user ${quote(username)}`, 'group', groups, this.groups),
      ]),
      ...this.model.groups.flatMap(({ name, roles }) => missing(`The group ${quote(name)}`, 'role', roles, this.roles)),
    ];
  }

  #merge(user: StoredUser): Access {
    const groups = user.groups.toSorted().flatMap((name) => this.groups.get(name) ?? []);
    const assignment = JSON.stringify([user.roles, user.groups]);
    let rights = this.#rights.get(assignment);
    if (!rights) this.#rights.set(assignment, (rights = this.#rightsOf(user, groups)));
    const properties = [user, ...groups].flatMap((holder) => Object.entries(holder.properties));
    return { ...rights, user, username: user.username, properties: Object.freeze(Object.fromEntries(properties)) };
  }

  #rightsOf(user: StoredUser, groups: readonly Group[]): Rights {
    const assigned = [...new Set([...user.roles, ...groups.flatMap((group) => group.roles)])];
    const strict = this.settings.conflictResolution === 'STRICT';
    const grants = new Map<string, Grant>();
    const held = new Set<string>();

    for (const name of assigned.toSorted()) {
      const role = this.roles.get(name);
      if (!role && strict)
        throw new ValidationError(`The user ${quote(user.username)} has the unknown role ${quote(name)}.`);
      for (const privilege of role?.privileges ?? []) {
        if (strict && held.has(privilege.name)) {
          throw new ValidationError(
            `The user ${quote(user.username)} has the privilege ${privilege.name} from ${quote(name)} and from another ` +
              'role. Remove one, or set privilegeConflictResolution to MERGE.',
          );
        }
        held.add(privilege.name);
        const canonical = canonicalName(privilege.name);
        const grant = grants.get(canonical) ?? new Grant(this.#policyOf(privilege, name));
        grant.add(privilege);
        grants.set(canonical, grant).set(privilege.name, grant);
      }
    }
    return {
      roles: Object.freeze(assigned.filter((name) => this.roles.has(name))),
      grants,
      privileges: this.privilegesOf(assigned),
    };
  }

  #policyOf({ name, policy }: Privilege, role: string): PrivilegePolicy {
    const { policies } = this.settings;
    const found = policies.get(policy);
    if (found) return found;
    throw new ValidationError(
      `The privilege ${name} of the role ${quote(role)} has the unknown policy ${quote(policy)}.${didYouMean(policy, policies.keys())}`,
      { field: 'policy' },
    );
  }

  #key(username: string): string {
    return this.settings.caseInsensitiveUsername ? username.toLowerCase() : username;
  }
}

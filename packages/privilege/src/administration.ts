import { AlreadyExistsError, quote } from '@strolch/errors';
import type { Certificate } from './certificate.js';
import {
  parseLocale,
  parseUserState,
  toGroup,
  toRole,
  toUser,
  type GroupInit,
  type RoleInit,
  type UserInit,
} from './definitions.js';
import { Directory, type Access } from './directory.js';
import { assertMayAssign } from './guards/assignment.js';
import { assertNoLockOut } from './guards/lock-out.js';
import { assertColleague, assertWithinOrganisation } from './guards/organisation.js';
import { amended, assertMayHavePassword, existing, put, stillAssigned } from './model-changes.js';
import { toPublicUser, withUser } from './model.js';
import type {
  Group,
  Privilege,
  PrivilegeModel,
  PrivilegeStore,
  PublicUser,
  Role,
  StoredUser,
  User,
  UserState,
} from './model.js';
import { hashPassword } from './passwords.js';
import type { SessionRecord } from './session-store.js';
import type { SessionContext } from './session-context.js';
import type { Session } from './session.js';
import type { Sessions } from './sessions.js';
import { assertStrongEnough } from './strength.js';

export type SessionInfo = Omit<SessionRecord, 'tokenHash'> & Pick<User, 'firstname' | 'lastname' | 'roles'>;

/** Reads and changes users, roles, groups and sessions. Each call checks its privilege, and is saved when it returns. */
export class Administration {
  /** @internal */
  constructor(
    private readonly context: SessionContext,
    private readonly store: PrivilegeStore,
    private readonly sessions: Sessions,
    private readonly sessionOf: (certificate: Certificate) => Session,
  ) {}

  /** Those that the caller may see. */
  getUsers(caller: Certificate): PublicUser[] {
    this.#assert(caller, 'PrivilegeGetUser');
    const { directory } = this.context;
    const visible = (user: StoredUser): boolean =>
      caller.isAllowed('PrivilegeGetUser', user.username, directory.accessOf(user));
    return directory.model.users.filter(visible).map(toPublicUser);
  }

  getUser(caller: Certificate, username: string): PublicUser {
    return toPublicUser(this.#user(caller, 'PrivilegeGetUser', username));
  }

  /** Merged over all the user's roles. */
  getUserPrivileges(caller: Certificate, username: string): readonly Privilege[] {
    this.#assert(caller, 'PrivilegeGetUserPrivileges');
    return structuredClone(
      this.context.directory.accessOf(this.#user(caller, 'PrivilegeGetUser', username)).privileges,
    );
  }

  async addUser(caller: Certificate, init: UserInit, password?: string): Promise<PublicUser> {
    this.#assert(caller, 'PrivilegeAddUser');
    const user = toUser(init);
    if (password !== undefined) assertMayHavePassword(user);
    const passwordHash = password === undefined ? undefined : await this.#hash(password);
    await this.#change(caller, (directory) => {
      const { roles, properties } = directory.accessOf(user);
      this.#assert(caller, 'PrivilegeAddUser', user.username, { ...user, roles, properties });
      if (directory.user(user.username))
        throw new AlreadyExistsError(`The user ${quote(user.username)} already exists.`);
      assertMayAssign(caller, directory, user);
      return { users: [...directory.model.users, { ...user, passwordHash }] };
    });
    return toPublicUser({ ...user, passwordHash });
  }

  /** Replaces what is given, but never the id, the password or the history. */
  async updateUser(caller: Certificate, init: UserInit): Promise<PublicUser> {
    return this.#changeUser(caller, 'PrivilegeModifyUser', init.username, (old, directory) => {
      const user = amended(old, init);
      this.#assert(caller, 'PrivilegeModifyUser', user.username, directory.accessOf(user));
      if (user.state !== old.state) this.#assert(caller, 'PrivilegeSetUserState', user.state, directory.accessOf(old));
      assertMayAssign(caller, directory, user, old);
      return user;
    });
  }

  async removeUser(caller: Certificate, username: string): Promise<void> {
    let user = this.#user(caller, 'PrivilegeRemoveUser', username);
    await this.#change(caller, (directory) => {
      user = this.#user(caller, 'PrivilegeRemoveUser', username, { directory });
      return { users: directory.model.users.filter((other) => other !== user) };
    });
    await this.sessions.endWhere((session) => session.username === user.username);
  }

  async setUserState(caller: Certificate, username: string, state: UserState): Promise<PublicUser> {
    const change = (user: StoredUser): StoredUser => ({ ...user, state: parseUserState(state) });
    return this.#changeUser(caller, 'PrivilegeSetUserState', username, change, state);
  }

  async setUserLocale(caller: Certificate, username: string, locale: string): Promise<PublicUser> {
    return this.#changeUser(caller, 'PrivilegeSetUserLocale', username, (user) => ({
      ...user,
      locale: parseLocale(locale),
    }));
  }

  /** Ends the user's sessions. Without a password, the user can no longer log in. */
  async setUserPassword(caller: Certificate, username: string, password: string | undefined): Promise<void> {
    assertMayHavePassword(this.#user(caller, 'PrivilegeSetUserPassword', username));
    const passwordHash = password === undefined ? undefined : await this.#hash(password);
    const lastPasswordChange = new Date(this.context.now()).toISOString();
    const changed = await this.#changeUser(caller, 'PrivilegeSetUserPassword', username, (user) => ({
      ...user,
      passwordHash,
      salt: undefined,
      passwordChangeRequested: false,
      history: { ...user.history, lastPasswordChange },
    }));
    await this.sessions.endWhere((session) => session.username === changed.username);
  }

  /** The user's next login can do nothing but set a new password. */
  async requirePasswordChange(caller: Certificate, username: string): Promise<void> {
    this.#assert(caller, 'RequirePasswordChange');
    await this.#change(caller, (directory) => {
      assertColleague(this.sessionOf(caller).access, 'RequirePasswordChange', this.#principal(username, directory));
      const user = existing(directory.user(username), 'user', username);
      return withUser(directory.model, user.username, (old) => ({ ...old, passwordChangeRequested: true }));
    });
  }

  getRoles(caller: Certificate): Role[] {
    return this.#visible(caller, 'PrivilegeGetRole', this.context.directory.model.roles);
  }

  getRole(caller: Certificate, name: string): Role {
    this.#assert(caller, 'PrivilegeGetRole', name);
    return structuredClone(existing(this.context.directory.roles.get(name), 'role', name));
  }

  async addRole(caller: Certificate, init: RoleInit): Promise<Role> {
    return this.#putRole(caller, 'Add', init);
  }

  async updateRole(caller: Certificate, init: RoleInit): Promise<Role> {
    return this.#putRole(caller, 'Modify', init);
  }

  async removeRole(caller: Certificate, name: string): Promise<Role> {
    this.#assert(caller, 'PrivilegeRemoveRole', name);
    let removed!: Role;
    await this.#change(caller, ({ model, roles }) => {
      removed = existing(roles.get(name), 'role', name);
      if ([...model.users, ...model.groups].some((holder) => holder.roles.includes(name)))
        throw stillAssigned('role', name);
      return { roles: model.roles.filter((role) => role.name !== name) };
    });
    return structuredClone(removed);
  }

  getGroups(caller: Certificate): Group[] {
    return this.#visible(caller, 'PrivilegeGetGroup', this.context.directory.model.groups);
  }

  getGroup(caller: Certificate, name: string): Group {
    this.#assert(caller, 'PrivilegeGetGroup', name);
    return structuredClone(existing(this.context.directory.groups.get(name), 'group', name));
  }

  /** Merged over all the group's roles. */
  getGroupPrivileges(caller: Certificate, name: string): readonly Privilege[] {
    this.#assert(caller, 'PrivilegeGetGroupPrivileges');
    return structuredClone(this.context.directory.privilegesOf(this.getGroup(caller, name).roles));
  }

  async addGroup(caller: Certificate, init: GroupInit): Promise<Group> {
    return this.#putGroup(caller, 'Add', init);
  }

  async updateGroup(caller: Certificate, init: GroupInit): Promise<Group> {
    return this.#putGroup(caller, 'Modify', init);
  }

  async removeGroup(caller: Certificate, name: string): Promise<Group> {
    this.#assert(caller, 'PrivilegeRemoveGroup', name);
    let removed!: Group;
    await this.#change(caller, ({ model, groups }) => {
      removed = existing(groups.get(name), 'group', name);
      if (model.users.some((user) => user.groups.includes(name))) throw stillAssigned('group', name);
      return { groups: model.groups.filter((group) => group.name !== name) };
    });
    return structuredClone(removed);
  }

  /** The class of each policy that a privilege can name. */
  getPolicies(caller: Certificate): Record<string, string> {
    this.#assert(caller, 'PrivilegeAction', 'GetPolicies');
    const { policies, policyClasses } = this.context.settings;
    return { ...Object.fromEntries([...policies.keys()].map((name) => [name, name])), ...policyClasses };
  }

  /** Those that the caller may see. */
  getSessions(caller: Certificate): SessionInfo[] {
    this.#assert(caller, 'GetSession');
    return this.sessions
      .list()
      .filter(({ username }) => caller.isAllowed('GetSession', username, this.#principal(username)))
      .flatMap(({ sessionId, username, usage, source, keepAlive, locale, loginTime, lastAccess }) => {
        const access = this.#principal(username);
        if (!access) return [];
        const { user, roles } = access;
        return {
          ...{ sessionId, username, usage, source, keepAlive, loginTime, lastAccess },
          ...{ firstname: user.firstname, lastname: user.lastname, roles },
          locale: locale ?? user.locale ?? this.context.settings.defaultLocale,
        };
      });
  }

  async invalidateSession(caller: Certificate, sessionId: string): Promise<void> {
    this.#assert(caller, 'InvalidateSession');
    const { username } = existing(
      this.sessions.list().find((session) => session.sessionId === sessionId),
      'session',
      sessionId,
    );
    this.#assert(caller, 'InvalidateSession', username, this.#principal(username));
    await this.sessions.endWhere((session) => session.sessionId === sessionId);
  }

  /** For the caller's own session only. */
  async setSessionLocale(caller: Certificate, locale: string): Promise<void> {
    const session = this.sessionOf(caller);
    session.validate();
    await session.store.amend(session.record.tokenHash, { locale: parseLocale(locale) });
  }

  #assert(caller: Certificate, privilege: string, value?: string, subject?: unknown): void {
    // Refuses a certificate that is forged or another manager's.
    this.sessionOf(caller);
    caller.assertAllowed(privilege, value, subject);
  }

  #principal(username: string, directory = this.context.directory): Access | undefined {
    const user = directory.user(username);
    return user && directory.accessOf(user);
  }

  /** The privilege is checked first, so that a caller without it does not learn who exists. */
  #user(
    caller: Certificate,
    privilege: string,
    username: string,
    { value, directory = this.context.directory }: { value?: string | undefined; directory?: Directory } = {},
  ): StoredUser {
    const user = directory.user(username);
    this.#assert(caller, privilege, value ?? user?.username ?? username, this.#principal(username, directory));
    return existing(user, 'user', username);
  }

  #visible<T extends Role | Group>(caller: Certificate, privilege: string, all: readonly T[]): T[] {
    this.#assert(caller, privilege);
    return structuredClone(all.filter(({ name }) => caller.isAllowed(privilege, name)));
  }

  async #changeUser(
    caller: Certificate,
    privilege: string,
    username: string,
    change: (user: StoredUser, directory: Directory) => StoredUser,
    value?: string,
  ): Promise<PublicUser> {
    let before = this.#user(caller, privilege, username, { value });
    let after = before;
    await this.#change(caller, (directory) => {
      // Again, since another change may have come first.
      before = this.#user(caller, privilege, username, { value, directory });
      after = change(before, directory);
      // A code may have gone to an address that is no longer the user's.
      return withUser(directory.model, after.username, () => ({ ...after, resetCode: undefined }));
    });
    if (after.state !== before.state) await this.sessions.endWhere((session) => session.username === before.username);
    return toPublicUser(after);
  }

  async #putRole(caller: Certificate, verb: 'Add' | 'Modify', init: RoleInit): Promise<Role> {
    this.#assert(caller, `Privilege${verb}Role`);
    const role = toRole(init);
    this.#assert(caller, `Privilege${verb}Role`, role.name);
    await this.#change(caller, ({ model }) => ({ roles: put(model.roles, role, verb, 'role') }));
    return structuredClone(role);
  }

  async #putGroup(caller: Certificate, verb: 'Add' | 'Modify', init: GroupInit): Promise<Group> {
    this.#assert(caller, `Privilege${verb}Group`);
    const group = toGroup(init);
    this.#assert(caller, `Privilege${verb}Group`, group.name);
    await this.#change(caller, (directory) => {
      assertMayAssign(caller, directory, group, directory.groups.get(group.name));
      return { groups: put(directory.model.groups, group, verb, 'group') };
    });
    return structuredClone(group);
  }

  /** Every change passes here, and is judged by the state that it leads to. */
  async #change(caller: Certificate, change: (directory: Directory) => Partial<PrivilegeModel>): Promise<void> {
    const { settings } = this.context;
    await this.store.update((model) => {
      const before = new Directory(model, settings);
      const after = new Directory({ ...model, ...change(before) }, settings).verify();
      const { access } = this.sessionOf(caller);
      assertWithinOrganisation(access, before, after);
      assertNoLockOut(access, before, after);
      return after.model;
    });
  }

  async #hash(password: string): Promise<string> {
    assertStrongEnough(password, this.context.settings.passwordRules);
    return hashPassword(password, this.context.settings.hashing);
  }
}

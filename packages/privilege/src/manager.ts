import {
  AccessDeniedError,
  AuthenticationError,
  ConfigurationError,
  quote,
  type WarningListener,
} from '@strolch/errors';
import { Administration } from './administration.js';
import { Certificate } from './certificate.js';
import { toUser, type UserInit } from './definitions.js';
import { Directory } from './directory.js';
import { toPublicUser, withUser, type PrivilegeStore, type PublicUser, type StoredUser, type User } from './model.js';
import { AGENT_USER, JAVA_RUN_AS_ACTIONS, RUN_AS_ACTION, SYSTEM_ACTION_PRIVILEGE } from './names.js';
import { RESET_CODE_MINUTES, ResetCodes } from './password-resets.js';
import { hashPassword, needsRehash, verifyPassword } from './passwords.js';
import { SessionContext } from './session-context.js';
import { MemorySessionStore, type SessionStore } from './session-store.js';
import { notLoggedIn, type Session } from './session.js';
import { Sessions } from './sessions.js';
import { DEFAULT_PRIVILEGE_SETTINGS, type PrivilegeSettings } from './settings.js';
import { LoginThrottle } from './throttle.js';

export interface PrivilegeManagerOptions {
  readonly store: PrivilegeStore;
  /** Defaults to memory. */
  readonly sessionStore?: SessionStore | undefined;
  readonly settings?: Partial<PrivilegeSettings> | undefined;
  /** The clock, in epoch milliseconds. */
  readonly now?: (() => number) | undefined;
  readonly onWarning?: WarningListener | undefined;
}

export interface LoginOptions {
  /** The client's address. Failed logins are counted by it. */
  readonly source?: string | undefined;
  /** Asks for a session that can be refreshed. Granted only under `allowSessionRefresh`. */
  readonly keepAlive?: boolean | undefined;
  /** Asks for a certificate that serves one request; end it with `invalidate`. */
  readonly single?: boolean | undefined;
}

export interface PasswordReset {
  /** With the properties of their groups. */
  readonly user: User;
  readonly code: string;
  readonly validMinutes: number;
}

const LONGEST_PASSWORD = 1024;

/** Logs users in and out, and vouches for their certificates. */
export class PrivilegeManager {
  readonly settings: PrivilegeSettings;
  /** Users, roles, groups and the sessions of others. */
  readonly admin: Administration;
  readonly #context: SessionContext;
  readonly #sessions: Sessions;
  readonly #sessionStore: SessionStore;
  readonly #store: PrivilegeStore;
  readonly #throttle: LoginThrottle;
  readonly #resetCodes: ResetCodes;

  constructor({
    store,
    sessionStore = new MemorySessionStore(),
    now = Date.now,
    onWarning,
    ...rest
  }: PrivilegeManagerOptions) {
    const settings = (this.settings = { ...DEFAULT_PRIVILEGE_SETTINGS, ...rest.settings });
    this.#context = new SessionContext(settings, store, now, onWarning);
    for (const message of this.#context.directory.danglingNames()) onWarning?.({ message });
    this.#store = store;
    this.#sessionStore = sessionStore;
    this.#sessions = new Sessions(this.#context, sessionStore);
    this.#throttle = new LoginThrottle(now);
    this.#resetCodes = new ResetCodes(store, now);
    this.admin = new Administration(this.#context, store, this.#sessions, (certificate) =>
      this.#sessionOf(certificate),
    );
  }

  /** Every refusal has the same message and takes the same time, whatever its cause. */
  async authenticate(username: string, password: string, options: LoginOptions = {}): Promise<Certificate> {
    const { source = 'unknown', single = false } = options;
    const refusal = (): Error => new AuthenticationError('The username or the password is wrong.');
    if (typeof username !== 'string' || typeof password !== 'string' || password.length > LONGEST_PASSWORD)
      throw refusal();

    await this.#store.refresh?.();
    let user = this.#loginUser(username);
    const verify = (): Promise<boolean> => verifyPassword(password, user, this.settings.hashing);
    if (!(await this.#throttle.attempt(username, source, verify)) || !user) throw refusal();
    const { passwordHash } = user;
    const upgraded = single ? undefined : await this.#recordLogin(user, password);

    // The user may have been disabled or given a new password while this one was checked.
    user = this.#loginUser(username);
    const unchanged = user && (user.passwordHash === passwordHash || user.passwordHash === upgraded);
    if (!user || !(unchanged || (await verify()))) throw refusal();
    if (user.passwordChangeRequested && single) {
      throw new AccessDeniedError(`The user ${user.username} must set a new password first.`);
    }
    const usage = single ? 'single' : user.passwordChangeRequested ? 'set-password' : 'any';
    const keepAlive = options.keepAlive === true && usage === 'any' && this.settings.allowSessionRefresh;
    return this.#sessions.open(user, { usage, source, keepAlive });
  }

  /** Throws unless this manager issued the certificate, and its session is alive and not limited to a new password. */
  validate(certificate: Certificate): void {
    this.#sessionOf(certificate).validate(false, Certificate.isPassive(certificate));
  }

  /** The certificate of the session that a client's token stands for. */
  async resolveToken(token: string, source = 'unknown'): Promise<Certificate> {
    let login = this.#sessions.find(token);
    if (!login && this.#sessionStore.refresh && /^[\da-f]{64}$/.test(token)) {
      await Promise.all([this.#store.refresh?.(), this.#sessionStore.refresh()]);
      login = this.#sessions.find(token);
    }
    if (!login) throw notLoggedIn();
    if (this.#hasMoved(login.session, source)) await this.invalidate(login.certificate);
    login.session.validate(true);
    return login.certificate;
  }

  /** @internal */
  _resolveKnownToken(token: string, source = 'unknown', passive = false): Certificate | undefined {
    const login = this.#sessions.find(token);
    if (!login || this.#hasMoved(login.session, source)) return undefined;
    login.session.validate(true, passive);
    return passive ? new Certificate(login.session, true) : login.certificate;
  }

  /** Swaps a keep-alive session for a new one. */
  async refresh(certificate: Certificate): Promise<Certificate> {
    const session = this.#sessionOf(certificate);
    session.validate();
    const { usage, source, keepAlive, locale } = session.record;
    if (!keepAlive) throw new AuthenticationError('Only a keep-alive session can be refreshed.');
    const { user } = session.access;
    await this.invalidate(certificate);
    return this.#sessions.open(user, { usage, source, keepAlive, locale });
  }

  /** Logs out. */
  async invalidate(certificate: Certificate): Promise<void> {
    const { store, record } = this.#sessionOf(certificate);
    await store.remove([record.tokenHash]);
  }

  /** Runs work as a system user. The certificate is valid until the work ends. */
  async runAs<T>(username: string, work: (certificate: Certificate) => T | Promise<T>): Promise<T> {
    const user = this.#context.directory.user(username);
    if (user?.state !== 'SYSTEM') {
      throw new ConfigurationError(
        `There is no system user ${quote(username)}. Add one with the state SYSTEM and a role.`,
      );
    }
    const certificate = await this.#sessions.open(user, { usage: 'any', source: 'internal', keepAlive: false });
    try {
      certificate.assertAllowed(SYSTEM_ACTION_PRIVILEGE, [RUN_AS_ACTION, ...JAVA_RUN_AS_ACTIONS]);
      return await work(certificate);
    } finally {
      await this.invalidate(certificate);
    }
  }

  /** Runs work as the system user `agent`. */
  runAsAgent<T>(work: (certificate: Certificate) => T | Promise<T>): Promise<T> {
    return this.runAs(AGENT_USER, work);
  }

  /**
   * A code for `redeemResetCode`, and the user to whom it must be delivered. Undefined if no such user could log in, or
   * if they got one a moment ago. It checks no privilege: no part of the answer may reach the one who asked.
   */
  async issueResetCode(username: string): Promise<PasswordReset | undefined> {
    const user = this.settings.allowPasswordReset ? await this.findLoginUser(username) : undefined;
    const code = user && (await this.#resetCodes.issue(user.username));
    return user && code ? { user, code, validMinutes: RESET_CODE_MINUTES } : undefined;
  }

  /** Gives a session that can only set the user's password. Wrong codes are throttled like wrong passwords. */
  async redeemResetCode(username: string, code: string, source = 'unknown'): Promise<Certificate> {
    const proven = await this.#throttle.attempt(username, source, async () => {
      const user = await this.findLoginUser(username);
      // The same steps whether or not there is such a user.
      return this.#resetCodes.redeem(user?.username ?? '', code);
    });
    const user = this.#loginUser(username);
    if (!proven || !user) throw new AuthenticationError('The username or the code is wrong, or the code has expired.');
    return this.#sessions.open(user, { usage: 'set-password', source, keepAlive: false });
  }

  /** The user of that name, if they may log in. It checks no privilege: the answer must not reach a client. */
  async findLoginUser(username: string): Promise<PublicUser | undefined> {
    await this.#store.refresh?.();
    const user = this.#loginUser(username);
    return user && { ...toPublicUser(user), properties: this.#context.directory.accessOf(user).properties };
  }

  /** Logs in a user whom another system vouches for, and keeps them in the state `REMOTE`. A local user is never replaced. */
  async authenticateRemote(
    init: UserInit,
    { source = 'unknown', keepAlive = false }: LoginOptions = {},
  ): Promise<Certificate> {
    const remote = toUser({ ...init, state: 'REMOTE' });
    await this.#store.update((model) => {
      const old = new Directory(model, this.settings).user(remote.username);
      if (old && old.state !== 'REMOTE')
        throw new AccessDeniedError(`${remote.username} is a local user, and must log in with a password.`);
      const user = old ? { ...remote, userId: old.userId, username: old.username } : remote;
      return new Directory(
        { ...model, users: [...model.users.filter((other) => other !== old), user] },
        this.settings,
      ).verify().model;
    }, true);
    const user = this.#context.directory.user(remote.username)!;
    keepAlive &&= this.settings.allowSessionRefresh;
    return this.#sessions.open(user, { usage: 'any', source, keepAlive });
  }

  /** Frees the memory of expired sessions. Call it now and then. */
  sweep(): Promise<void> {
    return this.#sessions.sweep();
  }

  #sessionOf(certificate: Certificate): Session {
    const session = Certificate.sessionOf(certificate);
    if (session?.context === this.#context) return session;
    throw new AuthenticationError('This is not a certificate that this agent has issued. Log in first.');
  }

  #hasMoved({ record }: Session, source: string): boolean {
    return this.settings.disallowSourceChange && record.source !== source;
  }

  #loginUser(username: string): StoredUser | undefined {
    const { directory } = this.#context;
    const user = directory.user(username);
    return user?.state === 'ENABLED' && directory.accessOf(user).roles.length > 0 ? user : undefined;
  }

  /** Gives the stronger hash, if the password needed one. A store that cannot be written does not stop a login. */
  async #recordLogin({ username, passwordHash, salt }: StoredUser, password: string): Promise<string | undefined> {
    const { hashing } = this.settings;
    const upgraded = needsRehash({ passwordHash, salt }, hashing) ? await hashPassword(password, hashing) : undefined;
    const time = new Date(this.#context.now()).toISOString();
    const change = (user: StoredUser): StoredUser => ({
      ...user,
      ...(upgraded && user.passwordHash === passwordHash && { passwordHash: upgraded, salt: undefined }),
      history: { ...user.history, firstLogin: user.history.firstLogin ?? time, lastLogin: time },
    });
    await this.#store
      .update((model) => withUser(model, username, change), true)
      .catch((error: unknown) => this.#context.report(error));
    return upgraded;
  }
}

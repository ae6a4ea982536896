import { AccessDeniedError, AuthenticationError } from '@strolch/errors';
import type { Access, Directory } from './directory.js';
import type { StoredUser } from './model.js';
import type { SessionContext } from './session-context.js';
import type { SessionRecord, SessionStore } from './session-store.js';
import type { PrivilegeSettings } from './settings.js';

export const MINUTE = 60_000;
const RESTRICTED_SESSION_MILLIS = 60 * MINUTE;

/** A session that has been opened or presented in this process. */
export class Session {
  lastAccess: number;
  #access: Access;
  #directory: Directory;
  #lastSaved: number;
  #ended = false;

  constructor(
    readonly context: SessionContext,
    readonly store: SessionStore,
    public record: SessionRecord,
    readonly token: string,
    user: StoredUser,
    private readonly system = false,
  ) {
    this.lastAccess = this.#lastSaved = record.lastAccess;
    this.#directory = context.directory;
    this.#access = this.#directory.accessOf(user);
  }

  /** The last that the user had, once they are gone. */
  get access(): Access {
    this.#followDirectory();
    return this.#access;
  }

  get locale(): string {
    const own = (this.store.get(this.record.tokenHash) ?? this.record).locale;
    return own ?? this.access.user.locale ?? this.context.settings.defaultLocale;
  }

  /** Throws unless the session is alive and unrestricted. Unless `passive`, it counts as a use of the session. */
  validate(evenIfRestricted = false, passive = false): void {
    const now = this.context.now();
    if (!this.isAlive(now)) throw notLoggedIn();
    if (this.record.usage === 'set-password' && !evenIfRestricted) {
      throw new AccessDeniedError(`The user ${this.record.username} must set a new password first.`);
    }
    if (passive) return;
    this.lastAccess = now;
    // A store hears of use only now and then; after a restart or on another agent, a session may end that much early.
    if (now - this.#lastSaved < Math.min(MINUTE, (this.context.settings.sessionTtlMinutes * MINUTE) / 10)) return;
    this.#lastSaved = now;
    this.store.amend(this.record.tokenHash, { lastAccess: now }).catch((error: unknown) => this.context.report(error));
  }

  isAlive(now: number): boolean {
    this.#followDirectory();
    const record = this.#ended ? undefined : this.store.get(this.record.tokenHash);
    if (!record) return false;
    this.record = record;
    return this.system || now < expiryOf(record, this.lastAccess, this.context.settings);
  }

  #followDirectory(): void {
    const { directory } = this.context;
    if (directory === this.#directory) return;
    this.#directory = directory;
    const user = directory.user(this.record.username);
    if (user && (this.system ? user.state === 'SYSTEM' : mayHoldSession(user))) this.#access = directory.accessOf(user);
    else this.#ended = true;
  }
}

export function notLoggedIn(): AuthenticationError {
  return new AuthenticationError('The session is unknown or has ended. Log in again.');
}

export function mayHoldSession({ state }: StoredUser): boolean {
  return state === 'ENABLED' || state === 'REMOTE';
}

export function expiryOf(record: SessionRecord, usedHere: number, settings: PrivilegeSettings): number {
  if (record.usage !== 'any') return record.loginTime + RESTRICTED_SESSION_MILLIS;
  if (record.keepAlive) return record.loginTime + settings.maxKeepAliveMinutes * MINUTE;
  return Math.max(record.lastAccess, usedHere) + settings.sessionTtlMinutes * MINUTE;
}

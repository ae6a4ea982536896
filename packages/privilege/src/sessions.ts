import { hash, randomBytes, randomUUID } from 'node:crypto';
import { AccessDeniedError, AuthenticationError } from '@strolch/errors';
import { Certificate } from './certificate.js';
import type { Access, Directory } from './directory.js';
import type { StoredUser } from './model.js';
import type { SessionContext } from './session-context.js';
import { MemorySessionStore, type SessionRecord, type SessionStore } from './session-store.js';
import type { PrivilegeSettings } from './settings.js';

const MINUTE = 60_000;
const RESTRICTED_SESSION_MILLIS = 60 * MINUTE;

export type SessionOptions = Pick<SessionRecord, 'usage' | 'source' | 'keepAlive' | 'locale'>;

/** A session that has been opened or presented in this process. */
export class Session {
  readonly certificate: Certificate = new Certificate(this);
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

  /** Throws unless the session is alive and unrestricted, and counts as a use of it. */
  validate(evenIfRestricted = false): void {
    const now = this.context.now();
    if (!this.isAlive(now)) throw notLoggedIn();
    if (this.record.usage === 'set-password' && !evenIfRestricted) {
      throw new AccessDeniedError(`The user ${this.record.username} must set a new password first.`);
    }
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

/** Opens, finds and ends sessions. */
export class Sessions {
  /** By the hash of the token, as the store has it. */
  readonly #known = new Map<string, Session>();
  /** The same by the token, which spares each request the hashing. A Map compares text only after a seeded hash. */
  readonly #byToken = new Map<string, Session>();
  /** For the sessions of one request or one system action, which no other process needs to see. */
  readonly #brief = new MemorySessionStore();

  constructor(
    private readonly context: SessionContext,
    private readonly store: SessionStore,
  ) {}

  async open(user: StoredUser, options: SessionOptions): Promise<Session> {
    const token = randomBytes(32).toString('hex');
    const now = this.context.now();
    const { username } = user;
    const record = {
      ...options,
      sessionId: randomUUID(),
      tokenHash: hashOf(token),
      username,
      loginTime: now,
      lastAccess: now,
    };
    const system = user.state === 'SYSTEM';
    const store = system || options.usage === 'single' ? this.#brief : this.store;
    const session = new Session(this.context, store, record, token, user, system);
    await store.add(record);
    if (store === this.store) this.#remember(session);
    return session;
  }

  /** The live session of a token that this process already knows of. */
  find(token: string): Session | undefined {
    let session = this.#byToken.get(token);
    if (!session) {
      const record = this.store.get(hashOf(token));
      const user = record && this.context.directory.user(record.username);
      if (!user || !mayHoldSession(user)) return undefined;
      this.#remember((session = new Session(this.context, this.store, record, token, user)));
    }
    return session.isAlive(this.context.now()) ? session : undefined;
  }

  /** The live sessions of all users, with their latest use. */
  list(): SessionRecord[] {
    const now = this.context.now();
    return this.store
      .list()
      .map((record) => ({
        ...record,
        lastAccess: Math.max(record.lastAccess, this.#known.get(record.tokenHash)?.lastAccess ?? 0),
      }))
      .filter((record) => now < expiryOf(record, 0, this.context.settings));
  }

  async endWhere(matches: (record: SessionRecord) => boolean): Promise<void> {
    await this.store.refresh?.();
    const hashes = this.store
      .list()
      .filter(matches)
      .map((record) => record.tokenHash);
    if (hashes.length > 0) await this.store.remove(hashes);
  }

  /** Forgets the sessions that have expired. They are refused from the moment they expire, swept or not. */
  async sweep(): Promise<void> {
    const now = this.context.now();
    const { settings } = this.context;
    // The grace covers use on another agent that the store has not heard of yet.
    const isOver = (record: SessionRecord): boolean => now > expiryOf(record, 0, settings) + 2 * MINUTE;
    await this.endWhere(isOver);
    const abandoned = this.#brief.list().filter((record) => record.usage === 'single' && isOver(record));
    await this.#brief.remove(abandoned.map((record) => record.tokenHash));
    for (const [tokenHash, { token }] of this.#known) {
      if (this.store.get(tokenHash)) continue;
      this.#known.delete(tokenHash);
      this.#byToken.delete(token);
    }
  }

  #remember(session: Session): void {
    this.#known.set(session.record.tokenHash, session);
    this.#byToken.set(session.token, session);
  }
}

export function notLoggedIn(): AuthenticationError {
  return new AuthenticationError('The session is unknown or has ended. Log in again.');
}

function mayHoldSession({ state }: StoredUser): boolean {
  return state === 'ENABLED' || state === 'REMOTE';
}

function expiryOf(record: SessionRecord, usedHere: number, settings: PrivilegeSettings): number {
  if (record.usage !== 'any') return record.loginTime + RESTRICTED_SESSION_MILLIS;
  if (record.keepAlive) return record.loginTime + settings.maxKeepAliveMinutes * MINUTE;
  return Math.max(record.lastAccess, usedHere) + settings.sessionTtlMinutes * MINUTE;
}

function hashOf(token: string): string {
  return hash('sha256', token, 'hex');
}

import { hash, randomBytes, randomUUID } from 'node:crypto';
import { Certificate } from './certificate.js';
import type { StoredUser } from './model.js';
import type { SessionContext } from './session-context.js';
import { MemorySessionStore, type SessionRecord, type SessionStore } from './session-store.js';
import { expiryOf, mayHoldSession, MINUTE, Session } from './session.js';

export type SessionOptions = Pick<SessionRecord, 'usage' | 'source' | 'keepAlive' | 'locale'>;

/** A session, and the one certificate that this process hands out for it. */
export interface Login {
  readonly session: Session;
  readonly certificate: Certificate;
}

/** Opens, finds and ends sessions. */
export class Sessions {
  /** By the hash of the token, as the store has it. */
  readonly #known = new Map<string, Session>();
  /** The same by the token, which spares each request the hashing. A Map compares text only after a seeded hash. */
  readonly #byToken = new Map<string, Login>();
  /** For the sessions of one request or one system action, which no other process needs to see. */
  readonly #brief = new MemorySessionStore();

  constructor(
    private readonly context: SessionContext,
    private readonly store: SessionStore,
  ) {}

  async open(user: StoredUser, options: SessionOptions): Promise<Certificate> {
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
    return store === this.store ? this.#remember(session).certificate : new Certificate(session);
  }

  /** The live session of a token that this process already knows of. */
  find(token: string): Login | undefined {
    let login = this.#byToken.get(token);
    if (!login) {
      const record = this.store.get(hashOf(token));
      const user = record && this.context.directory.user(record.username);
      if (!user || !mayHoldSession(user)) return undefined;
      login = this.#remember(new Session(this.context, this.store, record, token, user));
    }
    return login.session.isAlive(this.context.now()) ? login : undefined;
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

  #remember(session: Session): Login {
    const login = { session, certificate: new Certificate(session) };
    this.#known.set(session.record.tokenHash, session);
    this.#byToken.set(session.token, login);
    return login;
  }
}

function hashOf(token: string): string {
  return hash('sha256', token, 'hex');
}

import { AccessDeniedError, quote } from '@strolch/errors';
import type { Privilege, UserState } from './model.js';
import { canonicalName } from './names.js';
import type { Principal } from './policies.js';
import type { Usage } from './session-store.js';
import type { Session } from './session.js';

/**
 * The proof of a login. It follows its session: a change to the user's roles shows at once, and after a logout every
 * check fails. It cannot be made or copied outside this package.
 */
export class Certificate implements Principal {
  readonly #session: Session;
  readonly #passive: boolean;

  /** @internal */
  constructor(session: Session, passive = false) {
    this.#session = session;
    this.#passive = passive;
    Object.freeze(this);
  }

  /** @internal */
  static sessionOf(certificate: unknown): Session | undefined {
    return typeof certificate === 'object' && certificate && #session in certificate ? certificate.#session : undefined;
  }

  /** @internal */
  static isPassive(certificate: Certificate): boolean {
    return certificate.#passive;
  }

  get sessionId(): string {
    return this.#session.record.sessionId;
  }

  /** The bearer secret. It is left out of JSON and logs. */
  get authToken(): string {
    return this.#session.token;
  }

  get username(): string {
    return this.#session.access.username;
  }

  get firstname(): string {
    return this.#session.access.user.firstname;
  }

  get lastname(): string {
    return this.#session.access.user.lastname;
  }

  get userState(): UserState {
    return this.#session.access.user.state;
  }

  get usage(): Usage {
    return this.#session.record.usage;
  }

  get source(): string {
    return this.#session.record.source;
  }

  get keepAlive(): boolean {
    return this.#session.record.keepAlive;
  }

  get loginTime(): Date {
    return new Date(this.#session.record.loginTime);
  }

  get lastAccess(): Date {
    return new Date(this.#session.lastAccess);
  }

  get locale(): string {
    return this.#session.locale;
  }

  get groups(): readonly string[] {
    return [...this.#session.access.user.groups];
  }

  /** With those of the user's groups. */
  get roles(): readonly string[] {
    return this.#session.access.roles;
  }

  /** With those of the user's groups. */
  get properties(): Readonly<Record<string, string>> {
    return this.#session.access.properties;
  }

  /** Merged over all roles, for display. */
  get privileges(): readonly Privilege[] {
    return structuredClone(this.#session.access.privileges);
  }

  hasRole(role: string): boolean {
    return this.roles.includes(role);
  }

  /**
   * Whether the user holds the privilege and, if a value is given, whether it allows that. Several values are the
   * names of one thing, its own first. Throws if the session is over.
   */
  isAllowed(privilege: string, value?: string | readonly string[], subject?: unknown): boolean {
    const session = this.#session;
    session.validate(privilege === 'PrivilegeSetUserPassword' && value === session.record.username, this.#passive);
    const { grants } = session.access;
    const grant = grants.get(privilege) ?? grants.get(canonicalName(privilege));
    if (!grant || value === undefined) return grant !== undefined;
    return grant.decide(this, privilege, value, subject);
  }

  /** As `isAllowed`, but throws `AccessDeniedError`. */
  assertAllowed(privilege: string, value?: string | readonly string[], subject?: unknown): void {
    if (this.isAllowed(privilege, value, subject)) return;
    const what = value === undefined ? '' : ` for ${quote(typeof value === 'string' ? value : value[0])}`;
    throw new AccessDeniedError(`The user ${this.username} does not have the privilege ${privilege}${what}.`);
  }

  toJSON(): Pick<Certificate, 'sessionId' | 'username' | 'usage'> {
    return { sessionId: this.sessionId, username: this.username, usage: this.usage };
  }
}

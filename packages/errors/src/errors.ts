import { formatPosition, type Position } from './position.js';

export type ErrorCode =
  | 'INVALID_INPUT'
  | 'PARSE_ERROR'
  | 'NOT_AUTHENTICATED'
  | 'ACCESS_DENIED'
  | 'TOO_MANY_ATTEMPTS'
  | 'NOT_FOUND'
  | 'ALREADY_EXISTS'
  | 'RULE_VIOLATED'
  | 'STALE_VERSION'
  | 'PRECONDITION_FAILED'
  | 'CONFLICT'
  | 'TIMEOUT'
  | 'UNAVAILABLE'
  | 'STORE_FAILED'
  | 'COMMIT_UNKNOWN'
  | 'CONFIGURATION'
  | 'USAGE';

/** The rules that a template can set. */
export type RuleName =
  | 'type'
  | 'required'
  | 'min'
  | 'max'
  | 'minLength'
  | 'maxLength'
  | 'pattern'
  | 'choices'
  | 'fixed'
  | 'unique'
  | 'target'
  | 'onRemove';

/** One way in which an element breaks a rule of its template. */
export interface Violation {
  readonly locator: string;
  /** Such as `sku`, or in rows `lines[0].quantity`. */
  readonly field: string;
  readonly rule: RuleName;
  /** As text. It is null if the field is unset, and left out if the field is hidden. */
  readonly value?: string | null | undefined;
  /** What is wrong with the field, in a sentence that can stand beside it in a form. */
  readonly message: string;
}

export interface StrolchErrorOptions {
  readonly cause?: unknown;
  /** The argument, parameter or query key at fault. */
  readonly field?: string | undefined;
  /** The place in a file at fault; the message then starts with it. */
  readonly position?: Position | undefined;
  readonly violations?: readonly Violation[] | undefined;
}

/** The base of every error that Strolch raises. Programs branch on `code`; messages are for people. */
export abstract class StrolchError extends Error {
  abstract readonly code: ErrorCode;
  /** The message without its position. */
  declare readonly reason: string;
  declare readonly field?: string;
  declare readonly position?: Position;
  /** Set if rules of templates are broken. */
  declare readonly violations?: readonly Violation[];

  constructor(reason: string, { cause, field, position, violations }: StrolchErrorOptions = {}) {
    super(position ? `${formatPosition(position)}: ${reason}` : reason, cause === undefined ? undefined : { cause });
    Object.defineProperty(this, 'reason', { value: reason });
    if (field !== undefined) this.field = field;
    if (position) this.position = position;
    if (violations) this.violations = violations;
  }
}

/** A value or argument is not acceptable. */
export class ValidationError extends StrolchError {
  override readonly name = 'ValidationError';
  readonly code = 'INVALID_INPUT';
}

/** A document is malformed, or holds something that its format does not allow. */
export class ParseError extends StrolchError {
  override readonly name = 'ParseError';
  readonly code = 'PARSE_ERROR';
}

/** The credentials are wrong, or the session is unknown or over. */
export class AuthenticationError extends StrolchError {
  override readonly name = 'AuthenticationError';
  readonly code = 'NOT_AUTHENTICATED';
}

/** The user is known, but may not do this. */
export class AccessDeniedError extends StrolchError {
  override readonly name = 'AccessDeniedError';
  readonly code = 'ACCESS_DENIED';
}

/** Too many attempts have failed; the next is accepted after `retryAfterSeconds`. */
export class TooManyAttemptsError extends StrolchError {
  override readonly name = 'TooManyAttemptsError';
  readonly code = 'TOO_MANY_ATTEMPTS';

  constructor(
    reason: string,
    readonly retryAfterSeconds: number,
  ) {
    super(reason);
  }
}

export class NotFoundError extends StrolchError {
  override readonly name = 'NotFoundError';
  readonly code = 'NOT_FOUND';
}

export class AlreadyExistsError extends StrolchError {
  override readonly name = 'AlreadyExistsError';
  readonly code = 'ALREADY_EXISTS';
}

/** A well-formed request that the state of the domain forbids, such as selling what is out of stock. */
export class RuleError extends StrolchError {
  override readonly name = 'RuleError';
  readonly code = 'RULE_VIOLATED';
}

/** A change was based on a version that someone else has replaced since. */
export class StaleVersionError extends StrolchError {
  override readonly name = 'StaleVersionError';
  readonly code = 'STALE_VERSION';
}

/** The caller made the request conditional (HTTP `If-Match`), and the condition does not hold. */
export class PreconditionError extends StrolchError {
  override readonly name = 'PreconditionError';
  readonly code = 'PRECONDITION_FAILED';
}

/** A transaction lost against a concurrent one. Nothing was applied, and it can be run again. */
export class ConflictError extends StrolchError {
  override readonly name = 'ConflictError';
  readonly code = 'CONFLICT';
}

/** A lock was not granted in time, or a transaction was left idle for too long. */
export class TimeoutError extends StrolchError {
  override readonly name = 'TimeoutError';
  readonly code = 'TIMEOUT';
}

/** The agent or one of its parts is not running, or is too busy. */
export class UnavailableError extends StrolchError {
  override readonly name = 'UnavailableError';
  readonly code = 'UNAVAILABLE';
}

/** The store could not be opened, read or written. A commit that fails with this was not applied. */
export class StoreError extends StrolchError {
  override readonly name = 'StoreError';
  readonly code = 'STORE_FAILED';
}

/** A commit was applied either whole or not at all, and the store could not be asked which. */
export class CommitUnknownError extends StrolchError {
  override readonly name = 'CommitUnknownError';
  readonly code = 'COMMIT_UNKNOWN';
}

export class ConfigurationError extends StrolchError {
  override readonly name = 'ConfigurationError';
  readonly code = 'CONFIGURATION';
}

/** A fault in the calling program, such as changing a read-only element or using a closed transaction. */
export class UsageError extends StrolchError {
  override readonly name = 'UsageError';
  readonly code = 'USAGE';
}

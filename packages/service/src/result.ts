import { messageOf, StrolchError, type ErrorCode, type Violation } from '@strolch/errors';

/** `FAILED` is the caller's doing, and `EXCEPTION` is not. */
export type FailureState = 'WARNING' | 'FAILED' | 'EXCEPTION' | 'ACCESS_DENIED';

/** Thrown by a service to end with the state `WARNING`: nothing is wrong, but it did not do what was asked. */
export class ServiceWarning extends StrolchError {
  override readonly name = 'ServiceWarning';
  readonly code = 'RULE_VIOLATED';
}

/** Check `ok` to get at the value or the error, or call `orThrow`. */
export type ServiceResult<R> = ServiceSuccess<R> | ServiceFailure;

export class ServiceSuccess<R> {
  readonly ok = true;
  readonly state = 'SUCCESS';
  readonly #committed: boolean;

  constructor(
    readonly value: R,
    committed = false,
  ) {
    this.#committed = committed;
  }

  /** Whether a transaction of the service's context has stored a change. */
  get committed(): boolean {
    return this.#committed;
  }

  orThrow(): R {
    return this.value;
  }

  toJSON(): { state: 'SUCCESS'; msg: string } {
    return { state: this.state, msg: '-' };
  }
}

const STATES: Partial<Record<ErrorCode, FailureState>> = {
  ACCESS_DENIED: 'ACCESS_DENIED',
  NOT_AUTHENTICATED: 'ACCESS_DENIED',
  INVALID_INPUT: 'FAILED',
  PARSE_ERROR: 'FAILED',
  TOO_MANY_ATTEMPTS: 'FAILED',
  NOT_FOUND: 'FAILED',
  ALREADY_EXISTS: 'FAILED',
  RULE_VIOLATED: 'FAILED',
  STALE_VERSION: 'FAILED',
  PRECONDITION_FAILED: 'FAILED',
};

export class ServiceFailure {
  readonly ok = false;
  readonly state: FailureState;
  readonly error: Error;
  readonly #committed: boolean;

  constructor(thrown: unknown, committed = false) {
    this.#committed = committed;
    this.error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
    const known = thrown instanceof StrolchError ? STATES[thrown.code] : undefined;
    this.state = thrown instanceof ServiceWarning ? 'WARNING' : (known ?? 'EXCEPTION');
  }

  /** Whether a transaction of the service's context has stored a change, which stands in spite of the failure. */
  get committed(): boolean {
    return this.#committed;
  }

  orThrow(): never {
    throw this.error;
  }

  /** Safe to send to a client: what an unexpected error says stays in the log. */
  toJSON(): { state: FailureState; msg: string; committed?: true; violations?: readonly Violation[] } {
    const { state, error } = this;
    const violations = state !== 'EXCEPTION' && error instanceof StrolchError && error.violations;
    return {
      state,
      msg: state === 'EXCEPTION' ? 'The service failed unexpectedly.' : error.message,
      ...(this.committed && { committed: true }),
      ...(violations && { violations }),
    };
  }
}

import { messageOf, StrolchError, type ErrorCode } from '@strolch/errors';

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

  constructor(readonly value: R) {}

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

  constructor(thrown: unknown) {
    this.error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
    const known = thrown instanceof StrolchError ? STATES[thrown.code] : undefined;
    this.state = thrown instanceof ServiceWarning ? 'WARNING' : (known ?? 'EXCEPTION');
  }

  orThrow(): never {
    throw this.error;
  }

  /** Safe to send to a client: what an unexpected error says stays in the log. */
  toJSON(): { state: FailureState; msg: string } {
    return {
      state: this.state,
      msg: this.state === 'EXCEPTION' ? 'The service failed unexpectedly.' : this.error.message,
    };
  }
}

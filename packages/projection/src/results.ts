import { StrolchError, UsageError, type ErrorCode, type Violation } from '@strolch/errors';

/** An error in place of a value. It is returned, not thrown. */
export class Failure {
  /** Set if rules of templates are broken. */
  declare readonly violations?: readonly Violation[];

  constructor(
    readonly status: number,
    readonly message: string,
    violations?: readonly Violation[],
  ) {
    if (violations) this.violations = violations;
    if (!Number.isInteger(status) || status < 400 || status > 599)
      throw new UsageError(`The status of a Failure must be from 400 to 599, not ${status}.`);
  }
}

/** A value together with its meta. */
export class WithMeta<D = unknown, M = unknown> {
  constructor(
    readonly data: D,
    readonly meta: M,
  ) {}
}

const CODES_BY_STATUS: readonly (readonly [number, ...ErrorCode[]])[] = [
  [400, 'INVALID_INPUT', 'PARSE_ERROR'],
  [401, 'NOT_AUTHENTICATED'],
  [403, 'ACCESS_DENIED'],
  [404, 'NOT_FOUND'],
  [409, 'ALREADY_EXISTS', 'RULE_VIOLATED', 'STALE_VERSION', 'CONFLICT'],
  [412, 'PRECONDITION_FAILED'],
  [429, 'TOO_MANY_ATTEMPTS'],
  [503, 'TIMEOUT', 'UNAVAILABLE'],
];

/** What a client may be told of an error; undefined if it is unexpected, since its message may then name files or hosts. */
export function failureOf(error: unknown): Failure | undefined {
  if (!(error instanceof StrolchError)) return undefined;
  const [status] = CODES_BY_STATUS.find((codes) => codes.includes(error.code)) ?? [];
  if (status) return new Failure(status, error.message, error.violations);
  if (error.code === 'STORE_FAILED') return new Failure(503, 'The store is not available. This changed nothing.');
  if (error.code !== 'COMMIT_UNKNOWN') return undefined;
  return new Failure(500, 'The store did not confirm this change. Check whether it was made before you repeat it.');
}

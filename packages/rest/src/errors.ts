import type { Logger } from '@strolch/agent';
import { StrolchError, TooManyAttemptsError, ValidationError, type ErrorCode } from '@strolch/errors';
import { MODEL_LIMITS, stringifyJson } from '@strolch/model';
import type { ServiceFailure } from '@strolch/service';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { hasCommitted } from './commits.js';
import { OK } from './envelopes.js';
import { warn } from './warnings.js';

const STATUS: Readonly<Record<ErrorCode, number>> = {
  INVALID_INPUT: 400,
  PARSE_ERROR: 400,
  NOT_AUTHENTICATED: 401,
  ACCESS_DENIED: 403,
  NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  RULE_VIOLATED: 409,
  STALE_VERSION: 409,
  CONFLICT: 409,
  PRECONDITION_FAILED: 412,
  TOO_MANY_ATTEMPTS: 429,
  TIMEOUT: 503,
  UNAVAILABLE: 503,
  STORE_FAILED: 503,
  COMMIT_UNKNOWN: 500,
  CONFIGURATION: 500,
  USAGE: 500,
};

/** What the server's own faults say may name files and hosts, so clients get these instead. */
const PUBLIC_MESSAGES: Partial<Record<ErrorCode, string>> = {
  STORE_FAILED: 'The store is not available, and nothing was changed. Try again later.',
  COMMIT_UNKNOWN:
    'The store could not confirm the change. It was applied whole or not at all: check before you repeat it.',
};

const UNEXPECTED = 'The server failed unexpectedly. Its log has the cause.';
const AFTER_COMMIT =
  'A change was stored, but the server could not finish the request. Its log has the cause. Check before you repeat it.';
const LONG_SEGMENT = `A part of the URL is too long. An id has at most ${MODEL_LIMITS.idLength} characters.`;
const failures = new WeakMap<Error, ServiceFailure>();

/** A refusal that only HTTP has a word for. */
export class HttpError extends ValidationError {
  constructor(
    readonly statusCode: number,
    message: string,
    field?: string,
  ) {
    super(message, { field });
  }
}

/** The route has done all its work, and only its answer is at fault. */
class UnwritableAnswer extends Error {}

export function serialize(payload: unknown): string {
  try {
    return stringifyJson(payload);
  } catch (cause) {
    // An element's own refusal keeps its status.
    if (cause instanceof StrolchError) throw cause;
    throw new UnwritableAnswer('The answer cannot be written as JSON.', { cause });
  }
}

/** The longest id, with every character escaped. */
export const LONGEST_SEGMENT = 9 * MODEL_LIMITS.idLength;

/** The refusal of a path that no route's parameter could take, if it is one. */
export function tooLongPath(path: string): HttpError | undefined {
  return path.split('/').some(({ length }) => length > LONGEST_SEGMENT) ? new HttpError(414, LONG_SEGMENT) : undefined;
}

/** The error of a failed service, marked so that its answer carries the service's state. */
export function errorOf(failure: ServiceFailure): Error {
  failures.set(failure.error, failure);
  return failure.error;
}

export function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.statusCode;
  if (error instanceof StrolchError) return STATUS[error.code];
  // Fastify's own refusals, and errors that a route has given a status. One from a service is never meant for HTTP.
  const { statusCode } = (error ?? {}) as { statusCode?: unknown };
  const meant =
    typeof statusCode === 'number' && statusCode >= 400 && statusCode < 500 && !failures.has(error as Error);
  return meant ? statusCode : 500;
}

/** The one place where an error becomes an answer. */
export function sendError(error: unknown, request: FastifyRequest, reply: FastifyReply, logger: Logger): void {
  const committed = hasCommitted(request);
  // Clients and proxies repeat a request after a 503.
  const status = committed && statusOf(error) > 500 ? 500 : statusOf(error);
  const known = error instanceof StrolchError ? error : undefined;
  const state = error instanceof Error ? failures.get(error)?.state : undefined;
  // The route's pattern is logged, since the URL can hold a token. A service has logged its failure itself.
  if (status >= 500 && !state)
    logger.error({ err: error }, `${request.method} ${request.routeOptions.url ?? ''} failed`);
  if (error instanceof TooManyAttemptsError) void reply.header('retry-after', error.retryAfterSeconds);
  if (committed && error instanceof UnwritableAnswer && reply.statusCode < 300) {
    warn(reply, ['The change was stored, but the answer cannot be written as JSON.']);
    return void reply.send(OK);
  }
  const usual =
    (known && PUBLIC_MESSAGES[known.code]) ?? (status === 500 ? UNEXPECTED : explain(error as Error, request));
  const msg = committed && status === 500 ? AFTER_COMMIT : usual;
  void reply
    .removeHeader('etag')
    .removeHeader('content-disposition')
    .code(status)
    .type('application/json; charset=utf-8');
  const { field, position, violations } = (status < 500 && known) || {};
  // A place in one of the server's files is none in the request.
  const place = position?.file === undefined ? position : undefined;
  void reply.send({ state, msg, field, position: place, violations, committed: committed || undefined });
}

function explain(error: Error & { code?: string }, request: FastifyRequest): string {
  switch (error.code) {
    case 'FST_ERR_CTP_INVALID_MEDIA_TYPE':
      return `The Content-Type of the body is not supported here. Send ${typesTakenBy(request).join(' or ')}.`;
    case 'FST_ERR_CTP_BODY_TOO_LARGE':
      return `The body is larger than the limit of ${request.routeOptions.bodyLimit} bytes.`;
    case 'FST_ERR_MAX_PARAM_LENGTH':
      return LONG_SEGMENT;
    case 'FST_ERR_BAD_URL':
      return 'The URL is malformed. Write a plain % as %25.';
    default:
      return error.message;
  }
}

function typesTakenBy({ routeOptions }: FastifyRequest): string[] {
  const { content = { 'application/json': true } } = (routeOptions.schema?.documentedBody ?? {}) as {
    content?: object;
  };
  return Object.keys(content);
}

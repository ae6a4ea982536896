import { didYouMean, quote } from '@strolch/errors';
import type { FastifyReply, FastifyRequest } from 'fastify';

/** Tells a client what was ignored or guessed in a request that cannot be refused, since it has always been served. */
const WARNING_HEADER = 'strolch-warning';
/** Proxies refuse an answer with long headers. */
const LONGEST_HEADER = 2000;
const MOST_SHOWN = 5;
const MOST_REMEMBERED = 1000;

const logged = new WeakMap<object, Set<string>>();

/** Puts the warnings into the answer's header, and each into the log, unless it has lately been logged for this route. */
export function warn(reply: FastifyReply, messages: readonly string[]): void {
  if (messages.length === 0) return;
  const { method, routeOptions, server } = reply.request;
  const known = logged.get(server.agent) ?? new Set();
  logged.set(server.agent, known);
  for (const message of messages.slice(0, MOST_SHOWN)) {
    const line = `${method} ${routeOptions.url}: ${message}`;
    if (known.has(line)) continue;
    if (known.size >= MOST_REMEMBERED) known.clear();
    known.add(line);
    server.agent.logger.warn(line);
  }
  const more = messages.length > MOST_SHOWN ? [`There are ${messages.length - MOST_SHOWN} more warnings.`] : [];
  const text = [reply.getHeader(WARNING_HEADER) ?? [], messages.slice(0, MOST_SHOWN), more].flat().join(' ');
  const ascii = text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  void reply.header(WARNING_HEADER, ascii.slice(0, LONGEST_HEADER));
}

/** `earlier` counts the warnings before it. One that is not shown needs no suggestion, which is slow to find. */
export function unknownName(what: string, name: string, known: Iterable<string>, earlier: number): string {
  return `The ${what} ${quote(name)} is unknown, and was ignored.${earlier < MOST_SHOWN ? didYouMean(name, known) : ''}`;
}

interface QuerySchema {
  readonly properties?: object;
  readonly additionalProperties?: unknown;
  readonly patternProperties?: unknown;
}

/** A route of the application without a schema may read any query. One of Strolch's own then reads none. */
export function warnOfUnknownQuery(request: FastifyRequest, reply: FastifyReply, ownPrefix: string): void {
  const { schema, url, config } = request.routeOptions;
  const isOwn = url?.startsWith(`${ownPrefix}/`) && !config.public;
  const querystring = (schema?.querystring ?? (isOwn ? { properties: {} } : {})) as QuerySchema;
  if (!querystring.properties || querystring.additionalProperties !== undefined || querystring.patternProperties)
    return;
  const known = Object.keys(querystring.properties);
  // Libraries add `_` to get past caches.
  const unknown = Object.keys(request.query as object).filter((name) => name !== '_' && !known.includes(name));
  warn(
    reply,
    unknown.map((name, index) => unknownName('query parameter', name, known, index)),
  );
}

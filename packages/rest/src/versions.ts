import { quote, ValidationError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { Precondition } from '@strolch/service';
import type { FastifyReply, FastifyRequest } from 'fastify';

/** A browser must not keep an element: the same URL and number can later mean another user's, or one added anew. */
const NOT_KEPT = 'no-cache, no-store';

/** From `If-Match`, `If-None-Match`, and from `version` in the body, which may be the number or the whole object that was read. */
export function preconditionOf({ headers, body }: FastifyRequest): Precondition {
  const header = headers['if-match']?.trim();
  const given = (body as { version?: unknown } | null | undefined)?.version ?? undefined;
  const version = typeof given === 'object' && 'version' in given ? given.version : given;
  if (version !== undefined && !Number.isSafeInteger(version)) {
    throw new ValidationError(`version: Expected the version that was read, but got ${quote(version)}.`, {
      field: 'version',
    });
  }
  const unwanted = headers['if-none-match']?.trim();
  return {
    ifMatch: header && header !== '*' ? versionsIn(header) : undefined,
    ...(unwanted && { ifNoneMatch: unwanted === '*' ? unwanted : versionsIn(unwanted) }),
    version: version as number | undefined,
  };
}

/** Answers with the version as the `ETag`, and without a body if the client has that version. */
export function sendVersioned(reply: FastifyReply, element: RootElement, toBody: () => unknown): FastifyReply {
  const { method, headers } = reply.request;
  const version = element.version?.version;
  if (version !== undefined) {
    void reply.header('etag', `"${version}"`).header('cache-control', NOT_KEPT);
    const cached = headers['if-none-match']?.trim();
    if (cached && (method === 'GET' || method === 'HEAD') && (cached === '*' || versionsIn(cached).includes(version)))
      return reply.code(304).send();
  }
  return reply.send(toBody());
}

/** An element's version says nothing of the targets inside it, so there is no `ETag`, and never a 304. */
export function sendExpanded(reply: FastifyReply, body: unknown): FastifyReply {
  return reply.header('cache-control', NOT_KEPT).send(body);
}

/** A weak tag counts too, since proxies weaken ours when they compress. */
function versionsIn(header: string): number[] {
  return header.split(',').flatMap((tag) => /^\s*(?:W\/)?"?(\d{1,15})"?\s*$/.exec(tag)?.slice(1).map(Number) ?? []);
}

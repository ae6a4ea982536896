import { quote, ValidationError } from '@strolch/errors';
import type { FastifyRequest } from 'fastify';

/** A client resolves these as steps of a path, escaped or not. An element that has such an id goes by its base64. */
const DOTS = new Map([
  ['b64_Lg', '.'],
  ['b64_Li4', '..'],
]);

/** The id that a segment stands for if no element has the segment itself as its id. */
export function otherIdOf(segment: string): string | undefined {
  return DOTS.get(segment.replace(/={1,2}$/, ''));
}

/** Refuses an id for a new element whose URL below that of the request would not lead to it. */
export function assertAddressable(request: FastifyRequest, id: string): void {
  const url = `${request.url.split('?')[0]!.replace(/\/$/, '')}/${encodeURIComponent(id)}`;
  const leadsThere = request.server.findRoute({ method: 'GET', url })?.params.id === id;
  if (leadsThere && ![...DOTS.values()].includes(id)) return;
  throw new ValidationError(`id: A URL cannot lead to an element with the id ${quote(id)}. Choose another.`, {
    field: 'id',
  });
}

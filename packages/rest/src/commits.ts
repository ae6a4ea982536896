import type { FastifyRequest } from 'fastify';

const committed = new WeakSet<FastifyRequest>();

/** From here on, no answer may let the client believe that nothing was stored. */
export function noteCommit(request: FastifyRequest): void {
  committed.add(request);
}

export function hasCommitted(request: FastifyRequest): boolean {
  return committed.has(request);
}

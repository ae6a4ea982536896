import { Type, type Service } from '@strolch/service';
import type { FastifyInstance } from 'fastify';
import { dataEnvelope, OK } from '../envelopes.js';

/** `POST path` runs the service with the body as its argument, and answers its value under `data`. */
export function exposeService<A, R>(app: FastifyInstance, path: string, service: Service<A, R>): void {
  const answer = Type.Object({ msg: Type.String(), data: Type.Optional(Type.Unknown()) }, { description: 'Its value' });
  app.post(
    path,
    // The service checks its argument itself, after the privilege.
    {
      schema: {
        summary: service.name,
        tags: ['Services'],
        documentedBody: service.argument,
        response: { 200: answer },
      },
    },
    async (request) => {
      const value = await request.doService(service as Service<unknown, R>, request.body);
      return value === undefined ? OK : dataEnvelope(value);
    },
  );
}

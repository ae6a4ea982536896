import { stringifyJson } from '@strolch/model';
import { Type, type Service } from '@strolch/service';
import type { FastifyInstance } from 'fastify';
import { dataEnvelope, OK } from '../envelopes.js';
import { NoQuery } from '../queries.js';
import { warn } from '../warnings.js';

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
        querystring: NoQuery,
        documentedBody: service.argument,
        response: { 200: answer },
      },
    },
    async (request, reply) => {
      const value = await request.doService(service as Service<unknown, R>, request.body);
      if (value === undefined) return OK;
      try {
        const envelope = dataEnvelope(value);
        stringifyJson(envelope);
        return envelope;
      } catch (err) {
        // What the service has committed stands, so the answer must not say that it failed.
        app.agent.logger.error({ err }, `The value of the service ${service.name} cannot be written as JSON`);
        warn(reply, ['The service succeeded, but its value cannot be written as JSON.']);
        return OK;
      }
    },
  );
}

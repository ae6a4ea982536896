import type { FastifyError, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';
import { answerTo, bodyTooLarge, ProjectionApi, type ProjectionAnswer, type ProjectionApiOptions } from './api.js';
import { decodeUrl } from './url/decoding.js';

/**
 * A Fastify plugin that serves the resources under the prefix it is registered with. The handlers' context is the
 * Fastify request.
 */
export function projections(options: ProjectionApiOptions<FastifyRequest>): FastifyPluginAsync {
  return async (app) => {
    const api = new ProjectionApi({ onError: (err) => app.log.error({ err }, 'A projection failed'), ...options });
    const prefixSegments = app.prefix.split('/').filter(Boolean).length;
    const prefix = new RegExp(`^(?:https?://[^/]*)?(?:/+[^/?]*){${prefixSegments}}`);

    // A body is JSON whatever its header says, since `curl -d` calls it a form.
    app.removeAllContentTypeParsers();
    app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
    app.addHook('onRequest', async (request) => void delete request.raw.headers['content-type']);
    app.setErrorHandler((error: FastifyError, _request, reply) => {
      if (error.code !== 'FST_ERR_CTP_BODY_TOO_LARGE') throw error;
      return send(reply, bodyTooLarge(api.limits));
    });

    const handler = async (request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
      const answer = await api.answer({
        method: request.method,
        url: request.url.replace(prefix, ''),
        operation: request.headers['epigraph-operation']?.toString() || undefined,
        body: request.body as Buffer | undefined,
        context: request,
      });
      return send(
        reply.header('vary', [reply.getHeader('vary') ?? [], 'Epigraph-Operation'].flat().join(', ')),
        answer,
      );
    };
    // `hide` keeps the routes out of an OpenAPI document, which cannot describe them.
    const route = { bodyLimit: api.limits.bodyBytes, schema: { hide: true } as object };
    for (const url of ['/', '/*']) app.all(url, route, handler);
  };
}

/**
 * For Fastify's option `frameworkErrors`. Its router refuses a malformed `%` before any plugin sees the request; with
 * this, that refusal also shows the position.
 */
export function refuseBadUrl(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  try {
    decodeUrl(request.url);
    void reply.send(error);
  } catch (fault) {
    void send(reply, answerTo(fault));
  }
}

function send(reply: FastifyReply, { status, contentType, body }: ProjectionAnswer): FastifyReply {
  return reply.code(status).type(contentType).header('x-content-type-options', 'nosniff').send(Buffer.from(body));
}

import type { StrolchAgent } from '@strolch/agent';
import { ConfigurationError, NotFoundError, quote } from '@strolch/errors';
import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify';
import { strolchApi } from './api.js';
import type { AuthenticationHooks } from './authentication/hooks.js';
import { LONGEST_SEGMENT, sendError, tooLongPath } from './errors.js';
import { monitoringRoutes } from './monitoring.js';
import { openApi } from './openapi.js';
import { strolchRest } from './plugin.js';
import { settingsOf } from './restful-handler.js';
import { observerSocket } from './socket/index.js';

export type ServerOptions = FastifyServerOptions & AuthenticationHooks;

export interface ServeOptions {
  /** 0 takes a free one. Text is accepted, as it comes from the environment. */
  readonly port: number | string;
  /** Defaults to `127.0.0.1`. */
  readonly host?: string | undefined;
}

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** How long a shutdown waits for requests under way before it cuts their connections. */
const DRAIN_MILLIS = 10_000;

/** A Fastify server with all of Strolch's own routes, OpenAPI, monitoring and the WebSocket. */
export async function createServer(
  agent: StrolchAgent,
  { singleSignOn, deliverResetCode, ...options }: ServerOptions = {},
): Promise<FastifyInstance> {
  const app: FastifyInstance = Fastify({
    bodyLimit: settingsOf(agent).bodyLimit,
    requestTimeout: 300_000,
    routerOptions: { maxParamLength: LONGEST_SEGMENT, ignoreTrailingSlash: true },
    frameworkErrors(error, request, reply) {
      const escaped = request.url.replace(/%(?![\da-f]{2})/gi, '%25');
      // Strolch's own inspector does not escape the % in an id.
      if (escaped === request.url || !escaped.startsWith('/rest/strolch/inspector/'))
        return sendError(error, request, reply, agent.logger);
      request.raw.url = escaped;
      app.routing(request.raw, reply.raw);
    },
    ...options,
  });
  app.setNotFoundHandler((request, reply) => {
    const url = request.url.split('?')[0]!;
    const tooLong = tooLongPath(url);
    if (tooLong) return sendError(tooLong, request, reply, agent.logger);
    const allowed = METHODS.filter((method) => {
      const route = app.findRoute({ method, url });
      // A site's fallback matches every path.
      return route !== null && !('*' in route.params);
    }).join(', ');
    if (allowed === '')
      return sendError(new NotFoundError(`There is nothing at ${quote(url)}.`), request, reply, agent.logger);
    void reply
      .code(405)
      .header('allow', allowed)
      .send({ msg: `${request.method} is not possible here. Use ${allowed}.` });
  });
  await app.register(openApi, { agent });
  await app.register(strolchRest, { agent, singleSignOn, deliverResetCode });
  await app.register(strolchApi, { prefix: '/rest/strolch' });
  await app.register(monitoringRoutes, { prefix: '/rest' });
  await app.register(observerSocket, { prefix: '/websocket/strolch/observer' });
  return app;
}

/**
 * Listens, and gives the URL. From then on, closing the server destroys the agent. SIGINT and SIGTERM close it: the
 * requests under way are answered first.
 */
export async function serve(app: FastifyInstance, { port, host = '127.0.0.1' }: ServeOptions): Promise<string> {
  const { agent } = app;
  let closing = false;
  const shutDown = (): void => {
    // A terminal sends its signal to npm too, which passes it on, so a second one means nothing.
    if (closing) return;
    closing = true;
    app.close().catch((err: unknown) => {
      agent.logger.error({ err }, 'The shutdown failed');
      process.exitCode = 1;
    });
  };
  let timers: NodeJS.Timeout[] = [];
  app.addHook('preClose', async () => {
    // A connection that was busy would otherwise stay open for its whole keep-alive time.
    timers = [
      setInterval(() => app.server.closeIdleConnections(), 50),
      setTimeout(() => app.server.closeAllConnections(), DRAIN_MILLIS),
    ];
  });
  app.addHook('onClose', async () => {
    timers.forEach(clearTimeout);
    await agent.destroy().finally(() => SIGNALS.forEach((signal) => process.off(signal, shutDown)));
  });

  try {
    if (!/^\d{1,5}$/.test(String(port).trim()) || Number(port) > 65_535)
      throw new ConfigurationError(`The port must be a number from 0 to 65535, not ${quote(port)}.`);
    for (const signal of SIGNALS) process.on(signal, shutDown);
    return await app.listen({ port: Number(port), host });
  } catch (cause) {
    await app.close();
    const { code, syscall, message } = cause as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE')
      throw new ConfigurationError(`The port ${port} is in use on ${host}. Choose another.`, { cause });
    throw syscall
      ? new ConfigurationError(`The server cannot listen on ${host}:${port}: ${message}`, { cause })
      : cause;
  }
}

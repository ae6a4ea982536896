import { setImmediate } from 'node:timers';
import { RealmHandler, type ReadTransaction, type Realm, type StrolchAgent, type Transaction } from '@strolch/agent';
import { tellingOfStorage } from '@strolch/agent/internal';
import { AuthenticationError, UsageError } from '@strolch/errors';
import type { JsonOptions, RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { ServiceHandler, type Service, type ServiceOptions } from '@strolch/service';
import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import { mayReadBack, SEQUENCE_HEADER } from './access.js';
import type { AuthenticationHooks } from './authentication/hooks.js';
import { authenticationRoutes } from './authentication/index.js';
import { noteCommit } from './commits.js';
import { identify } from './credentials.js';
import { dataEnvelope, keyJson } from './envelopes.js';
import { errorOf, sendError, serialize } from './errors.js';
import { readInput } from './input.js';
import { allowOrigins } from './origins.js';
import { settingsOf } from './restful-handler.js';
import { preconditionOf, sendVersioned } from './versions.js';
import { warnOfUnknownQuery } from './warnings.js';

export interface StrolchRestOptions extends AuthenticationHooks {
  /** It must have been initialized. */
  readonly agent: StrolchAgent;
  /** Where Strolch's own routes go. Defaults to `/rest/strolch`. */
  readonly strolchPrefix?: string | undefined;
}

const CALLER = Symbol('caller');

interface Request extends FastifyRequest {
  [CALLER]: { readonly certificate: Certificate; readonly reply: FastifyReply } | null;
}

/**
 * Adds the authentication routes, and equips the routes beside it: they need a login unless their `config` says
 * `public`, their errors get one form, and their requests can read and run services.
 */
export const strolchRest: FastifyPluginAsync<StrolchRestOptions> = fastifyPlugin(
  async (app: FastifyInstance, options: StrolchRestOptions) => {
    const { agent, strolchPrefix = '/rest/strolch', singleSignOn, deliverResetCode } = options;
    app.decorate('agent', agent);
    decorate(app, agent);
    const ownPrefix = app.prefix + strolchPrefix;
    readInput(app, settingsOf(agent).bodyLimit, ownPrefix);
    app.setReplySerializer(serialize);
    // Response schemas describe. They are never compiled, and leave out nothing.
    app.setSerializerCompiler(() => serialize);
    app.setErrorHandler((error, request, reply) => sendError(error, request, reply, agent.logger));
    await allowOrigins(app);
    app.addHook('onRequest', (request, reply, done) => {
      void reply.header('cache-control', 'no-cache').header('x-content-type-options', 'nosniff');
      if (request.routeOptions.config.public || request.is404) return done();
      // All requests that have arrived are read before any is answered, which keeps each step's code in the processor's
      // caches and wakes the peer less often. On an idle agent this adds no wait.
      setImmediate(() => admit(agent, request as Request, reply, done));
    });
    app.addHook('preValidation', (request, reply, done) => {
      if (request.url.includes('?') && !request.is404) warnOfUnknownQuery(request, reply, ownPrefix);
      done();
    });
    await app.register(authenticationRoutes, { prefix: strolchPrefix, singleSignOn, deliverResetCode });
  },
  { name: '@strolch/rest', fastify: '5.x' },
);

/** Not `async`: the usual request has a known token, and promises would be a tenth of its cost. */
function admit(agent: StrolchAgent, request: Request, reply: FastifyReply, done: (error?: Error) => void): void {
  const enter = (certificate: Certificate): Promise<void> | undefined => {
    if (certificate.usage === 'set-password' && !request.routeOptions.config.beforePasswordChange)
      agent.privileges.validate(certificate);
    request[CALLER] = { certificate, reply };
    const sequence = request.headers[SEQUENCE_HEADER];
    return sequence === undefined ? undefined : request.realm.sync(Number(sequence));
  };
  const refuse = (error: unknown): void => {
    // Strolch's clients expect this one refusal as plain text.
    if (error instanceof AuthenticationError)
      void reply.code(401).type('text/plain; charset=utf-8').send(error.message);
    else done(error as Error);
  };
  try {
    const caller = identify(agent, request, reply);
    const entering = caller instanceof Promise ? caller.then(enter) : enter(caller);
    if (entering) return void entering.then(() => done(), refuse);
  } catch (error) {
    return refuse(error);
  }
  done();
}

function decorate(app: FastifyInstance, agent: StrolchAgent): void {
  const callerOf = (request: FastifyRequest): NonNullable<Request[typeof CALLER]> => {
    const caller = (request as Request)[CALLER];
    if (caller) return caller;
    throw new UsageError(`${request.routeOptions.url} is public, and so has no certificate.`);
  };
  const getters: Record<string, (request: FastifyRequest) => unknown> = {
    certificate: (request) => callerOf(request).certificate,
    realm: (request) => agent.getRealm(request.certificate),
    precondition: preconditionOf,
  };
  app.decorateRequest(CALLER, null);
  for (const [name, get] of Object.entries(getters)) {
    app.decorateRequest<unknown>(name, {
      getter(this: FastifyRequest) {
        return get(this);
      },
    });
  }

  app.decorateRequest('read', function <T>(this: FastifyRequest, work: (tx: ReadTransaction) => T | PromiseLike<T>) {
    return this.realm.read(this.certificate, work);
  });

  app.decorateRequest('transaction', async function <
    T,
  >(this: FastifyRequest, work: (tx: Transaction) => T | PromiseLike<T>) {
    const { realm, certificate, method, routeOptions } = this;
    const action = `${method} ${routeOptions.url}`;
    const result = await realm.transaction(
      certificate,
      tellingOfStorage(work, () => noteCommit(this)),
      { action },
    );
    markSequence(callerOf(this).reply, realm);
    return result;
  });

  async function doService(
    this: FastifyRequest,
    service: Service<unknown, unknown>,
    argument: unknown,
    options?: ServiceOptions,
  ): Promise<unknown> {
    const { certificate, reply } = callerOf(this);
    const result = await agent.getComponent(ServiceHandler).doService(certificate, service, argument, options);
    if (result.committed) noteCommit(this);
    if (result.ok || result.committed)
      markSequence(reply, agent.findComponent(RealmHandler)?.findRealm(options?.realm ?? certificate));
    if (!result.ok) throw errorOf(result);
    return result.value;
  }
  app.decorateRequest('doService', doService as FastifyRequest['doService']);

  app.decorateReply('element', function (this: FastifyReply, element: RootElement, options?: JsonOptions) {
    return sendVersioned(this, element, () => dataEnvelope(element, options));
  });
  app.decorateReply('written', function (this: FastifyReply, element: RootElement, options?: JsonOptions) {
    return sendVersioned(this, element, () =>
      dataEnvelope(mayReadBack(this.request, element) ? element : keyJson(element), options),
    );
  });
}

function markSequence(reply: FastifyReply, realm: Realm | undefined): void {
  if (realm?.isShared) void reply.header(SEQUENCE_HEADER, realm.sequence);
}

/// <reference types="@fastify/swagger" preserve="true" />
import type { ReadTransaction, Realm, StrolchAgent, Transaction } from '@strolch/agent';
import type { JsonOptions, RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { Precondition, Service, ServiceCall } from '@strolch/service';
import type { FastifyPluginAsync, FastifyTypeProvider, RawServerDefault } from 'fastify';

declare module 'fastify' {
  interface FastifyInstance {
    readonly agent: StrolchAgent;
  }

  interface FastifyContextConfig {
    /** The route needs no login. */
    public?: boolean;
    /** The route is also open to a session that must first set a new password. */
    beforePasswordChange?: boolean;
  }

  interface FastifySchema {
    /** For OpenAPI alone, where the route checks its body itself. */
    documentedBody?: unknown;
  }

  interface FastifyRequest {
    /** The caller's. A public route has none, and throws. */
    readonly certificate: Certificate;
    /** The caller's. */
    readonly realm: Realm;
    /** The versions that `If-Match`, `If-None-Match` and the body name, for `assertCurrent`. */
    readonly precondition: Precondition;
    /** Reads the caller's realm. */
    read<T>(work: (tx: ReadTransaction) => T | PromiseLike<T>): Promise<T>;
    /** Changes the caller's realm. Unlike a service, it checks no privilege by itself. */
    transaction<T>(work: (tx: Transaction) => T | PromiseLike<T>): Promise<T>;
    /** Runs a service as the caller and gives its value. A failure becomes the answer. */
    doService<A, R>(service: Service<A, R>, ...call: ServiceCall<NoInfer<A>>): Promise<R>;
  }

  interface FastifyReply {
    /** Answers `{msg, data}` with the element as flat JSON, and its version as the `ETag`. */
    element(element: RootElement, options?: JsonOptions): FastifyReply;
    /** As `element`, after a write. A caller without the privilege to get the element is told its key and version only. */
    written(element: RootElement, options?: JsonOptions): FastifyReply;
  }
}

/** Types a route's request by its schemas, if they are built with `Type`. */
export interface SchemaTypes extends FastifyTypeProvider {
  validator: this['schema'] extends { static: infer Static } ? Static : unknown;
  serializer: unknown;
}

/** A Fastify plugin of routes that use the agent. */
export type StrolchRoutes<Options extends object = Record<never, never>> = FastifyPluginAsync<
  Options & Record<never, never>,
  RawServerDefault,
  SchemaTypes
>;

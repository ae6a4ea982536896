import type { Static, TSchema } from '@sinclair/typebox';
import type { Logger, ReadTransaction, Realm, StrolchAgent, Transaction } from '@strolch/agent';
import { UsageError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';

/** What a running service works with. */
export interface ServiceContext {
  readonly agent: StrolchAgent;
  readonly certificate: Certificate;
  /** The one that the caller named, or else the user's. */
  readonly realm: Realm;
  readonly logger: Logger;
  /** `realm.transaction` as the caller, labelled with the service's name. */
  readonly transaction: <T>(work: (tx: Transaction) => T | PromiseLike<T>) => Promise<T>;
  /** `realm.read` as the caller, labelled with the service's name. */
  readonly read: <T>(work: (tx: ReadTransaction) => T | PromiseLike<T>) => Promise<T>;
}

/** A use case. It holds no state, and so serves any number of calls at once. */
export interface Service<A = void, R = void> {
  /** The value that roles allow under the privilege `Service`. */
  readonly name: string;
  /** Further values that allow it, such as the name of the Java class that it replaces. */
  readonly aliases?: readonly string[] | ((argument: A) => readonly string[]) | undefined;
  /** A JSON Schema that the argument must fit. */
  readonly argument?: object | undefined;
  readonly run: (argument: A, context: ServiceContext) => R | PromiseLike<R>;
}

/** A schema built with `Type` also gives the argument its TypeScript type. With any other, annotate `run`. */
export function defineService<S extends TSchema, R>(
  service: Service<Static<S>, R> & { readonly argument: S },
): Service<Static<S>, R>;
export function defineService<A = void, R = void>(service: Service<A, R>): Service<A, R>;
export function defineService<A, R>(service: Service<A, R>): Service<A, R> {
  if (!service.name || typeof service.run !== 'function')
    throw new UsageError('A service needs a name and a run function.');
  return Object.freeze({ ...service });
}

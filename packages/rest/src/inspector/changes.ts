import type { Realm, Transaction } from '@strolch/agent';
import type { ElementKey } from '@strolch/model';
import { ServiceHandler, type ElementsArgument, type Service } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { componentFor } from '../access.js';

/**
 * Runs a transaction under the name of a built-in service, and so under its privilege. Unlike that service, it can
 * look at what is stored before it changes it.
 */
export function changeAs<T>(
  { name, aliases }: Pick<Service<ElementsArgument<never>>, 'name' | 'aliases'>,
  request: FastifyRequest,
  realm: Realm,
  keys: readonly ElementKey[],
  work: (tx: Transaction) => Promise<T> | T,
): Promise<T> {
  componentFor(request, ServiceHandler);
  const service: Service<void, T> = {
    name,
    aliases: typeof aliases === 'function' ? aliases({ elements: keys as never[] }) : aliases,
    run: (_, context) => context.transaction(work),
  };
  return request.doService(service, undefined, { realm: realm.name });
}

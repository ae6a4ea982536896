import type { ComponentType, Realm, StrolchAgent, StrolchComponent } from '@strolch/agent';
import { AccessDeniedError, AuthenticationError, NotFoundError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { FastifyRequest } from 'fastify';

/** With several agents: a write's answer carries it, and a request that sends it back sees that write on any agent. */
export const SEQUENCE_HEADER = 'strolch-sequence';

/** The realm of that name, or the user's own. Throws unless they may enter it. */
export function admittedRealm(agent: StrolchAgent, certificate: Certificate, name: string | undefined): Realm {
  const realm = agent.getRealm(name ?? certificate);
  if (realm.admits(certificate)) return realm;
  throw new AccessDeniedError(`The user ${certificate.username} does not belong to the realm ${realm.name}.`);
}

/** The realm that a request names, or the caller's own, with all the writes that the caller has seen. */
export async function enterRealm(request: FastifyRequest, name: string | undefined): Promise<Realm> {
  const realm = admittedRealm(request.server.agent, request.certificate, name);
  const sequence = request.headers[SEQUENCE_HEADER];
  if (sequence !== undefined) await realm.sync(Number(sequence));
  return realm;
}

/**
 * Whether the caller may read what they have just written: by its element privilege `Get`, or by one of the inspector's
 * `operations`. It never throws, since the commit stands even if the session has ended or a policy fails.
 */
export function mayReadBack(
  { certificate, server }: FastifyRequest,
  element: RootElement,
  operations: readonly string[] = [],
): boolean {
  const { objectType, type } = element;
  try {
    if (operations.some((operation) => certificate.isAllowed('Inspector', operation))) return true;
    return [{ objectType, type }, element].every((subject) => certificate.isAllowed(`Get${objectType}`, type, subject));
  } catch (err) {
    if (!(err instanceof AccessDeniedError || err instanceof AuthenticationError))
      server.agent.logger.error({ err }, `The policy of Get${objectType} failed`);
    return false;
  }
}

/** For a route of a component that an agent may do without. */
export function componentFor<C extends StrolchComponent>(request: FastifyRequest, type: ComponentType<C>): C {
  const component = request.server.agent.findComponent(type);
  if (component) return component;
  throw new NotFoundError(`This agent has no ${type.componentName}. Add that component to its configuration.`);
}

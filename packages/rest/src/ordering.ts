import type { SearchResult } from '@strolch/agent';
import { quote, ValidationError } from '@strolch/errors';
import { STATES, type RootElement } from '@strolch/model';
import { Type } from '@strolch/service';
import type { FastifyReply } from 'fastify';
import { Flag } from './schemas.js';
import { warn } from './warnings.js';

const CHOICES = 'id, name, date, state, updated or bag:parameter';

export const OrderQuery = Type.Object({
  orderBy: Type.Optional(Type.String({ description: CHOICES })),
  descending: Flag,
});

/** Takes something from a result in the order that a client asks for. It is warned of a parameter that no element has. */
export async function inOrder<T>(
  reply: FastifyReply,
  result: SearchResult<RootElement>,
  { orderBy, descending }: { readonly orderBy: string; readonly descending: boolean },
  take: (ordered: SearchResult<RootElement>) => Promise<T>,
): Promise<T> {
  const [, bagId, parameterId] = /^([^:]+):(.+)$/s.exec(orderBy) ?? [];
  if (!bagId || !parameterId) return take(orderedByHeader(result, orderBy, descending));
  let isKnown: boolean | undefined;
  const watched = result.filter((element) => {
    isKnown ||= element.hasParameter(bagId, parameterId);
    return true;
  });
  const taken = await take(watched.orderByParam(bagId, parameterId, descending));
  if (isKnown === false) warn(reply, [`No element has the parameter ${quote(orderBy)}, so they are ordered by id.`]);
  return taken;
}

function orderedByHeader(
  result: SearchResult<RootElement>,
  orderBy: string,
  descending: boolean,
): SearchResult<RootElement> {
  switch (orderBy.toLowerCase()) {
    case 'id':
      return result.orderById(descending);
    case 'name':
      return result.orderByName(descending);
    case 'date':
      return result.orderByDate(descending);
    case 'state':
      return result.orderBy((element) => ('state' in element ? STATES.indexOf(element.state) : 0), descending);
    case 'updated':
      return result.orderBy((element) => element.version?.updatedTime, descending);
    default:
      throw new ValidationError(`orderBy: It must be ${CHOICES}, but got ${quote(orderBy)}.`, { field: 'orderBy' });
  }
}

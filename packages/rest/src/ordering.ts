import type { SearchResult } from '@strolch/agent';
import { quote, ValidationError } from '@strolch/errors';
import { STATES, type RootElement } from '@strolch/model';
import { Type } from '@strolch/service';
import { Flag } from './schemas.js';

const CHOICES = 'id, name, date, state, updated or bag:parameter';

export const OrderQuery = Type.Object({
  orderBy: Type.Optional(Type.String({ description: CHOICES })),
  descending: Flag,
});

/** Orders a result as a client asks. */
export function ordered(
  result: SearchResult<RootElement>,
  orderBy: string,
  descending: boolean,
): SearchResult<RootElement> {
  const [, bagId, parameterId] = /^([^:]+):(.+)$/s.exec(orderBy) ?? [];
  if (bagId && parameterId) return result.orderByParam(bagId, parameterId, descending);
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

import type { ReadTransaction } from '@strolch/agent';
import { amended } from '@strolch/agent/internal';
import { ValidationError } from '@strolch/errors';
import { Type, type Static } from '@strolch/service';
import type { FastifyReply } from 'fastify';
import { OK, type DataEnvelope } from '../envelopes.js';
import { pagedQuery } from '../queries.js';
import { Flag } from '../schemas.js';
import { warn } from '../warnings.js';
import { ExpandQuery, Expansion } from './expand.js';
import type { Form } from './forms.js';
import { countAll, keyOf, matchesOf, MatchQuery, type Listed } from './matches.js';
import { orderOf, warningsOf } from './order.js';

const FIRST = 'first';

const ListQuery = Type.Object({
  ...MatchQuery.properties,
  orderBy: Type.Optional(Type.String({ description: 'Fields or bag:parameter, such as -price,name' })),
  descending: Flag,
  ...ExpandQuery.properties,
  ...pagedQuery(0),
  cursor: Type.Optional(Type.String({ description: `In place of offset: ${FIRST}, and then each page's nextCursor` })),
});

export function listQuery(defaultLimit: number): typeof ListQuery {
  return Type.Object({ ...ListQuery.properties, ...pagedQuery(defaultLimit) });
}

/** The answer to a `listQuery`: a page at an offset with its counts, or one behind a cursor without any. */
export async function listPage(
  tx: ReadTransaction,
  reply: FastifyReply,
  listed: Listed,
  asked: Static<typeof ListQuery>,
  form: Form,
): Promise<DataEnvelope> {
  const { offset, limit } = asked;
  // Empty values are dropped from every query, but a client that starts its loop with one expects a cursor back.
  const cursor = asked.cursor ?? (/[?&]cursor=?(&|$)/.test(reply.request.url) ? FIRST : undefined);
  if (cursor !== undefined && offset !== 0)
    throw new ValidationError('offset: A page starts at an offset or at a cursor, not at both.', { field: 'offset' });
  const matches = matchesOf(tx, listed, asked);
  const order = orderOf(tx, listed, asked.orderBy, asked.descending);
  const expansion = new Expansion(tx, keyOf(listed), asked.expand);
  const ordered = amended(matches, { order: order.map(({ key }) => key) });

  let page;
  if (cursor === undefined) {
    const counted = await ordered.toPaging(offset, limit);
    const isNarrowed = [asked.query, asked.filter, asked.search].some(Boolean);
    page = { ...counted, dataSetSize: isNarrowed ? await countAll(tx, listed) : counted.size };
  } else {
    const { data, next = null } = await ordered.toCursorPage(limit, cursor === FIRST ? undefined : cursor);
    page = { limit, nextCursor: next, data };
  }
  warn(reply, await warningsOf(order, matches, page.data));
  return { ...OK, ...page, data: await expansion.toJson(page.data, form) };
}

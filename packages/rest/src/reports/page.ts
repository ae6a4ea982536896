import { Readable } from 'node:stream';
import { letRequestsIn } from '@strolch/agent/internal';
import type { FastifyReply } from 'fastify';
import { dataEnvelope } from '../envelopes.js';

const ROWS_AT_ONCE = 2000;

/** A long page is written in pieces, so that other requests get their turns. */
export function sendPage(reply: FastifyReply, { rows, ...others }: { rows: readonly object[] }): FastifyReply {
  if (rows.length <= ROWS_AT_ONCE) return reply.send(dataEnvelope({ ...others, rows }));
  const closing = ']}}';
  async function* pieces(): AsyncGenerator<string> {
    yield JSON.stringify(dataEnvelope({ ...others, rows: [] })).slice(0, -closing.length);
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      yield (start === 0 ? '' : ',') + JSON.stringify(rows.slice(start, start + ROWS_AT_ONCE)).slice(1, -1);
      await letRequestsIn();
    }
    yield closing;
  }
  return reply.type('application/json; charset=utf-8').send(Readable.from(pieces()));
}

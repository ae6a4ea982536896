import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyReply } from 'fastify';
import { dataEnvelope } from '../envelopes.js';

const ROWS_AT_ONCE = 2000;

/**
 * Gives the stream of an answer's body once its first piece is there, so that a fault before that can still be
 * answered as one. `produce` holds its transaction open until the function that it is given has sent all pieces.
 */
export function openBody(
  reply: FastifyReply,
  produce: (send: (pieces: AsyncGenerator<string>) => Promise<void>) => Promise<void>,
): Promise<Readable> {
  const body = new PassThrough();
  // The client may have left before there is anything to send.
  reply.raw.once('close', () => body.destroy());
  return new Promise((resolve, reject) => {
    const send = async (pieces: AsyncGenerator<string>): Promise<void> => {
      const first = await pieces.next();
      if (!first.done && !body.destroyed) body.write(first.value);
      resolve(body);
      await pipeline(pieces, body).catch(async (err: unknown) => {
        await pieces.return(undefined);
        if (!reply.raw.destroyed) reply.server.agent.logger.warn({ err }, 'The download of a report broke off');
      });
    };
    produce(send).catch(reject);
  });
}

/** A long page is written in pieces, so that other requests get their turns. */
export function sendPage(reply: FastifyReply, { rows, ...others }: { rows: readonly object[] }): FastifyReply {
  if (rows.length <= ROWS_AT_ONCE) return reply.send(dataEnvelope({ ...others, rows }));
  const closing = ']}}';
  async function* pieces(): AsyncGenerator<string> {
    yield JSON.stringify(dataEnvelope({ ...others, rows: [] })).slice(0, -closing.length);
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      yield (start === 0 ? '' : ',') + JSON.stringify(rows.slice(start, start + ROWS_AT_ONCE)).slice(1, -1);
      await nextTurn();
    }
    yield closing;
  }
  return reply.type('application/json; charset=utf-8').send(Readable.from(pieces()));
}

export function asAttachment(reply: FastifyReply, reportId: string, ending: string): FastifyReply {
  const name = `${reportId.replace(/[^\w.-]+/g, '_')}_${reply.server.agent.clock.now()}.${ending}`;
  return reply.header('content-disposition', `attachment; filename="${name}"`);
}

import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { FastifyReply } from 'fastify';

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

export function asAttachment(reply: FastifyReply, reportId: string, ending: string): FastifyReply {
  const name = `${reportId.replace(/[^\w.-]+/g, '_')}_${reply.server.agent.clock.now()}.${ending}`;
  return reply.header('content-disposition', `attachment; filename="${name}"`);
}

import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { letRequestsIn } from '@strolch/agent/internal';
import type { FastifyReply } from 'fastify';

/**
 * The body of a download, which is sent at the client's pace. `produce` keeps its transaction open while it awaits
 * `send`. A fault before the first piece is answered as usual. A later one cuts the connection, and so cannot pass for
 * the end.
 */
export function openBody(
  reply: FastifyReply,
  produce: (send: (pieces: AsyncIterable<string>) => Promise<void>) => Promise<void>,
): Promise<Readable> {
  const body = new PassThrough();
  // The client may leave before there is anything to send.
  if (reply.raw.destroyed) body.destroy();
  else reply.raw.once('close', () => body.destroy());

  return new Promise((resolve, reject) => {
    let begun = false;
    async function* paced(pieces: AsyncIterable<string>): AsyncGenerator<string> {
      for await (const piece of pieces) {
        begun = true;
        resolve(body);
        if (reply.request.method === 'HEAD') return;
        yield piece;
        // A quick client of a realm in memory would otherwise keep all other requests waiting.
        await letRequestsIn();
      }
    }
    produce((pieces) => pipeline(paced(pieces), body)).then(
      () => resolve(body),
      (err: Error) => {
        if (reply.raw.destroyed) resolve(body);
        else if (!begun) reject(err);
        else reply.server.agent.logger.warn({ err }, `A download from ${reply.request.routeOptions.url} broke off`);
      },
    );
  });
}

/** Has a browser save the answer under this name, less the characters that a header or a disk may not take. */
export function asAttachment(reply: FastifyReply, name: string): FastifyReply {
  const inAscii = name.replace(/[^\w.-]+/g, '_');
  const inAnyScript = name.replace(/[^\p{L}\p{M}\p{N}_.-]+/gu, '_');
  const extended = inAnyScript === inAscii ? '' : `; filename*=UTF-8''${encodeURIComponent(inAnyScript)}`;
  return reply.header('content-disposition', `attachment; filename="${inAscii}"${extended}`);
}

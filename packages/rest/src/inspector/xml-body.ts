import type { Readable } from 'node:stream';
import { messageOf, StrolchError, ValidationError } from '@strolch/errors';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { HttpError } from '../errors.js';
import { charsetOf } from '../input.js';

export const XML = 'application/xml';

/** A body that has not been read yet, so that a route can check the caller first, and then read it in pieces. */
export class XmlBody {
  constructor(
    private readonly request: FastifyRequest,
    private readonly payload: Readable,
  ) {}

  /** Gives bytes, whose encoding the XML reader finds, unless the header names one that the document may not. */
  async *read(limit: number): AsyncGenerator<Uint8Array | string> {
    const tooLarge = new HttpError(413, `The body is larger than the limit of ${limit} bytes.`);
    if (Number(this.request.headers['content-length']) > limit) throw tooLarge;
    const charset = charsetOf(this.request.headers['content-type']);
    let size = 0;
    try {
      const decoder = /^utf-?(8|16)$/.test(charset) ? undefined : new TextDecoder(charset, { fatal: true });
      // The connection must outlive a fault in the document, or the client would not hear of it.
      for await (const chunk of this.payload.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > limit) throw tooLarge;
        yield decoder ? decoder.decode(chunk, { stream: true }) : chunk;
      }
    } catch (error) {
      if (error instanceof StrolchError) throw error;
      throw new ValidationError(`body: It could not be read: ${messageOf(error)}.`, { field: 'body' });
    } finally {
      this.payload.resume();
    }
  }
}

export function acceptXml(app: FastifyInstance): void {
  app.addContentTypeParser([XML, 'text/xml'], (request, payload, done) => done(null, new XmlBody(request, payload)));
}

/** Whether XML comes before JSON in `Accept`. A browser that follows a link names XML too, but HTML first. */
export function wantsXml({ headers, query }: FastifyRequest): boolean {
  const { format } = query as { format?: string };
  if (format !== undefined) return format === 'xml';
  return /xml$/i.test(/application\/json|text\/html|(?:application|text)\/xml/i.exec(headers.accept ?? '')?.[0] ?? '');
}

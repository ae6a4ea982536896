import { ValidationError } from '@strolch/errors';
import { parseJson } from '@strolch/model';
import { compileValidator, type Validator } from '@strolch/service/internal';
import type { FastifyInstance } from 'fastify';

/** Sets how bodies are parsed, and how all parts of a request are checked against a route's schemas. */
export function readInput(app: FastifyInstance, bodyLimit: number, ownPrefix: string): void {
  app.removeContentTypeParser('application/json');
  app.addContentTypeParser(JSON_TYPES, { parseAs: 'buffer', bodyLimit }, (request, body: Buffer, done) => {
    let value;
    try {
      // Strolch's clients name a content type on requests without a body, too.
      value = body.length === 0 ? undefined : parseJson(decode(body, request.headers['content-type']));
    } catch (error) {
      return done(
        error instanceof ValidationError
          ? new ValidationError(`body: ${error.message}`, { field: 'body' })
          : (error as Error),
      );
    }
    done(null, value);
  });

  app.setValidatorCompiler(({ schema, httpPart, url }) => {
    const compile = (): Validator => compileValidator(schema, { subject: httpPart, fromText: httpPart !== 'body' });
    // An application hears of a faulty schema at the start. Our own are many, and each waits until it is needed.
    let validate = url.startsWith(`${ownPrefix}/`) ? undefined : compile();
    return (value: Record<string, unknown>) => {
      // Forms send their unset filters as empty values.
      if (httpPart === 'querystring') for (const key in value) if (value[key] === '') delete value[key];
      try {
        (validate ??= compile())(value);
        return true;
      } catch (error) {
        return { error: error as Error };
      }
    };
  });
}

const JSON_TYPES = ['application/json', 'application/merge-patch+json'];
const UTF_8 = new TextDecoder('utf-8', { fatal: true });

export function charsetOf(contentType = ''): string {
  return /charset="?([\w-]+)/i.exec(contentType)?.[1]?.toLowerCase() ?? 'utf-8';
}

function decode(body: Buffer, contentType: string | undefined): string {
  const marked =
    body[0] === 0xff && body[1] === 0xfe ? 'utf-16le' : body[0] === 0xfe && body[1] === 0xff ? 'utf-16be' : undefined;
  const charset = marked ?? charsetOf(contentType);
  try {
    if (charset === 'utf-8') return UTF_8.decode(body);
    // Streamed, since Node 20 otherwise reads windows-1252 as ISO-8859-1.
    const decoder = new TextDecoder(charset, { fatal: true });
    return decoder.decode(body, { stream: true }) + decoder.decode();
  } catch {
    throw new ValidationError(`It cannot be read as ${charset}. Send UTF-8.`);
  }
}

import { ValidationError } from '@strolch/errors';
import { parseJson } from '@strolch/model';
import { compileValidator, Type } from '@strolch/service';
import type { FastifyInstance } from 'fastify';

/** The query of a search: `query`, `offset` and `limit`. A limit of 0 asks for everything. */
export const SearchQuery = Type.Object({
  query: Type.String({ default: '', maxLength: 1000 }),
  offset: Type.Integer({ default: 0 }),
  limit: Type.Integer({ default: 20 }),
});

/** The `:id` in a path. */
export const IdParams = Type.Object({ id: Type.String() });

/** Sets how bodies are parsed, and how all parts of a request are checked against a route's schemas. */
export function readInput(app: FastifyInstance, bodyLimit: number): void {
  app.removeContentTypeParser('application/json');
  app.addContentTypeParser('application/json', { parseAs: 'buffer', bodyLimit }, (request, body: Buffer, done) => {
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

  app.setValidatorCompiler(({ schema, httpPart }) => {
    const validate = compileValidator(schema, { subject: httpPart, fromText: httpPart !== 'body' });
    return (value: Record<string, unknown>) => {
      // Forms send their unset filters as empty values.
      if (httpPart === 'querystring') for (const key in value) if (value[key] === '') delete value[key];
      try {
        validate(value);
        return true;
      } catch (error) {
        return { error: error as Error };
      }
    };
  });
}

const UTF_8 = new TextDecoder('utf-8', { fatal: true });

function decode(body: Buffer, contentType = ''): string {
  const marked =
    body[0] === 0xff && body[1] === 0xfe ? 'utf-16le' : body[0] === 0xfe && body[1] === 0xff ? 'utf-16be' : undefined;
  const charset = marked ?? /charset="?([\w-]+)/i.exec(contentType)?.[1]?.toLowerCase() ?? 'utf-8';
  try {
    if (charset === 'utf-8') return UTF_8.decode(body);
    // Streamed, since Node 20 otherwise reads windows-1252 as ISO-8859-1.
    const decoder = new TextDecoder(charset, { fatal: true });
    return decoder.decode(body, { stream: true }) + decoder.decode();
  } catch {
    throw new ValidationError(`It cannot be read as ${charset}. Send UTF-8.`);
  }
}

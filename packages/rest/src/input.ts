import { messageOf, ValidationError } from '@strolch/errors';
import { parseJson, parseValue } from '@strolch/model';
import { compileValidator, Type, type Static, type Validator } from '@strolch/service';
import type { FastifyInstance } from 'fastify';

/** The fields `query`, `offset` and `limit`. A limit of 0 asks for everything. */
export function pagedQuery(defaultLimit: number): {
  query: ReturnType<typeof Type.String>;
  offset: ReturnType<typeof Type.Integer>;
  limit: ReturnType<typeof Type.Integer>;
} {
  return {
    query: Type.String({ default: '', maxLength: 1000 }),
    offset: Type.Integer({ default: 0 }),
    limit: Type.Integer({ default: defaultLimit, description: '0 for everything' }),
  };
}

/** The query of a search: `query`, `offset` and `limit`, which defaults to 20. */
export const SearchQuery = Type.Object(pagedQuery(20));

/** The `?realm`, for `enterRealm`. */
export const RealmQuery = Type.Object({ realm: Type.Optional(Type.String({ description: "Defaults to the user's" })) });

const Moment = Type.Optional(Type.String({ description: "A time, or a whole day in the server's zone. Inclusive." }));
export const PeriodQuery = Type.Object({ from: Moment, to: Moment });

export function periodOf(query: Static<typeof PeriodQuery>): { from: Date | undefined; to: Date | undefined } {
  const read = (field: 'from' | 'to', timeOfDay: string): Date | undefined => {
    // The + of an offset that was not escaped arrives as a space.
    const text = query[field]?.trim().replace(/(T\S+) (?=\d\d:?\d\d$)/, '$1+');
    try {
      return text ? parseValue('Date', /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T${timeOfDay}` : text) : undefined;
    } catch (error) {
      throw new ValidationError(`${field}: ${messageOf(error)}`, { field });
    }
  };
  return { from: read('from', '00:00:00'), to: read('to', '23:59:59.999') };
}

/** The `:id` in a path. */
export const IdParams = Type.Object({ id: Type.String() });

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

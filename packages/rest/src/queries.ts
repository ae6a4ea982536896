import { messageOf, ValidationError } from '@strolch/errors';
import { parseValue } from '@strolch/model';
import { Type, type Static } from '@strolch/service';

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

/** For a route that reads no query, so that it warns of one. */
export const NoQuery = Type.Object({});

/** The `?realm`, for `enterRealm`. */
export const RealmQuery = Type.Object({ realm: Type.Optional(Type.String({ description: "Defaults to the user's" })) });

const Moment = Type.Optional(Type.String({ description: "A time, or a whole day in the server's zone. Inclusive." }));
export const PeriodQuery = Type.Object({ from: Moment, to: Moment });

export function periodOf(query: Static<typeof PeriodQuery>): { from: Date | undefined; to: Date | undefined } {
  const read = (field: 'from' | 'to', timeOfDay: string): Date | undefined => {
    // The + of an offset that was not escaped arrives as a space.
    const text = query[field]?.trim().replace(/^([^\sT]*T\S+) (?=\d\d:?\d\d$)/, '$1+');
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

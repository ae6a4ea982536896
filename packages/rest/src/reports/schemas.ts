import { Type } from '@strolch/service';
import { RealmQuery } from '../queries.js';
import { DataOf, OneOf } from '../schemas.js';

export const CSV = 'text/csv';
export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

const facetLimit = Type.Integer({ default: 10, description: 'Values for each type. Outside 1 to 99, it is 100.' });
const day = Type.Optional(
  Type.Unsafe<string | null>({
    type: ['string', 'null'],
    description: "A day or a time: all of that day in the server's zone, or for a Day as it is written",
  }),
);

export const FacetParams = Type.Object({ id: Type.String(), type: Type.String() });
export const FacetsQuery = Type.Object({ ...RealmQuery.properties, limit: facetLimit });
export const FacetQuery = Type.Object({
  ...FacetsQuery.properties,
  query: Type.String({ default: '', maxLength: 1000 }),
});
export const CsvQuery = Type.Object({
  ...RealmQuery.properties,
  separator: Type.String({ default: ';', description: 'One character, or the word tab' }),
  bom: Type.Boolean({ default: false, description: 'Starts with a byte-order mark, which Excel needs' }),
  escapeFormulas: Type.Boolean({ default: true, description: "Puts a ' before text that a spreadsheet would run" }),
});

export const Narrowing = Type.Object({
  filter: Type.Optional(Type.Array(Type.Object({ facetType: Type.String(), facetFilters: Type.Array(Type.String()) }))),
  dateRange: Type.Optional(Type.Object({ from: day, to: day })),
});

export const PageRequest = Type.Object({
  offset: Type.Integer({ default: 0, minimum: 0 }),
  limit: Type.Integer({ default: 50, minimum: 1 }),
  ...Narrowing.properties,
});

const named = { id: Type.String(), name: Type.String() };
const timing = { duration: Type.String({ description: 'Such as 12ms' }), parallel: Type.Boolean() };
const counts = ['limit', 'offset', 'size', 'previousOffset', 'nextOffset', 'lastOffset'];
const aggregate = Type.Optional(OneOf(['count', 'countDistinct', 'sum', 'min', 'max', 'average']));
const fromAggregates = Type.Optional(Type.Boolean({ description: 'Set for a formula that uses aggregates' }));

export const ListAnswer = DataOf(
  Type.Array(Type.Object({ ...named, type: Type.String(), dateRange: Type.Boolean(), grouped: Type.Boolean() })),
);
export const FacetAnswer = DataOf(Type.Array(Type.Object(named)));
export const FacetsAnswer = DataOf(
  Type.Object({
    facets: Type.Array(Type.Object({ type: Type.String(), values: Type.Array(Type.Object(named)) })),
    ...timing,
  }),
);
export const PageAnswer = DataOf(
  Type.Object({
    rows: Type.Array(Type.Object({}, { additionalProperties: Type.String() })),
    columns: Type.Array(Type.Object({ ...named, index: Type.Integer(), aggregate, fromAggregates })),
    grouped: Type.Boolean(),
    ...Object.fromEntries(counts.map((key) => [key, Type.Integer({ minimum: 0 })])),
    ...timing,
  }),
);

export function FileAnswer(mediaType: string): object {
  return { description: 'All rows, as an attachment', content: { [mediaType]: { schema: Type.String() } } };
}

import { OBJECT_TYPES } from '@strolch/model';
import { Type, type TSchema } from '@strolch/service';

/** One of a few texts. Unlike a union, its refusal lists them. */
export function OneOf<const T extends string>(
  values: readonly T[],
  options: object = {},
): ReturnType<typeof Type.Unsafe<T>> {
  return Type.Unsafe<T>({ type: 'string', enum: values, ...options });
}

export const Texts = Type.Array(Type.String());
export const OptionalText = Type.Optional(Type.String());
export const Flag = Type.Boolean({ default: false });
export const Time = Type.String({ format: 'date-time' });
export const Password = Type.String({ description: 'Base64 of its UTF-8 bytes' });

/** Several fields of one schema. */
export function fieldsOf<K extends string, S extends TSchema>(keys: readonly K[], schema: S): Record<K, S> {
  return Object.fromEntries(keys.map((key) => [key, schema])) as Record<K, S>;
}

/** The schema of `OK`. */
export const OkAnswer = Type.Object({ msg: Type.String() }, { description: 'Done' });

/** The schema of `SUCCESS`. */
export const SuccessAnswer = Type.Object({ state: Type.String(), msg: Type.String() }, { description: 'Done' });

const ViolationJson = Type.Object({
  locator: Type.String(),
  field: Type.String({ description: 'Such as sku, or in rows lines[0].quantity' }),
  rule: Type.String({ description: 'Such as type, required, min, unique or target' }),
  value: Type.Optional(Type.Unsafe({ type: ['string', 'null'], description: 'Left out if the field is hidden' })),
  message: Type.String(),
});

export const ErrorAnswer = Type.Object({
  msg: Type.String(),
  field: Type.Optional(Type.String({ description: 'The one at fault' })),
  position: Type.Optional(
    Type.Object(fieldsOf(['line', 'column'], Type.Integer()), { description: 'Of a mistake in a text, from 1' }),
  ),
  state: Type.Optional(Type.String({ description: 'Of the service that failed' })),
  committed: Type.Optional(Type.Boolean({ description: 'A change was stored before the error, and stands' })),
  violations: Type.Optional(Type.Array(ViolationJson, { description: 'The rules of templates that are broken' })),
});

/** The schema of `dataEnvelope` and of `reply.element`. */
export function DataOf(data: TSchema): TSchema {
  return Type.Object({ msg: Type.String(), data }, { description: 'The answer, under data' });
}

const PAGE_COUNTS = ['offset', 'size', 'dataSetSize', 'previousOffset', 'nextOffset', 'lastOffset'];
const Count = Type.Integer({ minimum: 0 });

/** The schema of `pageEnvelope`. */
export function PageOf(item: TSchema): TSchema {
  return Type.Object(
    { msg: Type.String(), data: Type.Array(item), ...fieldsOf(['limit', ...PAGE_COUNTS], Count) },
    { description: 'One page; size counts all matches' },
  );
}

/** The schema of `listPage`. */
export function ListOf(item: TSchema): TSchema {
  const nextCursor = Type.Optional(Type.Unsafe({ type: ['string', 'null'], description: 'Null on the last page' }));
  const counts = fieldsOf(PAGE_COUNTS, Type.Optional(Count));
  return Type.Object(
    { msg: Type.String(), data: Type.Array(item), limit: Count, ...counts, nextCursor },
    {
      description: 'One page; size counts all matches. With a cursor it has nextCursor in place of the counts.',
      anyOf: [{ required: PAGE_COUNTS }, { required: ['nextCursor'] }],
    },
  );
}

export const VersionJson = Type.Object({
  version: Type.Integer({ minimum: 0 }),
  createdBy: Type.String(),
  updatedBy: Type.String(),
  created: Time,
  updated: Time,
  deleted: Type.Boolean(),
});

const TextOrNull = Type.Unsafe<string | null>({ type: ['string', 'null'], description: 'Null if it is unset' });
const described = { id: Type.String(), name: Type.String(), type: Type.String(), locator: OptionalText };
const header = { objectType: OneOf(OBJECT_TYPES), ...described, version: Type.Optional(VersionJson) };
const byId = (item: TSchema): TSchema => Type.Object({}, { additionalProperties: item });

/** An element with each parameter as a key of its own. */
export const FlatElement = Type.Object(header, { description: 'An element, with each parameter under its id' });

/** What `expand` makes of a relation's id, and of a list of them. */
export const Expanded = {
  one: FlatElement,
  many: Type.Array(Type.Union([Type.String(), FlatElement])),
};

const bagsWith = (value: TSchema): TSchema =>
  Type.Optional(byId(Type.Object({ ...described, parameters: byId(Type.Object({ ...described, value })) })));

/** An element with its bags, and each value as text. */
export const FullElement = Type.Object(
  {
    ...header,
    parameterBags: bagsWith(TextOrNull),
    timedStates: Type.Optional(
      byId(
        Type.Object({ ...described, values: Type.Array(Type.Object({ time: Type.String(), value: Type.String() })) }),
      ),
    ),
    policies: Type.Optional(byId(Type.String())),
    date: OptionalText,
    state: OptionalText,
    timeOrdering: OptionalText,
    elements: Type.Optional(
      Type.Array(Type.Object(described), { description: "An activity's actions and activities" }),
    ),
  },
  { description: 'An element' },
);

/** A `FullElement` in the answer to a request that may have `expand`. */
export const ExpandedElement = Type.Object(
  { ...FullElement.properties, parameterBags: bagsWith(Type.Union([TextOrNull, Expanded.one, Expanded.many])) },
  { description: 'An element' },
);

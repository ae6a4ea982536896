import { NONE } from '../elements/description.js';
import type { RootElement } from '../elements/kinds.js';
import type { Slot } from '../elements/layout.js';
import { targetOf } from '../elements/relations.js';
import { put, type JsonObject } from '../json-object.js';
import { TEMPLATE } from '../templates/from-template.js';
import { INTEGER_RANGE } from '../values/numbers.js';
import type { ParameterType } from '../values/types.js';
import { flatInputsOf, isOptional, type FlatInputOptions } from './from-flat-json.js';

const STRING = { type: 'string' };
const INTEGER = { type: 'integer', ...INTEGER_RANGE };
const LONG = { type: ['integer', 'string'], pattern: '^[+-]?\\d+$' };
const FLOAT = { type: ['number', 'string'], pattern: '^(NaN|-?Infinity)$' };
const listOf = (items: JsonObject): JsonObject => ({ type: ['array', 'string'], items });

const SCHEMAS: Readonly<Record<ParameterType, JsonObject>> = {
  Boolean: { type: 'boolean' },
  Integer: INTEGER,
  Long: LONG,
  Float: FLOAT,
  String: STRING,
  Text: STRING,
  Date: { type: 'string', pattern: '^(-?|[+-]?\\d{4,6}-\\d\\d-\\d\\d([Tt ].+)?)$' },
  Duration: { type: 'string', pattern: '^[+-]?[Pp].+$' },
  Decimal: { type: ['string', 'number'], pattern: '^[+-]?\\d+(\\.\\d+)?$' },
  Day: { type: 'string', format: 'date' },
  StringList: listOf({ type: 'string', minLength: 1 }),
  IntegerList: listOf(INTEGER),
  LongList: listOf(LONG),
  FloatList: listOf(FLOAT),
};

/**
 * The JSON Schema of the flat form of the elements made from a template. It takes the options of `fillFromFlatJson`.
 * Each parameter also carries its Strolch type as `x-type`, and its `x-uom` or the `x-target` of its relation.
 */
export function toJsonSchema(template: RootElement, options: FlatInputOptions = {}): JsonObject {
  const type = template.type === TEMPLATE ? template.id : template.type;
  const schema = objectSchema();
  Object.assign(schema.properties, {
    objectType: { const: template.objectType },
    id: STRING,
    name: { type: 'string', minLength: 1 },
    type: { const: type },
  });
  const nested = new Map<string, ObjectSchema>();
  for (const { slot, nestedIn, keys } of flatInputsOf(template, options).sort((a, b) => a.slot.index - b.slot.index)) {
    const required = !isOptional(slot, options);
    let target = schema;
    if (nestedIn !== undefined) {
      nested.set(nestedIn, (target = nested.get(nestedIn) ?? objectSchema()));
      addProperty(schema, nestedIn, target, required);
    }
    addProperty(target, options.distinctKeys ? keys[0] : slot.id, parameterSchema(slot, options), required);
  }
  for (const [bagId, bag] of nested) put(schema.properties, bagId, finished(bag));
  return { title: type, ...finished(schema) };
}

interface ObjectSchema {
  type: 'object';
  properties: JsonObject;
  required: Set<string>;
}

function objectSchema(): ObjectSchema {
  return { type: 'object', properties: {}, required: new Set() };
}

function finished({ type, properties, required }: ObjectSchema): JsonObject {
  return { type, properties, required: [...required] };
}

function addProperty(schema: ObjectSchema, key: string, property: object, required: boolean): void {
  put(schema.properties, key, property);
  if (required) schema.required.add(key);
}

function parameterSchema(slot: Slot, { nonEmpty }: FlatInputOptions): JsonObject {
  const target = targetOf(slot);
  return {
    title: slot.name,
    ...structuredClone(SCHEMAS[slot.type]),
    ...(nonEmpty?.includes(slot.id) && { minLength: 1 }),
    'x-type': slot.type,
    ...(target ? { 'x-target': target } : slot.uom !== NONE && { 'x-uom': slot.uom }),
  };
}

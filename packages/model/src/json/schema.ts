import { MODEL_LIMITS } from '../checks.js';
import type { RootElement } from '../elements/kinds.js';
import type { BagLayout, Slot } from '../elements/layout.js';
import { put, type JsonObject } from '../json-object.js';
import { STATES } from '../state.js';
import { isTemplateDefinition, type TemplateDefinition } from '../templates/define.js';
import { hasRules, TEMPLATE } from '../templates/from-template.js';
import { checkFor, checkForRows } from '../templates/value-rules.js';
import type { HeldValue } from '../values/types.js';
import { flatInputsOf, isOptional, listInputsOf, type FlatInputOptions } from './from-flat-json.js';
import { countSchema, MOMENT, valueSchema, type ValueUse } from './value-schema.js';

export interface JsonSchemaOptions extends FlatInputOptions {
  /**
   * What a template with rules is described for. A `create`, the default, requires what has no default that keeps the
   * rules. An `update` requires all that can be set, and an `answer` every field.
   */
  readonly use?: 'create' | 'update' | 'answer' | undefined;
}

const STRING = { type: 'string' };

/**
 * The JSON Schema of the flat form of the elements made from a template. It takes the options of `fillFromFlatJson`.
 * Each parameter also carries its Strolch type as `x-type`, and its `x-uom` or the `x-target` of its relation.
 */
export function toJsonSchema(source: RootElement | TemplateDefinition, options: JsonSchemaOptions = {}): JsonObject {
  const template = isTemplateDefinition(source) ? source.template : source;
  const type = template.type === TEMPLATE ? template.id : template.type;
  const fields = new FieldSchemas(template, options);
  const schema = objectSchema();
  Object.assign(schema.properties, {
    objectType: { const: template.objectType },
    id: fields.isRuled ? { type: 'string', minLength: 1, maxLength: MODEL_LIMITS.idLength } : STRING,
    name: { type: 'string', minLength: 1 },
    type: { const: type },
  });
  if (fields.isRuled && template.objectType === 'Order')
    Object.assign(schema.properties, { date: { ...MOMENT }, state: { type: 'string', enum: [...STATES] } });
  const nested = new Map<string, ObjectSchema>();
  for (const { slot, nestedIn, keys } of flatInputsOf(template, options).sort((a, b) => a.slot.index - b.slot.index)) {
    const required = !isOptional(slot, options) && fields.requires(slot);
    let target = schema;
    if (nestedIn !== undefined) {
      nested.set(nestedIn, (target = nested.get(nestedIn) ?? objectSchema()));
      addProperty(schema, nestedIn, target, required);
    }
    addProperty(target, options.distinctKeys ? keys[0] : slot.id, fields.ofParameter(slot), required);
  }
  for (const list of listInputsOf(template, options))
    addProperty(schema, list.id, fields.ofRows(list), !isOptional(list, options) && fields.requiresRows(list));
  for (const [bagId, bag] of nested) put(schema.properties, bagId, finished(bag));
  const label = fields.isRuled && template.name !== type && { description: template.name };
  return { title: type, ...label, ...finished(schema) };
}

class FieldSchemas {
  readonly isRuled: boolean;
  /** Without rules, each parameter is required and none has a default, as in an update. */
  readonly #use: NonNullable<JsonSchemaOptions['use']>;

  constructor(
    private readonly template: RootElement,
    private readonly options: JsonSchemaOptions,
  ) {
    this.isRuled = hasRules(template);
    this.#use = this.isRuled ? (options.use ?? 'create') : 'update';
  }

  requires(slot: Slot): boolean {
    if (this.#use === 'answer') return true;
    if (this.isRuled && slot.rules?.sequence) return false;
    return this.#use === 'update' || this.#lacksDefault(slot) || this.options.nonEmpty?.includes(slot.id) === true;
  }

  requiresRows({ rules = {} }: BagLayout): boolean {
    return this.#use !== 'create' || checkForRows(rules)(0) !== undefined;
  }

  ofParameter(slot: Slot): JsonObject {
    const bags = [...this.template._layout.bags.values()];
    const isField = bags.some(({ holds, slots }) => holds === 'Fields' && slots.get(slot.id) === slot);
    const nonEmpty = this.options.nonEmpty?.includes(slot.id) === true && !(this.isRuled && this.#use === 'answer');
    return this.#ofValue(slot, { isField, nonEmpty, withDefault: this.#use === 'create' });
  }

  /** Rows are replaced as a whole, so each one that is sent starts from the defaults. */
  ofRows(list: BagLayout): JsonObject {
    const isAnswer = this.#use === 'answer';
    const row = objectSchema();
    for (const slot of list.slots.values()) {
      if (slot.hidden && this.options.ignoreHidden) continue;
      const column = this.#ofValue(slot, { isField: true, nonEmpty: false, withDefault: !isAnswer });
      addProperty(row, slot.id, column, isAnswer || this.#lacksDefault(slot));
    }
    // A stored row keeps the columns that its template has lost.
    const items = Object.assign(finished(row), !isAnswer && { additionalProperties: false });
    const count = countSchema({ maxLength: MODEL_LIMITS.rows, ...list.rules });
    return { title: list.name, type: 'array', items, ...count, 'x-type': 'Rows' };
  }

  #ofValue(slot: Slot, use: Pick<ValueUse, 'isField' | 'nonEmpty' | 'withDefault'>): JsonObject {
    const { isRuled } = this;
    const withDefault = use.withDefault && !this.#lacksDefault(slot);
    return valueSchema(slot, this.#initialOf(slot), { isRuled, isAnswer: this.#use === 'answer', ...use, withDefault });
  }

  #lacksDefault(slot: Slot): boolean {
    const initial = this.#initialOf(slot);
    return checkFor(slot, initial)?.(initial) !== undefined;
  }

  #initialOf({ position }: Slot): HeldValue {
    return this.template._values[position] as HeldValue;
  }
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

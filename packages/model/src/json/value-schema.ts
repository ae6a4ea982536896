// The JSON Schema of one value, by its type and its rules.
import { NONE } from '../elements/description.js';
import type { Slot } from '../elements/layout.js';
import { targetOf } from '../elements/relations.js';
import type { Rules } from '../elements/rules.js';
import { fieldValue } from '../elements/to-json.js';
import type { JsonObject } from '../json-object.js';
import { isBlank } from '../templates/value-rules.js';
import { DECIMAL_LIMITS, PARAMETER_CODECS } from '../values/codecs.js';
import { itemTypeOf } from '../values/conversion.js';
import { INTEGER_RANGE } from '../values/numbers.js';
import type { HeldValue } from '../values/types.js';

export interface ValueUse {
  /** Its template has rules. */
  readonly isRuled: boolean;
  /** It has the JSON of a definition: a Long is text, and a list an array. */
  readonly isField: boolean;
  readonly isAnswer: boolean;
  readonly nonEmpty: boolean;
  readonly withDefault: boolean;
}

const amounts = (...units: string[]): string => units.map((unit) => `(-?\\d+${unit})?`).join('');
const DURATION = `^-?P(?!$)${amounts('Y', 'M', 'W', 'D')}(T(?!$)${amounts('H', 'M', '(\\.\\d{1,9})?S')})?$`;

/** The format `date-time` has no room for the years that a Date can hold. */
export const MOMENT = {
  type: 'string',
  pattern: '^(\\d{4}|[+-]\\d{4,6})-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,9})?(Z|[+-]\\d\\d:\\d\\d)$',
} as const;

export function valueSchema(slot: Slot, initial: HeldValue, use: ValueUse): JsonObject {
  const rules = (use.isRuled && slot.rules) || {};
  const target = targetOf(slot);
  const schema = slot.codec.item ? listSchema(slot, rules, use) : singleSchema(slot, rules, use);
  // The rules of text spare the empty one of a field that starts with it.
  const { type, ...limits } = schema;
  const isSpared = initial === '' && isBlank(slot, initial) && !rules.required && Object.keys(limits).length > 0;
  const described: JsonObject = isSpared ? { type, anyOf: [{ const: '' }, limits] } : schema;
  if (use.nonEmpty) described.minLength ||= 1;
  if (slot.optional && !(rules.required ?? rules.sequence) && !use.nonEmpty) {
    described.type = [type, 'null'].flat();
    if (described.enum) described.enum = [...(described.enum as string[]), null];
  }
  return {
    title: slot.name,
    ...described,
    ...(use.withDefault && initial !== null && !rules.sequence && { default: fieldValue(slot, initial) }),
    ...(rules.sequence && { readOnly: true }),
    'x-type': slot.type,
    ...(target ? { 'x-target': target } : slot.uom !== NONE && { 'x-uom': slot.uom }),
    ...(rules.fixed && { 'x-fixed': true }),
    ...(rules.unique && !rules.uniqueWith && { 'x-unique': true }),
  };
}

/** How many items or rows there may be. */
export function countSchema({ required, minLength = 0, maxLength }: Rules): JsonObject {
  const minItems = Math.max(minLength, required ? 1 : 0);
  return stated({ minItems: minItems || undefined, maxItems: maxLength });
}

function listSchema(slot: Slot, rules: Rules, use: ValueUse): JsonObject {
  const { min, max, pattern, choices } = rules;
  const items = singleSchema(slot, { min, max, pattern, choices, minLength: 1 }, use);
  return { type: use.isField ? 'array' : ['array', 'string'], items, ...countSchema(rules) };
}

function singleSchema(slot: Slot, rules: Rules, { isRuled, isField, isAnswer }: ValueUse): JsonObject {
  const type = itemTypeOf(slot.type);
  const { min, max } = rules;
  const asNumber = (bound: string | undefined): number | undefined => {
    const number = bound === undefined ? NaN : Number(PARAMETER_CODECS[type].parse(bound));
    return Number.isFinite(number) ? number : undefined;
  };
  const range = (): JsonObject => stated({ minimum: asNumber(min), maximum: asNumber(max) });
  // JSON Schema compares only numbers. Of the bounds of text, it can say that there is no minus.
  const bounds = stated({ 'x-minimum': min, 'x-maximum': max });
  const sign = Number(min) >= 0 ? '' : '-?';
  switch (type) {
    case 'Boolean':
      return { type: 'boolean' };
    case 'Integer':
      return { type: 'integer', ...INTEGER_RANGE, ...range() };
    case 'Long':
      if (isField) return { type: 'string', pattern: `^${sign}\\d{1,19}$`, ...bounds };
      return { type: ['integer', 'string'], pattern: '^[+-]?\\d+$', ...range() };
    case 'Float':
      // Only code can store what is not finite.
      if (isRuled && !isAnswer) return { type: 'number', ...range() };
      return { type: ['number', 'string'], pattern: '^(NaN|-?Infinity)$', ...range() };
    case 'Decimal': {
      const decimals = slot.scale ? `(\\.\\d{1,${slot.scale}})?` : '';
      const pattern = `^${sign}\\d{1,${DECIMAL_LIMITS.wholeDigits}}${decimals}$`;
      return { type: 'string', pattern, 'x-scale': slot.scale, ...bounds };
    }
    case 'Day':
      return { type: 'string', format: 'date', ...bounds };
    case 'Date':
      if (isRuled) return { type: 'string', pattern: MOMENT.pattern, ...bounds };
      return { type: 'string', pattern: '^(-?|[+-]?\\d{4,6}-\\d\\d-\\d\\d([Tt ].+)?)$' };
    case 'Duration':
      return { type: 'string', pattern: isRuled ? DURATION : '^[+-]?[Pp].+$', ...bounds };
    case 'String':
      return textSchema(rules);
  }
}

function textSchema({ required, minLength = 0, maxLength, pattern, choices }: Rules): JsonObject {
  const notBlank = { pattern: '\\S' };
  return {
    type: 'string',
    ...((minLength > 0 || required) && { minLength: Math.max(minLength, 1) }),
    ...(maxLength !== undefined && { maxLength }),
    ...(pattern !== undefined && { pattern }),
    ...(required && !choices && (pattern === undefined ? notBlank : { allOf: [notBlank] })),
    ...(choices && { enum: [...choices] }),
  };
}

function stated(keywords: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined));
}

// The rules that a value keeps or breaks by itself.
import { quote, ValidationError, type RuleName } from '@strolch/errors';
import type { Slot } from '../elements/layout.js';
import type { Rules } from '../elements/rules.js';
import { PARAMETER_CODECS } from '../values/codecs.js';
import { itemTypeOf } from '../values/conversion.js';
import { Decimal } from '../values/decimal.js';
import { Duration } from '../values/duration.js';
import type { HeldValue, RawValue } from '../values/types.js';

export interface Breach {
  readonly rule: RuleName;
  readonly message: string;
}

export type Check<T> = (value: T) => Breach | undefined;

const REQUIRED: Breach = { rule: 'required', message: 'It is required.' };
const MOST_CHOICES_NAMED = 12;

/** Whether a value stands for "not set". A field that cannot be unset has only its empty text or list for that. */
export function isBlank(slot: Slot, value: HeldValue): boolean {
  if (value === null || (Array.isArray(value) && value.length === 0)) return true;
  return !slot.optional && (value === '' || (value === 0 && slot.type === 'Date'));
}

/** Gives the first rule that a value breaks; undefined if the field has no such rules. */
export function checkFor(slot: Slot, templateValue: HeldValue): Check<HeldValue> | undefined {
  const rules = slot.rules ?? {};
  const isList = slot.codec.item !== undefined;
  const ofItem = [...rangeChecks(slot, rules), ...textChecks(rules)];
  const ofLength = lengthCheck(rules, isList ? 'item' : 'character');
  if (!rules.required && !ofLength && ofItem.length === 0) return undefined;
  // A field with a default has a value like any other in its empty text.
  const mayBeBlank = isBlank(slot, templateValue);
  return (value) => {
    if (rules.required && (isBlank(slot, value) || (typeof value === 'string' && value.trim() === ''))) return REQUIRED;
    if (value === null || (mayBeBlank && !isList && isBlank(slot, value))) return undefined;
    const tooLong = ofLength?.(isList ? (value as readonly RawValue[]).length : charactersIn(value as string));
    if (tooLong) return tooLong;
    for (const item of isList ? (value as readonly RawValue[]) : [value]) {
      for (const check of ofItem) {
        const breach = check(item);
        if (breach) return breach;
      }
    }
    return undefined;
  };
}

export function checkForRows(rules: Rules): Check<number> {
  const ofLength = lengthCheck(rules, 'row');
  return (count) => (rules.required && count === 0 ? REQUIRED : ofLength?.(count));
}

function lengthCheck({ minLength = 0, maxLength = Infinity }: Rules, unit: string): Check<number> | undefined {
  if (minLength > maxLength) throw new ValidationError('Its minLength is above its maxLength.');
  if (minLength === 0 && maxLength === Infinity) return undefined;
  const units = (count: number): string => `${count} ${unit}${count === 1 ? '' : 's'}`;
  return (length) => {
    if (length < minLength) return { rule: 'minLength', message: `It must have at least ${units(minLength)}.` };
    return length > maxLength ? { rule: 'maxLength', message: `It must have at most ${units(maxLength)}.` } : undefined;
  };
}

function rangeChecks({ type }: Slot, { min, max }: Rules): Check<RawValue>[] {
  const parse = (text: string): RawValue =>
    type === 'Decimal' ? Decimal.of(text) : PARAMETER_CODECS[itemTypeOf(type)].parse(text);
  const [from, to] = [min, max].map((text) => (text === undefined ? undefined : parse(text)));
  if (from !== undefined && to !== undefined && !isAtMost(from, to))
    throw new ValidationError('Its min is above its max.');
  const isTime = type === 'Date' || type === 'Day';
  const tooLow: Breach = {
    rule: 'min',
    message: isTime ? `It must be ${min} or later.` : `It must be at least ${min}.`,
  };
  const tooHigh: Breach = {
    rule: 'max',
    message: isTime ? `It must be ${max} or earlier.` : `It must be at most ${max}.`,
  };
  const checks: Check<RawValue>[] = [];
  if (from !== undefined) checks.push((value) => (isAtMost(from, value) ? undefined : tooLow));
  if (to !== undefined) checks.push((value) => (isAtMost(value, to) ? undefined : tooHigh));
  return checks;
}

/** False for NaN, which so lies in no range. */
function isAtMost(a: RawValue, b: RawValue): boolean {
  if (a instanceof Decimal) return a.compare(b as Decimal) <= 0;
  return a instanceof Duration ? a.toMillis() <= (b as Duration).toMillis() : a <= b;
}

function textChecks({ pattern, choices }: Rules): Check<RawValue>[] {
  const checks: Check<RawValue>[] = [];
  if (pattern !== undefined) {
    const expression = toExpression(pattern);
    const breach: Breach = { rule: 'pattern', message: `It must match ${pattern}.` };
    checks.push((value) => (expression.test(value as string) ? undefined : breach));
  }
  if (choices) {
    const allowed = new Set(choices);
    const named = choices.slice(0, MOST_CHOICES_NAMED).map(quote).join(', ');
    const breach: Breach = {
      rule: 'choices',
      message: `It must be one of ${named}${choices.length > MOST_CHOICES_NAMED ? '…' : '.'}`,
    };
    checks.push((value) => (allowed.has(value as string) ? undefined : breach));
  }
  return checks;
}

function toExpression(pattern: string): RegExp {
  try {
    return new RegExp(pattern, 'u');
  } catch (error) {
    throw new ValidationError(`Its pattern is no regular expression. ${(error as Error).message}.`);
  }
}

/** An emoji counts once, as in JSON Schema. */
function charactersIn(text: string): number {
  return text.length - (text.match(/[\uD800-\uDBFF][\uDC00-\uDFFF]/g)?.length ?? 0);
}

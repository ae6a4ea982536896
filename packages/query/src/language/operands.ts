// What a value in a filter means beside the field that it is compared with.
import { didYouMean, quote } from '@strolch/errors';
import { Day, Decimal, parseValue, STATES } from '@strolch/model';
import { exactNumberOf } from '@strolch/model/internal';
import type { ValueField } from '../fields/scope.js';
import { coerce, isText, itemTypeOf, type Operand, type ValueType } from '../values.js';
import { isOperand } from './literals.js';
import type { Value } from './syntax.js';
import { mistake } from './tokens.js';

/** Whom `$user` and `$now` stand for. */
export interface Caller {
  readonly username: string;
  readonly properties: Readonly<Record<string, string>>;
  /** In epoch milliseconds. */
  readonly now: number;
}

const VARIABLES = ['$user', '$now', '$today'];
const EXAMPLES: Partial<Record<ValueType, string>> = {
  String: "text, as in '3000'",
  Text: "text, as in '3000'",
  Boolean: 'true or false',
  Date: "a date, as in '2027-03-01' or '2027-03-01T18:30:00+01:00'",
  Day: "a day, as in '2027-03-01'",
  Duration: "a duration, as in 'PT90M'",
  State: `one of ${STATES.join(', ')}`,
};

/** Beside a Date, a day stays a `Day`, which stands for all of its moments. */
export function operandOf(value: Value, field: ValueField, name: string, caller: Caller | undefined): Operand {
  const type = field.type && (itemTypeOf(field.type) ?? field.type);
  const given = value.kind === 'variable' ? valueOf(value, caller) : value.kind === 'given' ? value.value : undefined;
  const operand = value.kind === 'number' ? numberOf(value.text, type) : given;
  if (!isOperand(operand)) {
    const advice = operand === null || operand === undefined ? ' Write "is empty".' : '';
    throw mistake(value.at, `${name} cannot be compared with ${quote(operand)}.${advice}`);
  }
  const fitted = type ? fit(operand, type) : operand;
  if (fitted !== undefined) return fitted;
  const written = value.kind === 'number' ? value.text.slice(0, 60) : quote(textOf(operand));
  const near = type === 'State' ? didYouMean(String(operand), STATES) : '';
  throw mistake(value.at, `${name} is compared with ${EXAMPLES[type!] ?? 'a number'}, and not with ${written}.${near}`);
}

export function startOf(day: Day, daysLater: 0 | 1 = 0): Date {
  return parseValue('Date', `${day.toString()}T${daysLater === 0 ? '00' : '24'}:00`);
}

function valueOf({ name, property, at }: Extract<Value, { kind: 'variable' }>, caller: Caller | undefined): Operand {
  if (!VARIABLES.includes(name)) throw mistake(at, `There is no ${quote(name)}.${didYouMean(name, VARIABLES)}`);
  if (!caller) throw mistake(at, `${name} has no value without a caller.`);
  if (property === undefined)
    return name === '$user' ? caller.username : name === '$now' ? new Date(caller.now) : Day.at(caller.now);
  const properties = name === '$user' ? caller.properties : {};
  if (Object.hasOwn(properties, property)) return properties[property]!;
  throw mistake(at, `${name} has no property ${quote(property)}.${didYouMean(property, Object.keys(properties))}`);
}

/** With all of its digits, where the type can have them. */
function numberOf(text: string, type: ValueType | undefined): Operand {
  const whole = /^(-?\d{1,200})(?:\.0+)?$/.exec(text)?.[1];
  if (whole && !Number.isSafeInteger(Number(whole)) && type !== 'Float' && type !== 'Decimal') return BigInt(whole);
  return type === 'Decimal' ? ((coerce(type, text) as Decimal | undefined) ?? NaN) : Number(text);
}

function fit(operand: Operand, type: ValueType): Operand | undefined {
  if (isText(type)) return typeof operand === 'string' ? operand : undefined;
  const isMoment = type === 'Day' && (operand instanceof Date || /^[\d-]+T/.test(String(operand)));
  const moment = isMoment ? coerce('Date', operand) : undefined;
  if (moment !== undefined) return Day.at(moment as number);
  const plain = textOf(operand);
  if (type === 'Date' && coerce('Day', plain) !== undefined) return Day.of(plain as string);
  // A whole number can be compared with a fraction.
  const asNumber = operand instanceof Decimal ? (exactNumberOf(operand) ?? plain) : plain;
  if (type === 'Long' && Number.isFinite(asNumber) && Math.abs(asNumber as number) <= Number.MAX_SAFE_INTEGER)
    return asNumber;
  const value = plain === '' ? undefined : coerce(type, asNumber);
  if (value === undefined) return undefined;
  if (type === 'Date') return new Date(value as number);
  return value instanceof Decimal ? (exactNumberOf(value) ?? value) : (value as Operand);
}

function textOf(operand: Operand): Operand {
  return operand instanceof Day || operand instanceof Decimal ? operand.toString() : operand;
}

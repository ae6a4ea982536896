import { Day, Decimal, Duration, formatValue, type ParameterType, type ParameterValue } from '@strolch/model';
import { parseValueInput } from '@strolch/model/internal';
import * as t from '../builders.js';
import type { ModelType } from '../schema.js';

const listOf = (item: ModelType): ModelType => t.list(t.required(item));

export const VALUE_TYPES: Readonly<Record<ParameterType, ModelType>> = {
  Boolean: t.boolean,
  Integer: t.integer,
  Long: t.long,
  Float: t.double,
  String: t.string,
  Text: t.string,
  Date: t.named('Date', t.string),
  Duration: t.named('Duration', t.string),
  Decimal: t.named('Decimal', t.string),
  Day: t.named('Day', t.string),
  StringList: listOf(t.string),
  IntegerList: listOf(t.integer),
  LongList: listOf(t.long),
  FloatList: listOf(t.double),
};

const LONG_AS_TEXT = t.named('Long', t.string);
const FIELD_TYPES: typeof VALUE_TYPES = { ...VALUE_TYPES, Long: LONG_AS_TEXT, LongList: listOf(LONG_AS_TEXT) };

/** A Long is text if it `isField` of a defined template, or a column. */
export function wireTypeOf(type: ParameterType, isField: boolean): ModelType {
  return (isField ? FIELD_TYPES : VALUE_TYPES)[type];
}

/** Dates, durations, decimals and days travel as their text, as in flat JSON. */
export function toWire(value: ParameterValue, isField = false): unknown {
  if (value instanceof Date) return formatValue('Date', value);
  if (value instanceof Duration || value instanceof Decimal || value instanceof Day) return String(value);
  if (isField && Array.isArray(value)) return (value as ParameterValue[]).map((item) => toWire(item, true));
  return isField && typeof value === 'bigint' ? String(value) : value;
}

export function fromWire(type: ParameterType, value: unknown): ParameterValue {
  if (type === 'LongList') return (value as unknown[]).map((item) => fromWire('Long', item) as bigint);
  return typeof value === 'string' && ['Date', 'Duration', 'Decimal', 'Day', 'Long'].includes(type)
    ? parseValueInput(type, value)
    : (value as ParameterValue);
}

/** Whether the values of a parameter can be given as those of the type that its template declares. */
export function fits(actual: ParameterType, declared: ParameterType): boolean {
  const widens = actual === 'Integer' && (declared === 'Long' || declared === 'Float');
  return widens || VALUE_TYPES[actual] === VALUE_TYPES[declared];
}

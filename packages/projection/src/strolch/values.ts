import { Duration, formatValue, type ParameterType, type ParameterValue } from '@strolch/model';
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

/** Dates and durations travel as their text, as in flat JSON. */
export function toWire(value: ParameterValue): unknown {
  if (value instanceof Date) return formatValue('Date', value);
  return value instanceof Duration ? String(value) : value;
}

export function fromWire(type: ParameterType, value: unknown): ParameterValue {
  return type === 'Date' || type === 'Duration' ? parseValueInput(type, value as string) : (value as ParameterValue);
}

/** Whether the values of a parameter can be given as those of the type that its template declares. */
export function fits(actual: ParameterType, declared: ParameterType): boolean {
  const widens = actual === 'Integer' && (declared === 'Long' || declared === 'Float');
  return widens || VALUE_TYPES[actual] === VALUE_TYPES[declared];
}

import { quote, ValidationError } from '@strolch/errors';
import type { Slot } from '../elements/layout.js';
import { checked, meansUnset } from '../elements/slot-values.js';
import { expose, PARAMETER_CODECS, parseValue, type Codec } from '../values/codecs.js';
import { Decimal } from '../values/decimal.js';
import type { HeldValue, ParameterType, ParameterValues, RawValue } from '../values/types.js';

/** As `fromJsonValue`, for a parameter that may be unset. */
export function fromJsonInput(slot: Slot, json: unknown): HeldValue {
  if (meansUnset(slot, json)) return null;
  const value = fromJsonValue(slot.codec, json);
  return value === '' ? checked(slot, value) : value;
}

/** Reads a value given as text, as a JSON primitive, or for a list as an array of those. */
export function fromJsonValue(codec: Codec, json: unknown): RawValue {
  const { item } = codec;
  if (item && Array.isArray(json)) return codec.check(json.map((entry) => fromJsonValue(item, entry)));
  if (codec === PARAMETER_CODECS.Date && json === null) return codec.empty;
  if (typeof json === 'string') return parseInput(codec, json);
  if (typeof json === 'number' && codec.empty === 0n) return codec.check(json);
  if (typeof json === 'number' && codec.empty === 0 && codec !== PARAMETER_CODECS.Date) return codec.check(json);
  if (typeof json === 'number' && (item ?? codec).empty === '' && Math.abs(json) > Number.MAX_SAFE_INTEGER)
    throw new ValidationError('A number this large has lost digits. Give it as text.');
  if (typeof json === 'number' && codec.empty instanceof Decimal && Number(json.toPrecision(15)) !== json)
    throw new ValidationError(`${json} may have lost digits as a number. Give it as text.`);
  if (typeof json === 'number' || typeof json === 'boolean' || typeof json === 'bigint')
    return parseInput(codec, String(json));
  throw new ValidationError(json === undefined ? 'A value is required.' : `The value cannot be ${quote(json)}.`);
}

/** As `parseValue`, for text from people and clients: `010` is ten, and an empty Date is cleared. */
export function parseValueInput<T extends ParameterType>(type: T, text: string): ParameterValues[T] {
  if (type === 'Decimal') return parseValue(type, text);
  return expose(type, parseInput(PARAMETER_CODECS[type], text)) as ParameterValues[T];
}

function parseInput(codec: Codec, text: string): RawValue {
  return codec.parseInput ? codec.parseInput(text) : codec.parse(text);
}

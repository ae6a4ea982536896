import { quote, ValidationError } from '@strolch/errors';
import { PARAMETER_CODECS, type Codec } from '../values/codecs.js';
import type { RawValue } from '../values/types.js';

/** Reads a value given as text, as a JSON primitive, or for a list as an array of those. */
export function fromJsonValue(codec: Codec, json: unknown): RawValue {
  const { item } = codec;
  if (item && Array.isArray(json)) return codec.check(json.map((entry) => fromJsonValue(item, entry)));
  if (typeof json === 'string') return codec.parse(json);
  if (typeof json === 'number' && codec.empty === 0n) return codec.check(json);
  if (typeof json === 'number' && codec.empty === 0 && codec !== PARAMETER_CODECS.Date) return codec.check(json);
  if (typeof json === 'number' || typeof json === 'boolean' || typeof json === 'bigint')
    return codec.parse(String(json));
  throw new ValidationError(json === undefined ? 'A value is required.' : `The value cannot be ${quote(json)}.`);
}

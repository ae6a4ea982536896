import { ValidationError } from '@strolch/errors';
import { toXmlText } from '@strolch/xml';
import type { Slot } from '../elements/layout.js';
import { losesItems, PARAMETER_TYPES, type Codec } from '../values/codecs.js';
import type { RawValue } from '../values/types.js';

/** `Value` is the nearest that Java can read. Where that is not the value itself, `Exact` holds it as JSON. */
export interface ValueAttributes {
  readonly Value: string;
  readonly Exact?: string;
}

/** In a timed value, Java takes the empty text for one empty item, and a lone comma for none. */
const NO_ITEMS = ',';

/** What Java is given for a parameter that is unset. */
export function blankText({ type, codec }: Slot): string {
  return type === 'Date' ? '-' : PARAMETER_TYPES.includes(type) ? codec.format(codec.empty) : '';
}

export function parameterValue(codec: Codec, value: RawValue): ValueAttributes {
  const text = codec.format(value);
  const Value = toXmlText(text);
  return Value === text && !losesItems(codec, value, text) ? { Value } : { Value, Exact: toExact(codec, value) };
}

/** Java has no way to write that items are taken out, so it is given a change that adds none. */
export function timedValue(codec: Codec, value: RawValue, isRemoval = false): ValueAttributes {
  if (Array.isArray(value) && value.length === 0) return { Value: NO_ITEMS };
  return isRemoval ? { Value: NO_ITEMS, Exact: toExact(codec, value) } : parameterValue(codec, value);
}

/** The value that `Exact` holds; undefined if the text beside it has been edited since. */
export function exactValue(
  codec: Codec,
  { Value, Exact }: Required<ValueAttributes>,
  isRemoval: boolean,
): RawValue | undefined {
  const json = parseExact(Exact);
  const { item } = codec;
  const fromText = (entry: unknown): unknown =>
    item?.empty === 0 && typeof entry === 'string' ? item.parse(entry) : entry;
  const value = codec.check(Array.isArray(json) ? json.map(fromText) : json);
  return (isRemoval && Value === NO_ITEMS) || toXmlText(codec.format(value)) === Value ? value : undefined;
}

/** Java gives a Float parameter with 8 decimals. What only drops the noise of binary arithmetic does not count. */
export function isRoundedByJava(value: number): boolean {
  return Math.abs(value) < 1e4 && Math.abs(Math.round(value * 1e8) / 1e8 - value) > Math.abs(value) * 1e-12;
}

function toExact({ item }: Codec, value: RawValue): string {
  // Numbers go as text, since JSON has no NaN and no -0.
  const json = JSON.stringify(item ? (value as readonly RawValue[]).map((entry) => item.format(entry)) : value);
  return json.replace(/[\uFFFE\uFFFF]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

function parseExact(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new ValidationError('Exact must hold JSON. Remove it to use the value as it stands.');
  }
}

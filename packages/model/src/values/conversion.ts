import { StrolchError } from '@strolch/errors';
import { codecOf, PARAMETER_CODECS } from './codecs.js';
import { Decimal, exactNumberOf } from './decimal.js';
import type { ParameterType, RawValue } from './types.js';

type ItemType = Exclude<ParameterType, `${string}List` | 'Text'>;

/** Of a Float, all of these survive. */
const MOST_DIGITS = 15;
const PLAIN_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/** The same value as another type, or undefined if anything would be lost or guessed. */
export function convertValue(
  value: RawValue,
  from: ParameterType,
  to: { readonly type: ParameterType; readonly scale?: number | undefined },
): RawValue | undefined {
  const items: readonly RawValue[] = Array.isArray(value) ? value : value === '' ? [] : [value];
  const codec = codecOf(to.type, to.scale);
  try {
    const converted = items.map((item) => convertItem(item, itemTypeOf(from), itemTypeOf(to.type)));
    if (converted.includes(undefined) || (!codec.item && converted.length > 1)) return undefined;
    // It refuses what lies outside the type's range.
    return codec.check(codec.item ? converted : (converted[0] ?? codec.empty));
  } catch (error) {
    if (error instanceof StrolchError) return undefined;
    throw error;
  }
}

export function itemTypeOf(type: ParameterType): ItemType {
  return type === 'Text' ? 'String' : (type.replace(/List$/, '') as ItemType);
}

function convertItem(item: RawValue, from: ItemType, to: ItemType): RawValue | undefined {
  if (from === to) return item;
  if (to === 'String') return PARAMETER_CODECS[from].format(item);
  if (from === 'String') return fromText((item as string).trim(), to);
  // A Day and a Date would need a time zone to be guessed.
  if (from !== 'Integer' && from !== 'Long' && from !== 'Float' && from !== 'Decimal') return undefined;
  if (to === 'Decimal') return Decimal.of(item as number | bigint);
  if (item instanceof Decimal && to === 'Float') return exactNumberOf(item);
  const isWhole =
    item instanceof Decimal ? item.round(0).equals(item) : typeof item === 'bigint' || Number.isInteger(item);
  if (!isWhole) return undefined;
  const whole = BigInt(item instanceof Decimal ? String(item.round(0)) : (item as number | bigint));
  if (to === 'Long') return whole;
  return (to === 'Integer' || to === 'Float') && BigInt(Number(whole)) === whole ? Number(whole) : undefined;
}

function fromText(text: string, to: ItemType): RawValue | undefined {
  if (to === 'Decimal') return PLAIN_NUMBER.test(text) ? Decimal.of(text) : undefined;
  const codec = PARAMETER_CODECS[to];
  const value = codec.parse(text);
  if (codec.format(value) === text) return value;
  switch (to) {
    case 'Float':
      return PLAIN_NUMBER.test(text) && text.replace(/\D/g, '').length <= MOST_DIGITS ? value : undefined;
    case 'Date':
      return /[.,]\d{3}0*[1-9]/.test(text) ? undefined : value;
    // Such as the zeros of 007, which may be part of a code.
    case 'Integer':
    case 'Long':
      return undefined;
    default:
      return value;
  }
}

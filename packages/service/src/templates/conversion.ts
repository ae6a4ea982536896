import { StrolchError } from '@strolch/errors';
import { formatValue, parseValue, type ParameterType, type ParameterValue } from '@strolch/model';

type ItemType = Exclude<ParameterType, `${string}List` | 'Text'>;

/** Of a Float, all of these survive. */
const MOST_DIGITS = 15;

/** The same value as another type, or undefined if anything would be lost or guessed. */
export function convertValue(
  value: ParameterValue,
  from: ParameterType,
  to: ParameterType,
): ParameterValue | undefined {
  const items: readonly ParameterValue[] = Array.isArray(value) ? value : value === '' ? [] : [value];
  try {
    const converted = items.map((item) => convertItem(item, itemTypeOf(from), itemTypeOf(to)));
    if (converted.includes(undefined)) return undefined;
    const isList = to.endsWith('List');
    if (!isList && converted.length > 1) return undefined;
    const result = isList ? (converted as ParameterValue) : (converted[0] ?? parseValue(to, EMPTY[itemTypeOf(to)]));
    // It refuses what lies outside the type's range.
    formatValue(to, result);
    return result;
  } catch (error) {
    if (error instanceof StrolchError) return undefined;
    throw error;
  }
}

const EMPTY: Record<ItemType, string> = {
  Boolean: 'false',
  Integer: '0',
  Long: '0',
  Float: '0',
  String: '',
  Date: '-',
  Duration: 'PT0S',
};

function itemTypeOf(type: ParameterType): ItemType {
  return type === 'Text' ? 'String' : (type.replace(/List$/, '') as ItemType);
}

function convertItem(item: ParameterValue, from: ItemType, to: ItemType): ParameterValue | undefined {
  if (from === to) return item;
  if (to === 'String') return formatValue(from, item as never);
  if (typeof item === 'string') return fromText(item.trim(), to);
  if (typeof item !== 'bigint' && !Number.isInteger(item)) return undefined;
  const whole = BigInt(item as number | bigint);
  if (to === 'Long') return whole;
  return (to === 'Integer' || to === 'Float') && BigInt(Number(whole)) === whole ? Number(whole) : undefined;
}

function fromText(text: string, to: ItemType): ParameterValue | undefined {
  const value = parseValue(to, text);
  if (formatValue(to, value) === text) return value;
  switch (to) {
    case 'Float':
      return /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) && text.replace(/\D/g, '').length <= MOST_DIGITS ? value : undefined;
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

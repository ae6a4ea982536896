import { formatValue } from '@strolch/model';
import { CLEARED_DATE, type Field } from './field.js';

const DECIMALS = 8;
const SCALE = 10 ** DECIMALS;
const MOST_ZEROS = 20;
const FRACTIONS = Array.from({ length: 100 }, (_, cents) => (cents === 0 ? '.0' : String(cents / 100).slice(1)));

/** The text of a cell. */
export function formatField(field: Field | undefined): string {
  if (!field || field === CLEARED_DATE) return '';
  switch (field.type) {
    case 'String':
    case 'Text':
      return field.value;
    case 'Float':
      return formatFloat(field.value);
    case 'Date':
      return formatValue('Date', field.value);
    case 'State':
      return field.value.toUpperCase();
    case 'Element':
      return field.value.locator;
    case 'FloatList':
      return formatValue('FloatList', field.value);
    case 'StringList':
    case 'IntegerList':
    case 'LongList':
      return field.value.join(', ');
    default:
      return String(field.value);
  }
}

/** As `formatField`, but without Java's exponents, which people and many programs that read tables do not expect. */
export function formatPlainly(field: Field | undefined): string {
  const text = formatField(field);
  return (field?.type === 'Float' || field?.type === 'FloatList') && text.includes('E')
    ? text.replace(/(\d)\.(\d+)E(-?\d+)/g, withoutExponent)
    : text;
}

function withoutExponent(written: string, first: string, others: string, power: string): string {
  const [digits, exponent] = [(first + others).replace(/0$/, ''), Number(power)];
  if (Math.abs(exponent) > MOST_ZEROS) return written;
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  return `${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || '0'}`;
}

/** Most Floats are amounts with two decimals, and whole numbers are turned into text several times as fast. */
function formatFloat(value: number): string {
  const cents = Math.round(value * 100);
  if (cents / 100 !== value || !(value > 0 && value < 1e7)) return formatValue('Float', roundFloat(value));
  return Math.floor(cents / 100) + FRACTIONS[cents % 100]!;
}

/** Half to even, on the decimal digits that people see: 0.123456785 is a tie, though its binary value is not. */
export function roundFloat(value: number): number {
  if (!Number.isFinite(value) || Math.round(value * SCALE) / SCALE === value) return value + 0;
  const [mantissa = '', exponent] = Math.abs(value).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const surplus = digits.length - 1 - Number(exponent) - DECIMALS;
  if (surplus <= 0) return value;
  const unit = 10n ** BigInt(surplus);
  const [kept, twiceTheRest] = [BigInt(digits) / unit, 2n * (BigInt(digits) % unit)];
  const up = twiceTheRest > unit || (twiceTheRest === unit && kept % 2n === 1n);
  return Math.sign(value) * Number(`${up ? kept + 1n : kept}e-${DECIMALS}`) + 0;
}

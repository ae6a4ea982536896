import { formatValue } from '@strolch/model';
import type { Field } from './field.js';

const DECIMALS = 8;
const SCALE = 10 ** DECIMALS;
const FRACTIONS = Array.from({ length: 100 }, (_, cents) => (cents === 0 ? '.0' : String(cents / 100).slice(1)));

/** The text of a cell. */
export function formatField(field: Field | undefined): string {
  if (!field) return '';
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

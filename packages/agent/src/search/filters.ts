// A store does not know the type of a value, so a filter covers what the operands would be as each type.
import { encodeValue, type RawValue } from '@strolch/model/internal';
import type { Filter, TextRange } from '../engine/store-contract.js';
import { coerce, type Operand, type ValueType } from './values.js';

const SCALAR_TYPES: readonly ValueType[] = [
  'String',
  'Boolean',
  'Integer',
  'Long',
  'Float',
  'Date',
  'Duration',
  'State',
];
const NUMBER_TYPES: readonly ValueType[] = ['Integer', 'Long', 'Float', 'Date'];
/** Their order is not that of their stored form. */
const UNORDERED_TYPES: readonly ValueType[] = ['Boolean', 'Duration', 'State'];
const MOST_FILTER_VALUES = 500;

export function oneOfFilter(operands: readonly Operand[], byItem = false): Partial<Filter> | undefined {
  if (operands.length > MOST_FILTER_VALUES) return undefined;
  const oneOf: (string | number | boolean)[] = [];
  const add = (value: RawValue): void => {
    const stored = encodeValue(value) as string | number | boolean | object;
    if (typeof stored !== 'object' && !oneOf.includes(stored)) oneOf.push(stored);
  };
  for (const operand of operands) {
    for (const type of SCALAR_TYPES) {
      const value = coerce(type, operand);
      if (value === 0) [0, -0].forEach(add);
      else if (value !== undefined) add(value);
    }
  }
  return { byItem, oneOf };
}

export function rangeFilter(from: Operand | undefined, to: Operand | undefined): Partial<Filter> | undefined {
  const bounds = [from, to].filter((bound) => bound !== undefined);
  const canBe = (type: ValueType): boolean => bounds.every((bound) => coerce(type, bound) !== undefined);
  if (UNORDERED_TYPES.some(canBe)) return undefined;
  return {
    min: widest(from, Math.min),
    max: widest(to, Math.max),
    texts: canBe('String') ? ({ from, to } as TextRange) : 'none',
  };
}

function widest(bound: Operand | undefined, choose: (...numbers: number[]) => number): number | undefined {
  const readings = NUMBER_TYPES.flatMap((type) => coerce(type, bound) ?? []);
  const chosen = choose(...readings.map(Number));
  return Number.isFinite(chosen) ? chosen : undefined;
}

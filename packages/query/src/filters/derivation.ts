// A store does not know the type of a value, so a filter covers what the operands would be as each type.
import { encodeValue, type RawValue } from '@strolch/model/internal';
import { toOperand, type ConditionData, type SourceData, type TestData } from '../data.js';
import { coerce, type Operand, type ValueType } from '../values.js';
import type { Filter, FilterField, TextRange } from './filter.js';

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

/** What every match of the condition passes. */
export function filtersOf(condition: ConditionData): Filter[] {
  if (condition.kind === 'all') return condition.parts.flatMap(filtersOf);
  if (condition.kind !== 'compare') return [];
  const field = fieldOf(condition.source);
  const filter = field && filterOf(condition.test);
  return filter ? [{ field, ...filter }] : [];
}

function fieldOf(source: SourceData): FilterField | undefined {
  if (source.kind === 'parameter') return { bagId: source.bagId, id: source.id };
  const { kind } = source;
  return kind === 'id' || kind === 'name' || kind === 'date' || kind === 'state' ? kind : undefined;
}

function filterOf(test: TestData): Partial<Filter> | undefined {
  switch (test.kind) {
    case 'equal':
      return test.ignoreCase ? undefined : oneOfFilter([toOperand(test.operand)]);
    case 'in':
      return test.ignoreCase ? undefined : oneOfFilter(test.operands.map(toOperand), true);
    case 'hasItem':
      return oneOfFilter([toOperand(test.operand)], true);
    case 'between':
      return rangeFilter(test.from && toOperand(test.from.operand), test.to && toOperand(test.to.operand));
    default:
      return undefined;
  }
}

function oneOfFilter(operands: readonly Operand[], byItem = false): Partial<Filter> | undefined {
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

function rangeFilter(from: Operand | undefined, to: Operand | undefined): Partial<Filter> | undefined {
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

import type { Filter } from '@strolch/agent';
import { StrolchError } from '@strolch/errors';
import { STATES } from '@strolch/model';
import { encodeValue } from '@strolch/model/internal';
import type { FixedFilter } from '../definition/filters.js';
import { BUILT_IN_FILTERS, splitOperand } from '../policies/built-in-filters.js';
import type { Field, FieldType } from '../values/field.js';
import { formatField } from '../values/format.js';

const MOST_STORE_VALUES = 500;

const SCALAR_TYPES: readonly FieldType[] = [
  'String',
  'Boolean',
  'Integer',
  'Long',
  'Float',
  'Decimal',
  'Date',
  'Day',
  'Duration',
];

/**
 * What a store can use of a fixed filter to leave out elements early. The store does not know the type of a value,
 * so the result covers the operand as each type that it can be read as.
 */
export function toStoreFilter(filter: FixedFilter): Filter | undefined {
  const { policy, operand, negated, lookups, missingPasses } = filter;
  const field = lookups[0]!.stored;
  if (!field || lookups.length > 1 || missingPasses) return undefined;
  // A subclass may mean something else by its operand.
  const key = Object.keys(BUILT_IN_FILTERS).find((name) => BUILT_IN_FILTERS[name] === policy.constructor);

  if (key === 'GreaterThan' || key === 'LessThan') {
    if (typeof field === 'string' && field !== 'date') return undefined;
    return toRangeFilter(filter, field, (key === 'GreaterThan') !== negated);
  }

  if (negated || (key !== 'Equals' && key !== 'IsIn')) return undefined;
  const items = key === 'IsIn' ? splitOperand(operand) : [operand];
  if (items.length > MOST_STORE_VALUES) return undefined;
  if (field === 'state') return { field, oneOf: STATES.filter((state) => items.includes(state.toUpperCase())) };
  const types =
    field === 'date' ? (['Date'] as const) : typeof field === 'string' ? (['String'] as const) : SCALAR_TYPES;
  const values = items.flatMap((item) => readings(filter, item, types)).flatMap(storedForms);
  return values.every((value) => typeof value !== 'object')
    ? { field, oneOf: [...new Set(values as (string | number | boolean)[])], byItem: key === 'IsIn' }
    : undefined;
}

/** Passes the holders whose reference, single or a list, names one of the ids. */
export function toReferenceFilter(field: Filter['field'], ids: ReadonlySet<string>): Filter | undefined {
  if (ids.size > MOST_STORE_VALUES) return undefined;
  // No element has an id that needs escaping, and a database might refuse it.
  return { field, oneOf: [...ids].filter((id) => encodeValue(id) === id), byItem: true };
}

function toRangeFilter(filter: FixedFilter, field: Filter['field'], above: boolean): Filter | undefined {
  const { operand } = filter;
  const numbers = readings(filter, operand, ['Integer', 'Long', 'Float', 'Decimal', 'Date']).map(({ value }) =>
    Number(value),
  );
  // The order of those two is not that of their stored form.
  if (!numbers.every(Number.isFinite) || readings(filter, operand, ['Boolean', 'Duration']).length > 0)
    return undefined;
  const bound = numbers.length === 0 ? undefined : (above ? Math.min : Math.max)(...numbers);
  // A Day is stored as its text, which `now()` is not.
  const texts = [operand, ...readings(filter, operand, ['Day']).map(formatField)].sort();
  return above ? { field, min: bound, texts: { from: texts[0] } } : { field, max: bound, texts: { to: texts.at(-1) } };
}

function readings({ policy }: FixedFilter, operand: string, types: readonly FieldType[]): Field[] {
  return types.flatMap((type) => {
    try {
      return [policy.parseValue(operand, type)];
    } catch (error) {
      if (error instanceof StrolchError) return [];
      throw error;
    }
  });
}

function storedForms(field: Field): unknown[] {
  if (field.type === 'Element') return [];
  // One that no number can hold is stored as an object, and those pass every filter.
  if (field.type === 'Decimal') return [encodeValue(field.value)].filter((stored) => typeof stored !== 'object');
  if (field.value === 0) return [0, encodeValue(-0)];
  return [
    encodeValue(
      field.type === 'Date' ? field.value.getTime() : field.type === 'Day' ? String(field.value) : field.value,
    ),
  ];
}

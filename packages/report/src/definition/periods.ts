import { Day } from '@strolch/model';
import { dayOf } from '../values/dates.js';
import { text, type Field, type FieldType } from '../values/field.js';
import { leavesOf, operandOf, readOperand, type Lookup, type Reading } from './lookup.js';

export const PERIODS = {
  year: { type: 'Integer', of: ({ year }) => ({ type: 'Integer', value: year }) },
  month: { type: 'String', of: (day) => text(String(day).slice(0, 7)) },
  day: { type: 'Day', of: (value) => ({ type: 'Day', value }) },
} as const satisfies Record<string, { type: FieldType; of: (day: Day) => Field }>;

export type Period = keyof typeof PERIODS;

/** The year, month or day in which a Day lies, or a Date in the process's time zone. */
export function compilePeriod(period: Period, of: Lookup): Reading | undefined {
  const operand = operandOf(of, 'date', of.place);
  if (!operand) return undefined;
  const read: Lookup['read'] = (row) => {
    const value = readOperand(operand, row)?.value as Day | Date | undefined;
    if (!value) return undefined;
    const day = value instanceof Day ? value : dayOf(value);
    return day ? PERIODS[period].of(day) : of.place.fail(`${value.toJSON()} is not in the years 1 to 9999.`);
  };
  return { type: PERIODS[period].type, parts: leavesOf(operand), read };
}

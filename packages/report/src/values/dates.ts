import { messageOf, quote, ValidationError } from '@strolch/errors';
import { Duration, parseValue } from '@strolch/model';

/** Each bound is optional, and inclusive unless said otherwise. A bare day such as `2024-12-31` is all of that day. */
export interface DateRange {
  readonly from?: Date | string | undefined;
  readonly to?: Date | string | undefined;
  readonly fromInclusive?: boolean | undefined;
  readonly toInclusive?: boolean | undefined;
  /** Widens times to the whole of their day, in the process's time zone. */
  readonly wholeDays?: boolean | undefined;
}

/** Inclusive, in epoch milliseconds. */
export interface Interval {
  readonly min: number;
  readonly max: number;
}

const BARE_DAY = /^\s*\d{4}-\d\d-\d\d\s*$/;

/** Undefined for a range without bounds. */
export function toInterval(range: DateRange): Interval | undefined {
  const { fromInclusive = true, toInclusive = true } = range;
  const [from, to] = [spanOf(range, 'from'), spanOf(range, 'to')];
  if (!from && !to) return undefined;
  if (from && to && from.min > to.max) throw new ValidationError('from: It is later than to.', { field: 'from' });
  return {
    min: from ? (fromInclusive ? from.min : from.max + 1) : -Infinity,
    max: to ? (toInclusive ? to.max : to.min - 1) : Infinity,
  };
}

function spanOf(range: DateRange, field: 'from' | 'to'): Interval | undefined {
  const bound = range[field];
  if (bound === undefined) return undefined;
  let date: Date;
  try {
    date = typeof bound === 'string' ? parseValue('Date', bound) : bound;
  } catch (cause) {
    throw new ValidationError(`${field}: ${messageOf(cause)}`, { field, cause });
  }
  if (!(date instanceof Date) || Number.isNaN(date.getTime()))
    throw new ValidationError(`${field}: Expected a date, but got ${quote(bound)}.`, { field });
  if (!range.wholeDays && !(typeof bound === 'string' && BARE_DAY.test(bound)))
    return { min: date.getTime(), max: date.getTime() };
  // The end is found from the next day's start, since a change of the clocks can repeat the day's last hour.
  return { min: new Date(date).setHours(0, 0, 0, 0), max: new Date(date).setHours(24, 0, 0, 0) - 1 };
}

/** Reads ISO 8601, `now()`, or `now(-P3M)`, which counts by the calendar of the process's time zone. */
export function parseDateOperand(operand: string, now: number): Date {
  if (!operand.trim().startsWith('now')) return parseValue('Date', operand);
  const period = /^\s*now\((.*)\)\s*$/s.exec(operand)?.[1]?.trim();
  if (period === undefined || !/^(?:[+-]?P(?:[+-]?\d+[YMWD])+)?$/i.test(period)) {
    throw new ValidationError(
      `${quote(operand)} is not a date. Write now(), or a period of years, months, weeks and days as in now(-P3M).`,
    );
  }
  const { years, months, days } = period === '' ? Duration.ZERO : Duration.parse(period);
  const start = new Date(now);
  const [year, month] = [start.getFullYear() + years, start.getMonth() + months];
  const lastDay = new Date(new Date(0).setUTCFullYear(year, month + 1, 0)).getUTCDate();
  const time = new Date(now).setFullYear(year, month, Math.min(start.getDate(), lastDay) + days);
  if (Number.isNaN(time)) throw new ValidationError(`${quote(operand)} is too far away to be a date.`);
  return new Date(period === '' ? now : time);
}

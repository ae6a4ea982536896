import { messageOf, quote, ValidationError } from '@strolch/errors';
import { Day, Duration, parseValue } from '@strolch/model';
import { expose } from '@strolch/model/internal';

/** Each bound is optional, and inclusive unless said otherwise. A bare day such as `2024-12-31` is all of that day. */
export interface DateRange {
  readonly from?: Date | Day | string | undefined;
  readonly to?: Date | Day | string | undefined;
  readonly fromInclusive?: boolean | undefined;
  readonly toInclusive?: boolean | undefined;
  /** Widens times to the whole of their day, in the process's time zone. */
  readonly wholeDays?: boolean | undefined;
}

/** Inclusive. */
interface Span {
  readonly min: number;
  readonly max: number;
}

/** In epoch milliseconds for Dates, and as `dayNumberOf` counts for Days. */
export interface Interval extends Span {
  readonly days: Span;
}

const BARE_DAY = /^\s*\d{4}-\d\d-\d\d\s*$/;
const LEADING_DAY = /^\s*(\d{4})-(\d\d)-(\d\d)/;

/** Undefined for a range without bounds. */
export function toInterval(range: DateRange): Interval | undefined {
  const { fromInclusive = true, toInclusive = true } = range;
  const [from, to] = [spanOf(range, 'from'), spanOf(range, 'to')];
  if (!from && !to) return undefined;
  if (from && to && from.min > to.max) throw new ValidationError('from: It is later than to.', { field: 'from' });
  const between = (first: Span | undefined, last: Span | undefined): Span => ({
    min: first ? (fromInclusive ? first.min : first.max + 1) : -Infinity,
    max: last ? (toInclusive ? last.max : last.min - 1) : Infinity,
  });
  return { ...between(from, to), days: between(from?.days, to?.days) };
}

/** 20270301 for 1 March 2027. */
export function dayNumberOf({ year, month, day }: Pick<Day, 'year' | 'month' | 'day'>): number {
  return year * 10_000 + month * 100 + day;
}

/** In the process's time zone. Undefined beyond the years of a Day. */
export function dayOf(date: Date): Day | undefined {
  return toDay(date.getFullYear(), date.getMonth(), date.getDate());
}

/** The month counts from 0. It and the day may run over. */
function toDay(year: number, month: number, day: number): Day | undefined {
  const date = new Date(new Date(0).setUTCFullYear(year, month, day));
  const isInRange = date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999;
  return isInRange ? (expose('Day', date.toISOString().slice(0, 10)) as Day) : undefined;
}

function spanOf(range: DateRange, field: 'from' | 'to'): Interval | undefined {
  const given = range[field];
  const bound = given instanceof Day ? String(given) : given;
  if (bound === undefined) return undefined;
  let date: Date;
  try {
    date = typeof bound === 'string' ? parseValue('Date', bound) : bound;
  } catch (cause) {
    throw new ValidationError(`${field}: ${messageOf(cause)}`, { field, cause });
  }
  if (!(date instanceof Date) || Number.isNaN(date.getTime()))
    throw new ValidationError(`${field}: Expected a date, but got ${quote(bound)}.`, { field });
  // For a Day, text counts as it is written, whichever zone it names and the process is in.
  const written = typeof bound === 'string' ? LEADING_DAY.exec(bound)?.slice(1).join('') : undefined;
  const day = Number(
    written ?? dayNumberOf({ year: date.getFullYear(), month: date.getMonth() + 1, day: date.getDate() }),
  );
  const days = { min: day, max: day };
  if (!range.wholeDays && !(typeof bound === 'string' && BARE_DAY.test(bound)))
    return { min: date.getTime(), max: date.getTime(), days };
  // The end is found from the next day's start, since a change of the clocks can repeat the day's last hour.
  return { min: new Date(date).setHours(0, 0, 0, 0), max: new Date(date).setHours(24, 0, 0, 0) - 1, days };
}

/** Reads ISO 8601, `now()`, or `now(-P3M)`, which counts by the calendar of the process's time zone. */
export function parseDateOperand(operand: string, now: number): Date {
  if (!operand.trim().startsWith('now')) return parseValue('Date', operand);
  const moved = moveToday(operand, now);
  if (/\(\s*\)/.test(operand)) return new Date(now);
  const time = new Date(now).setFullYear(...moved);
  if (Number.isNaN(time)) throw new ValidationError(`${quote(operand)} is too far away to be a date.`);
  return new Date(time);
}

/** Reads `2027-03-01`, or `now()` and `now(-P3M)`, which start from today in the process's time zone. */
export function parseDayOperand(operand: string, now: number): Day {
  if (!operand.trim().startsWith('now')) return Day.of(operand);
  const day = toDay(...moveToday(operand, now));
  if (day) return day;
  throw new ValidationError(`${quote(operand)} is too far away to be a Day.`);
}

function moveToday(operand: string, now: number): [year: number, month: number, day: number] {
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
  return [year, month, Math.min(start.getDate(), lastDay) + days];
}

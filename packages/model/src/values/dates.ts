import { quote, ValidationError } from '@strolch/errors';

const DATE_TEXT =
  /^(\d{4}|[+-]\d{4,6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:(Z)|([+-])(\d\d)(?::?(\d\d)(?::(\d\d))?)?)?)?$/i;
const MINUTE = 60_000;
const DAY = 86_400_000;
/** The calendar repeats every 400 years, which lets us avoid `Date.UTC` reading the years 0 to 99 as 19xx. */
const CYCLE = { years: 400, millis: 146_097 * DAY };
/** Two days short of what `Date` can hold, so that every value can be shown in every zone. */
const LATEST = 8.64e15 - 2 * DAY;
const TWO_DIGITS = Array.from({ length: 60 }, (_, number) => String(number).padStart(2, '0'));

export function checkTime(value: unknown): number {
  const time = value instanceof Date ? value.getTime() : value;
  if (typeof time === 'number' && Number.isInteger(time) && Math.abs(time) <= LATEST) return time + 0;
  throw new ValidationError(`Expected a valid date, but got ${quote(value)}.`);
}

/** Reads ISO 8601 into epoch milliseconds. Without an offset, the process's time zone applies. `-` is the epoch. */
export function parseTime(text: string): number {
  const trimmed = text.trim();
  if (trimmed === '-') return 0;
  const match = DATE_TEXT.exec(trimmed);
  if (!match) {
    throw new ValidationError(`${quote(text)} is not a date. Write it as 2024-12-31 or 2024-12-31T18:30:00+01:00.`);
  }
  const part = (group: number): number => Number(match[group] ?? 0);
  const [year, month, day, hour, minute, second] = [part(1), part(2), part(3), part(4), part(5), part(6)];
  const millis = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3));

  const impossible = (cause: string): ValidationError => new ValidationError(`${quote(text)} is not a date: ${cause}.`);
  if (month < 1 || month > 12) throw impossible('write the year, then a month from 01 to 12, then the day');
  const days = daysIn(year, month);
  if (day < 1 || day > days) throw impossible(`that month has the days 01 to ${days}`);
  if (minute > 59 || second > 59 || hour > 24 || (hour === 24 && minute + second + millis > 0)) {
    throw impossible('write a time from 00:00:00 to 24:00:00');
  }
  if (part(10) > 18 || part(11) > 59 || part(12) > 59) throw impossible('write an offset from -18:00 to +18:00');

  if (!match[8] && !match[9]) {
    const local = new Date(2000, 0, 1, 12);
    local.setFullYear(year, month - 1, day);
    return checkTime(local.setHours(hour, minute, second, millis));
  }
  const cycles = year >= 0 && year < 100 ? 1 : 0;
  const clock = Date.UTC(year + cycles * CYCLE.years, month - 1, day, hour, minute, second, millis);
  const offset = (match[9] === '-' ? -1 : 1) * ((part(10) * 60 + part(11)) * 60 + part(12)) * 1000;
  return checkTime(clock - cycles * CYCLE.millis - offset);
}

/** For the points of timed states, where old files also hold plain epoch milliseconds. */
export function parsePointTime(text: string): number {
  return /^\s*-?\d+\s*$/.test(text) ? checkTime(Number(text)) : parseTime(text);
}

/**
 * ISO 8601 in the process's time zone. Trailing zeros of the fraction are dropped as in current Java, unless
 * `allDigits` asks for the three that its old releases need.
 */
export function formatTime(time: number, allDigits = false): string {
  // Zones had offsets with seconds before about 1900. Rounding the offset moves the clock reading, not the instant.
  const offset = -Math.round(new Date(time).getTimezoneOffset());
  const days = Math.floor((time + offset * MINUTE) / DAY);
  const ofDay = time + offset * MINUTE - days * DAY;
  const millis = ofDay % 1000;
  const fraction = allDigits || millis > 0 ? `.${String(1000 + millis).slice(1)}` : '';
  return (
    `${formatDay(days)}T${formatMinutes(Math.floor(ofDay / MINUTE))}:${TWO_DIGITS[Math.floor(ofDay / 1000) % 60]!}` +
    (allDigits || millis % 10 !== 0 ? fraction : fraction.slice(0, millis % 100 === 0 ? 2 : 3)) +
    (offset === 0 ? 'Z' : (offset < 0 ? '-' : '+') + formatMinutes(Math.abs(offset)))
  );
}

/** Each getter of a `Date` for UTC is a call into the engine, so the calendar is worked out here. */
function formatDay(daysSinceEpoch: number): string {
  let year = 1970 + Math.floor(daysSinceEpoch / 365.2425) + 1;
  while (daysBefore(year) > daysSinceEpoch) year--;
  let [month, day] = [1, daysSinceEpoch - daysBefore(year) + 1];
  while (day > daysIn(year, month)) day -= daysIn(year, month++);
  const digits = year >= 1000 ? String(year) : String(Math.abs(year)).padStart(4, '0');
  return `${year < 0 ? '-' : year > 9999 ? '+' : ''}${digits}-${TWO_DIGITS[month]!}-${TWO_DIGITS[day]!}`;
}

/** From the epoch to the year's first day. */
function daysBefore(year: number): number {
  const leapDays = Math.floor((year - 1969) / 4) - Math.floor((year - 1901) / 100) + Math.floor((year - 1601) / 400);
  return 365 * (year - 1970) + leapDays;
}

function formatMinutes(minutes: number): string {
  return `${TWO_DIGITS[Math.floor(minutes / 60)]!}:${TWO_DIGITS[minutes % 60]!}`;
}

function daysIn(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

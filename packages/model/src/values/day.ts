import { quote, ValidationError } from '@strolch/errors';
import { parseTime } from './dates.js';

const DAY_MILLIS = 86_400_000;

/** A day of the calendar, from the year 1 to 9999. It has no time, and so is the same in every time zone. */
export class Day {
  private constructor(private readonly text: string) {
    Object.freeze(this);
  }

  /** Reads `2027-03-01`. */
  static of(value: Day | string): Day {
    if (value instanceof Day) return value;
    const text = typeof value === 'string' ? value.trim() : '';
    if (!/^(?!0000)\d{4}-\d\d-\d\d$/.test(text))
      throw new ValidationError(`${quote(value)} is not a Day. Write it as 2027-03-01, without a time.`);
    try {
      midnightOf(text);
    } catch {
      throw new ValidationError(`${quote(value)} is not a day of the calendar. Write year, month and day.`);
    }
    return new Day(text);
  }

  /** The day on which a moment falls in a time zone, which defaults to that of the process. */
  static at(moment: Date | number, timeZone?: string): Day {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
    const parts = Object.fromEntries(format.formatToParts(moment).map(({ type, value }) => [type, value]));
    return Day.of(`${parts.year!.padStart(4, '0')}-${parts.month!}-${parts.day!}`);
  }

  /** @internal For text that `of` has accepted before. */
  static _checked(text: string): Day {
    return new Day(text);
  }

  get year(): number {
    return Number(this.text.slice(0, 4));
  }

  /** From 1 to 12. */
  get month(): number {
    return Number(this.text.slice(5, 7));
  }

  get day(): number {
    return Number(this.text.slice(8));
  }

  plusDays(days: number): Day {
    const moved = new Date(midnightOf(this.text) + days * DAY_MILLIS);
    if (Number.isInteger(days) && moved.getUTCFullYear() >= 1 && moved.getUTCFullYear() <= 9999)
      return new Day(moved.toISOString().slice(0, 10));
    throw new ValidationError(`${quote(days)} days after ${this.text} is no Day from the year 1 to 9999.`);
  }

  /** Negative if the other is earlier. */
  daysUntil(other: Day | string): number {
    return (midnightOf(Day.of(other).text) - midnightOf(this.text)) / DAY_MILLIS;
  }

  /** -1, 0 or 1, as this is before, on or after the other. */
  compare(other: Day | string): number {
    return Math.sign(Day.of(other).daysUntil(this));
  }

  equals(other: Day | string): boolean {
    return this.text === Day.of(other).text;
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

function midnightOf(text: string): number {
  return parseTime(`${text}T00:00Z`);
}

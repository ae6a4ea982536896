import { quote, ValidationError } from '@strolch/errors';
import { INTEGER_RANGE } from './numbers.js';

export interface DurationParts {
  readonly years?: number;
  readonly months?: number;
  readonly weeks?: number;
  readonly days?: number;
  readonly hours?: number;
  readonly minutes?: number;
  readonly seconds?: number;
  readonly milliseconds?: number;
}

const SECOND = 1_000_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const DAY = 24n * HOUR;
const LONGEST_CLOCK = (2n ** 63n - 1n) * SECOND;

const amount = (unit: string): string => `(?:([+-]?\\d{1,19}(?:[.,]\\d{0,9})?)${unit})?`;
const DURATION_TEXT = new RegExp(
  `^([+-]?)P(?!$)${['Y', 'M', 'W', 'D'].map(amount).join('')}(?:T(?!$)${['H', 'M', 'S'].map(amount).join('')})?$`,
  'i',
);

/** An ISO 8601 duration. The calendar part is kept apart from the clock part, so `P1D` is not `PT24H`. */
export class Duration {
  static readonly ZERO: Duration = new Duration(0, 0, 0, 0n);

  private constructor(
    readonly years: number,
    readonly months: number,
    readonly days: number,
    /** The whole clock part: hours, minutes and seconds. */
    readonly nanoseconds: bigint,
  ) {
    const tooLong = (part: number): boolean => part < INTEGER_RANGE.minimum || part > INTEGER_RANGE.maximum;
    if ([years, months, days].some(tooLong) || nanoseconds > LONGEST_CLOCK || nanoseconds < -LONGEST_CLOCK) {
      throw new ValidationError(`The duration ${this.toString()} is too long.`);
    }
    Object.freeze(this);
  }

  static of(parts: DurationParts): Duration {
    const whole = (name: keyof DurationParts): number => {
      const value = parts[name] ?? 0;
      if (Number.isSafeInteger(value)) return value + 0;
      throw new ValidationError(`The ${name} of a duration must be a whole number, not ${quote(value)}.`);
    };
    const clock =
      BigInt(whole('hours')) * HOUR +
      BigInt(whole('minutes')) * MINUTE +
      BigInt(whole('seconds')) * SECOND +
      BigInt(whole('milliseconds')) * 1_000_000n;
    return new Duration(whole('years'), whole('months'), 7 * whole('weeks') + whole('days'), clock);
  }

  static parse(text: string): Duration {
    const match = DURATION_TEXT.exec(text.trim());
    if (!match) {
      const remedy = /\dMS\s*$/i.test(text)
        ? 'Write PT0.001S for a millisecond, or PT1M for a minute.'
        : 'Write it as in P1Y2M3D, PT4H5M6.5S or P1DT12H.';
      throw new ValidationError(`${quote(text)} is not a Duration. ${remedy}`);
    }
    const [, sign, years, months, weeks, days, hours, minutes, seconds] = match;
    if (/[.,]/.test(`${years ?? ''}${months ?? ''}`)) {
      throw new ValidationError(`${quote(text)} has a part of a year or month, whose length varies. Write it in days.`);
    }
    const direction = sign === '-' ? -1n : 1n;
    const calendar = direction * (scale(weeks, 7n * DAY) + scale(days, DAY));
    const clock = direction * (scale(hours, HOUR) + scale(minutes, MINUTE) + scale(seconds, SECOND));
    const count = (part: string | undefined): number => Number(scale(part, direction));
    return new Duration(count(years), count(months), Number(calendar / DAY), clock + (calendar % DAY));
  }

  get isZero(): boolean {
    return this.equals(Duration.ZERO);
  }

  equals(other: Duration): boolean {
    const { years, months, days, nanoseconds } = other;
    return this.years === years && this.months === months && this.days === days && this.nanoseconds === nanoseconds;
  }

  /** The length, counting a year as 365 days and a month as 30. */
  toMillis(): number {
    return (365 * this.years + 30 * this.months + this.days) * 86_400_000 + Number(this.nanoseconds / 1_000_000n);
  }

  toString(): string {
    const { years, months, days, nanoseconds } = this;
    if (years === 0 && months === 0 && nanoseconds === 0n && days % 7 === 0) return days ? `P${days / 7}W` : 'PT0S';
    const part = (value: number | bigint, unit: string): string => (value ? `${value}${unit}` : '');
    const calendar = `P${part(years, 'Y')}${part(months, 'M')}${part(days, 'D')}`;
    if (nanoseconds === 0n) return calendar;
    const clock = part(nanoseconds / HOUR, 'H') + part((nanoseconds % HOUR) / MINUTE, 'M');
    return `${calendar}T${clock}${formatSeconds(nanoseconds % MINUTE)}`;
  }

  toJSON(): string {
    return this.toString();
  }
}

function scale(decimal: string | undefined, unit: bigint): bigint {
  if (decimal === undefined) return 0n;
  const [whole = '', fraction = ''] = decimal.split(/[.,]/);
  return (BigInt(whole + fraction) * unit) / 10n ** BigInt(fraction.length);
}

function formatSeconds(nanoseconds: bigint): string {
  if (nanoseconds === 0n) return '';
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  const fraction = `.${String(size % SECOND).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return `${nanoseconds < 0n ? '-' : ''}${size / SECOND}${fraction}S`;
}

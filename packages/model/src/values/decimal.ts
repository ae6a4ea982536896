import { quote, UsageError, ValidationError } from '@strolch/errors';
import SharedBig from 'big.js';

/** A number is taken as the digits that it prints as. */
export type DecimalInput = Decimal | string | number | bigint;

/** `halfUp` is the rounding of commerce, `halfEven` that of banks. `down` goes towards zero, and `up` away from it. */
export type Rounding = 'halfUp' | 'halfEven' | 'down' | 'up';

/** An application may change the settings of the shared constructor. */
const Big = SharedBig();
const MODES = { down: 0, halfUp: 1, halfEven: 2, up: 3 } as const;
const DECIMAL_TEXT = /^[+-]?(?:\d+\.?(\d*)|\.(\d+))(?:e([+-]?\d{1,3}))?$/i;
const LONGEST_TEXT = 200;
const MOST_DECIMALS = 100;

/** An exact number with a fixed count of decimals, its `scale`. Nothing rounds it but `round` and `dividedBy`. */
export class Decimal {
  static readonly ZERO: Decimal = new Decimal('0', 0);

  private constructor(
    private readonly text: string,
    readonly scale: number,
  ) {
    Object.freeze(this);
  }

  /** It has as many decimals as are written: `Decimal.of('12.50')` has the scale 2. */
  static of(value: DecimalInput): Decimal {
    if (value instanceof Decimal) return value;
    const text = ['string', 'number', 'bigint'].includes(typeof value) ? String(value).trim() : '';
    const match = text.length <= LONGEST_TEXT && DECIMAL_TEXT.exec(text);
    if (!match) {
      throw new ValidationError(
        `${quote(value)} is not a Decimal. Write the decimals after a point, and no separator between thousands, as in 1234.50.`,
      );
    }
    const [, afterDigits, afterPoint, exponent = '0'] = match;
    const scale = Math.max(0, (afterDigits ?? afterPoint!).length - Number(exponent));
    return Decimal.fixed(new Big(text.replace(/^\+/, '')), scale);
  }

  /** Zero if there are none. */
  static sum(values: Iterable<DecimalInput>): Decimal {
    let [total, scale] = [new Big(0), 0];
    for (const value of values) {
      const term = Decimal.of(value);
      [total, scale] = [total.plus(term.text), Math.max(scale, term.scale)];
    }
    return Decimal.fixed(total, scale);
  }

  private static fixed(value: SharedBig, scale: number): Decimal {
    return new Decimal((value.eq(0) ? value.abs() : value).toFixed(scale), scale);
  }

  get isZero(): boolean {
    return !/[1-9]/.test(this.text);
  }

  plus(other: DecimalInput): Decimal {
    return Decimal.sum([this, other]);
  }

  minus(other: DecimalInput): Decimal {
    return this.plus(Decimal.of(other).negated());
  }

  /** The product has the decimals of both, so it mostly needs `round` before it is stored. */
  times(other: DecimalInput): Decimal {
    const { text, scale } = Decimal.of(other);
    return Decimal.fixed(new Big(this.text).times(text), this.scale + scale);
  }

  dividedBy(other: DecimalInput, scale: number, rounding: Rounding = 'halfUp'): Decimal {
    const divisor = Decimal.of(other);
    if (divisor.isZero) throw new ValidationError(`${this.text} cannot be divided by zero.`);
    Big.RM = modeFor(scale, rounding);
    Big.DP = scale;
    return Decimal.fixed(new Big(this.text).div(divisor.text), scale);
  }

  /** Gives exactly so many decimals, adding zeros if need be. */
  round(scale: number, rounding: Rounding = 'halfUp'): Decimal {
    const mode = modeFor(scale, rounding);
    return scale === this.scale ? this : Decimal.fixed(new Big(this.text).round(scale, mode), scale);
  }

  negated(): Decimal {
    return Decimal.fixed(new Big(this.text).neg(), this.scale);
  }

  /** -1, 0 or 1, as this is below, equal to or above the other. */
  compare(other: DecimalInput): number {
    return new Big(this.text).cmp(Decimal.of(other).text);
  }

  /** Whatever their scales. */
  equals(other: DecimalInput): boolean {
    return this.compare(other) === 0;
  }

  /** The nearest number, which is exact up to 15 digits. */
  toNumber(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }

  /** So that `<` compares numbers, and not text. */
  [Symbol.toPrimitive](hint: string): string | number {
    return hint === 'number' ? this.toNumber() : this.text;
  }
}

/** The number that prints as the same value, if there is one. */
export function exactNumberOf(value: Decimal): number | undefined {
  const number = value.toNumber();
  return value.toString().length <= 15 || (Number.isFinite(number) && value.equals(number)) ? number : undefined;
}

function modeFor(scale: number, rounding: Rounding): 0 | 1 | 2 | 3 {
  if (!Number.isInteger(scale) || scale < 0 || scale > MOST_DECIMALS)
    throw new UsageError(`Say to how many decimals to round, from 0 to ${MOST_DECIMALS}, and not ${quote(scale)}.`);
  if (Object.hasOwn(MODES, rounding)) return MODES[rounding];
  throw new UsageError(`${quote(rounding)} is no rounding. Write one of ${Object.keys(MODES).join(', ')}.`);
}

import { quote, ValidationError } from '@strolch/errors';

const YEAR = '{year}';

/** The pattern of a sequence, such as `SO-{year}-#####`. A count that outgrows its `#` gets more digits. */
export class Numbering {
  readonly isYearly: boolean;
  readonly #before: string;
  readonly #digits: number;
  readonly #after: string;
  readonly #reader: RegExp;

  constructor(pattern: string) {
    const [, before, digits, after] = /^([^#]*)(#+)([^#]*)$/.exec(pattern) ?? [];
    if (digits === undefined || /[{}]/.test(pattern.replace(YEAR, '')))
      throw new ValidationError(
        `The sequence ${quote(pattern)} needs one run of #, and may have one ${YEAR}, as in SO-${YEAR}-#####.`,
      );
    [this.#before, this.#digits, this.#after] = [before!, digits.length, after!];
    this.isYearly = pattern.includes(YEAR);
    const toSource = (text: string): string =>
      text
        .split(YEAR)
        .map((part) => part.replace(/[\\^$.*+?()[\]|]/g, '\\$&'))
        .join('(?<year>\\d{4})');
    this.#reader = new RegExp(`^${toSource(before!)}(?<count>\\d{1,15})${toSource(after!)}$`);
  }

  format(count: number, year: number | undefined): string {
    return `${this.#before}${String(count).padStart(this.#digits, '0')}${this.#after}`.replace(YEAR, String(year));
  }

  /** What stands before the count. */
  prefixIn(year: number | undefined): string {
    return this.#before.replace(YEAR, String(year));
  }

  /** Undefined for text of another pattern. */
  read(text: string): { count: number; year: number | undefined } | undefined {
    const { count, year } = this.#reader.exec(text)?.groups ?? {};
    return count === undefined ? undefined : { count: Number(count), year: year === undefined ? year : Number(year) };
  }
}

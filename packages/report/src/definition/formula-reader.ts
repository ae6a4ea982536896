// Reads the text of a formula, such as `round(price * quantity * 1.081, 2)`, into a tree.
import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { Decimal, type Rounding } from '@strolch/model';

export const FORMULA_LIMITS = {
  characters: 1000,
  /** Parentheses, functions and signs inside one another. */
  depth: 20,
  /** Numbers and names, with those of the columns that it uses. */
  terms: 100,
  /** Of a number that is written in it. */
  digits: 50,
  /** To round to. */
  decimals: 18,
} as const;

/** A column of the report, or a name of up to three parts: the element, the bag and the parameter. */
export type Reference =
  { readonly kind: 'column'; readonly id: string } | { readonly kind: 'name'; readonly parts: readonly string[] };

interface Precision {
  readonly scale: number;
  readonly rounding: Rounding;
}

export type Term =
  | Reference
  | { readonly kind: 'number'; readonly value: Decimal }
  | { readonly kind: 'negated'; readonly of: Term }
  | { readonly kind: '+' | '-' | '*'; readonly left: Term; readonly right: Term }
  | ({ readonly kind: 'round'; readonly of: Term } & Precision)
  | ({ readonly kind: 'divide'; readonly left: Term; readonly right: Term } & Precision);

const FUNCTIONS = { round: 'round(price, 2)', divide: 'divide(total, quantity, 2)' };
const ROUNDINGS: readonly Rounding[] = ['halfUp', 'halfEven', 'down', 'up'];

const BLANKS = /\s*/y;
const NUMBER = /\d+(?:\.\d+)?/y;
const WORD = /[\p{L}_$][\p{L}\p{M}\p{N}_]*/uy;
const QUOTED = /'[^']+'/y;
const COLUMN = /\[[^\]]+\]/y;

/** A mistake is a `ValidationError` that says at which character it is. */
export function readFormula(text: string): Term {
  if (text.length > FORMULA_LIMITS.characters)
    throw new ValidationError(`A formula has at most ${FORMULA_LIMITS.characters} characters, not ${text.length}.`);
  return new FormulaReader(text).whole();
}

class FormulaReader {
  #at = 0;
  #depth = 0;

  constructor(private readonly text: string) {}

  whole(): Term {
    const term = this.#sum();
    if (this.#next() !== undefined) this.#unexpected('+, - or *');
    return term;
  }

  #sum(): Term {
    let left = this.#product();
    for (let kind = this.#next(); kind === '+' || kind === '-'; kind = this.#next()) {
      this.#at++;
      left = { kind, left, right: this.#product() };
    }
    return left;
  }

  #product(): Term {
    let left = this.#factor();
    while (this.#takes('*')) left = { kind: '*', left, right: this.#factor() };
    if (this.#next() === '/')
      this.#refuse(
        `A quotient must say how it is rounded, as in ${FUNCTIONS.divide}. A bag is named as in Book.size.width.`,
      );
    return left;
  }

  #factor(): Term {
    if (this.#takes('-')) return this.#nested(() => ({ kind: 'negated', of: this.#factor() }));
    if (this.#takes('(')) return this.#closed(this.#nested(() => this.#sum()));
    const start = this.#at;
    const number = this.#match(NUMBER);
    if (number && number.replace('.', '').length > FORMULA_LIMITS.digits)
      this.#refuse(`A number has at most ${FORMULA_LIMITS.digits} digits.`, start);
    if (number) return { kind: 'number', value: Decimal.of(number) };
    const column = this.#match(COLUMN);
    if (column) return { kind: 'column', id: column.slice(1, -1).trim() };

    const parts = [this.#name('a number, a name, a [column] or (')];
    if (this.#takes('(')) return this.#closed(this.#nested(() => this.#call(parts[0]!, start)));
    while (parts.length < 3 && this.#takes('.')) parts.push(this.#name('a name'));
    return { kind: 'name', parts };
  }

  #call(name: string, start: number): Term {
    if (name !== 'round' && name !== 'divide') {
      const remedy = didYouMean(name, Object.keys(FUNCTIONS)) || ' There are round and divide.';
      this.#refuse(`${quote(name)} is no function.${remedy}`, start);
    }
    const comma = (): unknown => this.#takes(',') || this.#unexpected(`a comma, as in ${FUNCTIONS[name]}`);
    const first = this.#sum();
    comma();
    if (name === 'round') return { kind: name, of: first, ...this.#precision() };
    const right = this.#sum();
    comma();
    return { kind: name, left: first, right, ...this.#precision() };
  }

  #precision(): Precision {
    this.#next();
    const start = this.#at;
    const scale = Number(this.#match(NUMBER));
    if (!Number.isInteger(scale) || scale > FORMULA_LIMITS.decimals)
      this.#refuse(`Write the number of decimals, from 0 to ${FORMULA_LIMITS.decimals}.`, start);
    if (!this.#takes(',')) return { scale, rounding: 'halfUp' };
    this.#next();
    const wordStart = this.#at;
    const word = this.#match(WORD);
    const rounding = ROUNDINGS.find((known) => known === word);
    return rounding ? { scale, rounding } : this.#refuse(`Write one of ${ROUNDINGS.join(', ')}.`, wordStart);
  }

  #name(expected: string): string {
    return this.#match(WORD) ?? this.#match(QUOTED)?.slice(1, -1) ?? this.#unexpected(expected);
  }

  #nested(read: () => Term): Term {
    if (++this.#depth > FORMULA_LIMITS.depth)
      this.#refuse(`A formula is nested at most ${FORMULA_LIMITS.depth} levels deep.`, this.#at - 1);
    const term = read();
    this.#depth--;
    return term;
  }

  #closed(term: Term): Term {
    return this.#takes(')') ? term : this.#unexpected('a closing )');
  }

  /** Moves past blanks, and gives the character after them. */
  #next(): string | undefined {
    BLANKS.lastIndex = this.#at;
    this.#at += BLANKS.exec(this.text)![0].length;
    return this.text[this.#at];
  }

  #takes(sign: string): boolean {
    const found = this.#next() === sign;
    if (found) this.#at++;
    return found;
  }

  #match(pattern: RegExp): string | undefined {
    this.#next();
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #unexpected(expected: string): never {
    const [found] = this.text.slice(this.#at);
    this.#refuse(`Expected ${expected}, but ${found === undefined ? 'it ends' : `there is ${quote(found)}`}.`);
  }

  #refuse(reason: string, at = this.#at): never {
    throw new ValidationError(`At character ${at + 1} of the formula: ${reason}`);
  }
}

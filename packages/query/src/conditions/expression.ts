import { toLiteral, type BoundData, type Literal, type SourceData, type TestData } from '../data.js';
import type { Operand } from '../values.js';
import { Condition } from './condition.js';

/** Each bound is optional, and inclusive unless said otherwise. */
export interface ValueRange<T extends Operand = Operand> {
  readonly from?: T | undefined;
  readonly to?: T | undefined;
  readonly fromInclusive?: boolean | undefined;
  readonly toInclusive?: boolean | undefined;
}

export type Operands = Operand | readonly Operand[];

/** A value of an element, to compare. A missing value, or one that the operand does not fit, matches nothing. */
export class Expression {
  readonly #check: ((test: TestData) => void) | undefined;

  /** @internal */
  constructor(
    /** @internal */ readonly _source: SourceData,
    check?: (test: TestData) => void,
  ) {
    Object.freeze(_source);
    this.#check = check;
  }

  /** Lists are compared in order. Undefined and null equal only a missing value. */
  isEqualTo(operand: Operands | undefined | null): Condition {
    if (operand === undefined || operand === null) return this.isMissing();
    return this.#test(equalTo(operand, false));
  }

  isEqualToIgnoreCase(operand: Operands): Condition {
    return this.#test(equalTo(operand, true));
  }

  /** True of a missing value too. */
  isNotEqualTo(operand: Operands | undefined | null): Condition {
    return this.isEqualTo(operand).not();
  }

  isNotEqualToIgnoreCase(operand: Operands): Condition {
    return this.isEqualToIgnoreCase(operand).not();
  }

  startsWith(text: string): Condition {
    return this.#test({ kind: 'startsWith', text, ignoreCase: false });
  }

  startsWithIgnoreCase(text: string): Condition {
    return this.#test({ kind: 'startsWith', text, ignoreCase: true });
  }

  endsWith(text: string): Condition {
    return this.#test({ kind: 'endsWith', text, ignoreCase: false });
  }

  endsWithIgnoreCase(text: string): Condition {
    return this.#test({ kind: 'endsWith', text, ignoreCase: true });
  }

  /** Text must hold all the operands. A list needs one item that holds one of them. Other values must equal one. */
  contains(operands: Operands): Condition {
    return this.#test({ kind: 'containsAll', operands: listOf(operands), ignoreCase: false });
  }

  containsIgnoreCase(operands: Operands): Condition {
    return this.#test({ kind: 'containsAll', operands: listOf(operands), ignoreCase: true });
  }

  containsIgnoreCaseMatchAny(operands: Operands): Condition {
    return this.#test({ kind: 'containsAny', operands: listOf(operands), ignoreCase: true });
  }

  /** Text, or an item of a list, holds this text, whatever the case and the accents. */
  holds(text: string): Condition {
    return this.#test({ kind: 'holds', text });
  }

  /** The value, or for a list any item, equals one of the operands. */
  isIn(operands: Operands | ReadonlySet<Operand>): Condition {
    return this.#test({ kind: 'in', operands: listOf(operands), ignoreCase: false });
  }

  isInIgnoreCase(operands: Operands | ReadonlySet<Operand>): Condition {
    return this.#test({ kind: 'in', operands: listOf(operands), ignoreCase: true });
  }

  listContains(operand: Operand): Condition {
    return this.#test({ kind: 'hasItem', operand: toLiteral(operand) });
  }

  isMissing(): Condition {
    return this.#test({ kind: 'missing' });
  }

  /** Missing, `""`, false, 0 or a cleared date. As in Java, no list is; use `isEqualTo([])`. */
  isEmpty(): Condition {
    return this.#test({ kind: 'empty' });
  }

  /** Missing, unset, `""`, an empty list or a cleared date. False and 0 are values. */
  isBlank(): Condition {
    return this.#test({ kind: 'blank' });
  }

  /** For numbers, dates, durations, states and text. A cleared date lies in no range. */
  inRange({ from, to, fromInclusive = true, toInclusive = true }: ValueRange): Condition {
    const bound = (operand: Operand | undefined, inclusive: boolean): BoundData | undefined =>
      operand === undefined ? undefined : Object.freeze({ operand: toLiteral(operand), inclusive });
    return this.#test({ kind: 'between', from: bound(from, fromInclusive), to: bound(to, toInclusive) });
  }

  isGreaterThan(operand: Operand, inclusive = false): Condition {
    return this.inRange({ from: operand, fromInclusive: inclusive });
  }

  isLessThan(operand: Operand, inclusive = false): Condition {
    return this.inRange({ to: operand, toInclusive: inclusive });
  }

  isAfter(date: Date, inclusive = false): Condition {
    return this.isGreaterThan(date, inclusive);
  }

  isBefore(date: Date, inclusive = false): Condition {
    return this.isLessThan(date, inclusive);
  }

  #test(test: TestData): Condition {
    this.#check?.(test);
    return new Condition({ kind: 'compare', source: this._source, test: Object.freeze(test) });
  }
}

function equalTo(operand: Operands, ignoreCase: boolean): TestData {
  return Array.isArray(operand)
    ? { kind: 'equalList', operands: listOf(operand), ignoreCase }
    : { kind: 'equal', operand: toLiteral(operand as Operand), ignoreCase };
}

function listOf(operands: Operands | ReadonlySet<Operand>): readonly Literal[] {
  const isMany = Array.isArray(operands) || operands instanceof Set;
  return Object.freeze(Array.from(isMany ? (operands as Iterable<Operand>) : [operands as Operand], toLiteral));
}

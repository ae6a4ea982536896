import type { RootElement } from '@strolch/model';
import type { RawValue } from '@strolch/model/internal';
import type { Filter, FilterField } from '../engine/store-contract.js';
import { Condition, type Related } from './condition.js';
import { oneOfFilter, rangeFilter } from './filters.js';
import * as predicates from './predicates.js';
import type { Bound, Predicate, Test } from './predicates.js';
import type { Operand, ValueType } from './values.js';

/** Reads one value of each element. `type` is that of the value last read. */
export interface ValueReader {
  type: ValueType;
  read(element: RootElement): RawValue | undefined;
}

/** @internal */
export interface Source {
  readonly open: (related: Related) => ValueReader;
  /** Set if a store can filter on it. */
  readonly field?: FilterField;
  readonly relations?: readonly string[];
  readonly impure?: boolean;
}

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
  /** @internal */
  constructor(/** @internal */ readonly _source: Source) {}

  /** Lists are compared in order. Undefined and null equal only a missing value. */
  isEqualTo(operand: Operands | undefined | null): Condition {
    if (operand === undefined || operand === null) return this.isMissing();
    return this.#test(
      predicates.equalTo(operand, false),
      Array.isArray(operand) ? undefined : oneOfFilter([operand as Operand]),
    );
  }

  isEqualToIgnoreCase(operand: Operands): Condition {
    return this.#test(predicates.equalTo(operand, true));
  }

  /** True of a missing value too. */
  isNotEqualTo(operand: Operands | undefined | null): Condition {
    return this.isEqualTo(operand).not();
  }

  isNotEqualToIgnoreCase(operand: Operands): Condition {
    return this.isEqualToIgnoreCase(operand).not();
  }

  startsWith(text: string): Condition {
    return this.#test(predicates.affix('startsWith', text, false));
  }

  startsWithIgnoreCase(text: string): Condition {
    return this.#test(predicates.affix('startsWith', text, true));
  }

  endsWith(text: string): Condition {
    return this.#test(predicates.affix('endsWith', text, false));
  }

  endsWithIgnoreCase(text: string): Condition {
    return this.#test(predicates.affix('endsWith', text, true));
  }

  /** Text must hold all the operands. A list needs one item that holds one of them. Other values must equal one. */
  contains(operands: Operands): Condition {
    return this.#test(predicates.containing(listOf(operands), false, false));
  }

  containsIgnoreCase(operands: Operands): Condition {
    return this.#test(predicates.containing(listOf(operands), true, false));
  }

  containsIgnoreCaseMatchAny(operands: Operands): Condition {
    return this.#test(predicates.containing(listOf(operands), true, true));
  }

  /** The value, or for a list any item, equals one of the operands. */
  isIn(operands: Operands | ReadonlySet<Operand>): Condition {
    return this.#test(predicates.oneOf(listOf(operands), false), oneOfFilter(listOf(operands), true));
  }

  isInIgnoreCase(operands: Operands | ReadonlySet<Operand>): Condition {
    return this.#test(predicates.oneOf(listOf(operands), true));
  }

  listContains(operand: Operand): Condition {
    return this.#test(predicates.listHolding(operand), oneOfFilter([operand], true));
  }

  isMissing(): Condition {
    return this.#test(() => () => false, undefined, true);
  }

  /** Missing, `""`, false or 0. As in Java, no list is; use `isEqualTo([])`. */
  isEmpty(): Condition {
    return this.#test(predicates.empty, undefined, true);
  }

  /** For numbers, dates, durations, states and text. */
  inRange({ from, to, fromInclusive = true, toInclusive = true }: ValueRange): Condition {
    const bound = (operand: Operand | undefined, inclusive: boolean): Bound | undefined =>
      operand === undefined ? undefined : { operand, inclusive };
    return this.#test(predicates.between(bound(from, fromInclusive), bound(to, toInclusive)), rangeFilter(from, to));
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

  #test(predicate: Predicate, filter?: Partial<Filter>, ifMissing = false): Condition {
    const { open, field, relations = [], impure } = this._source;
    return new Condition({
      relations,
      pure: !impure && relations.length === 0,
      filters: field && filter ? [{ field, ...filter }] : [],
      compile(related) {
        const reader = open(related);
        const tests: Partial<Record<ValueType, Test>> = {};
        let type: ValueType | undefined;
        let test: Test;
        return (element) => {
          const value = reader.read(element);
          if (value === undefined) return ifMissing;
          if (reader.type !== type) {
            type = reader.type;
            test = tests[type] ??= predicate(type);
          }
          return test(value);
        };
      },
    });
  }
}

function listOf(operands: Operands | ReadonlySet<Operand>): Operand[] {
  return Array.isArray(operands) || operands instanceof Set
    ? [...(operands as Iterable<Operand>)]
    : [operands as Operand];
}

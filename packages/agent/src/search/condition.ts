import type { RootElement } from '@strolch/model';
import type { Filter } from '../engine/store-contract.js';

export type Matcher = (element: RootElement) => boolean;

/** The element that a relation of another points at, fetched beforehand. */
export type Related = (element: RootElement, relation: string) => RootElement | undefined;

/** @internal */
export interface Plan {
  readonly compile: (related: Related) => Matcher;
  /** What every match passes. */
  readonly filters: readonly Filter[];
  /** The relations that it follows. */
  readonly relations: readonly string[];
  /** Whether it depends on nothing but the element, and so can be asked again at the commit. */
  readonly pure: boolean;
}

/** Something that is true or false of an element. */
export class Condition {
  /** @internal */
  constructor(/** @internal */ readonly _plan: Plan) {}

  and(...others: Condition[]): Condition {
    return allOf(this, ...others);
  }

  or(...others: Condition[]): Condition {
    return anyOf(this, ...others);
  }

  not(): Condition {
    const { compile } = this._plan;
    return combined([this], [], (related) => {
      const matches = compile(related);
      return (element) => !matches(element);
    });
  }
}

/** True if there are none. */
export function allOf(...conditions: Condition[]): Condition {
  if (conditions.length === 1) return conditions[0]!;
  return combined(
    conditions,
    conditions.flatMap(({ _plan }) => _plan.filters),
    (related) => {
      const all = conditions.map(({ _plan }) => _plan.compile(related));
      return (element) => {
        for (const matches of all) if (!matches(element)) return false;
        return true;
      };
    },
  );
}

/** False if there are none. */
export function anyOf(...conditions: Condition[]): Condition {
  if (conditions.length === 1) return conditions[0]!;
  return combined(conditions, [], (related) => {
    const all = conditions.map(({ _plan }) => _plan.compile(related));
    return (element) => {
      for (const matches of all) if (matches(element)) return true;
      return false;
    };
  });
}

/** A condition in code. A writing transaction that uses it is retried if any element of the searched types changes. */
export function predicate<E extends RootElement = RootElement>(matches: (element: E) => boolean): Condition {
  return new Condition({ compile: () => matches as Matcher, filters: [], relations: [], pure: false });
}

function combined(parts: readonly Condition[], filters: readonly Filter[], compile: Plan['compile']): Condition {
  const relations = [...new Set(parts.flatMap(({ _plan }) => _plan.relations))];
  return new Condition({ compile, filters, relations, pure: parts.every(({ _plan }) => _plan.pure) });
}

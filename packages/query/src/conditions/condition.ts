import { quote, UsageError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { ConditionData, PathStep } from '../data.js';

/** Something that is true or false of an element. It keeps its operands as they were when it was made. */
export class Condition {
  /** @internal */
  constructor(/** @internal */ readonly _data: ConditionData) {
    Object.freeze(_data);
  }

  and(...others: Condition[]): Condition {
    return allOf(this, ...others);
  }

  or(...others: Condition[]): Condition {
    return anyOf(this, ...others);
  }

  not(): Condition {
    return new Condition({ kind: 'not', part: this._data });
  }
}

/** True if there are none. */
export function allOf(...conditions: Condition[]): Condition {
  return combined('all', conditions);
}

/** False if there are none. */
export function anyOf(...conditions: Condition[]): Condition {
  return combined('any', conditions);
}

/** A condition in code. A writing transaction that uses it is retried if any element of the searched types changes. */
export function predicate<E extends RootElement = RootElement>(matches: (element: E) => boolean): Condition {
  return new Condition({ kind: 'code', matches: matches as (element: RootElement) => boolean });
}

/** True if the step leads to a row or an element of which the condition is. */
export function leadingTo(step: PathStep, condition: Condition): Condition {
  return new Condition({ kind: 'some', step: Object.freeze(step), part: condition._data });
}

export function dataOf(condition: Condition): ConditionData {
  return condition._data;
}

function combined(kind: 'all' | 'any', conditions: readonly Condition[]): Condition {
  const stray = conditions.findIndex((condition) => !(condition as Condition | undefined)?._data);
  if (stray >= 0) throw new UsageError(`Only conditions can be combined, and not ${quote(conditions[stray])}.`);
  if (conditions.length === 1) return conditions[0]!;
  return new Condition({ kind, parts: Object.freeze(conditions.map(dataOf)) });
}

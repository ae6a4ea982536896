import { checkLabel } from '../checks.js';
import { parseTimedType, TIMED_CODECS } from '../values/codecs.js';
import { checkTime } from '../values/dates.js';
import type { TimedType, TimedValue, TimedValues } from '../values/types.js';

/** What an action does to a timed state of its resource, from a time on. */
export interface ValueChange<T extends TimedType = TimedType> {
  /** In epoch milliseconds. */
  readonly time: number;
  readonly type: T;
  readonly value: TimedValues[T];
  readonly stateId?: string | undefined;
  /** For a list or a set: the items are taken out instead of put in. */
  readonly inverse?: boolean | undefined;
}

export function checkChange({ time, type, value, stateId, inverse }: ValueChange): ValueChange {
  const codec = TIMED_CODECS[(type = parseTimedType(type))];
  return Object.freeze({
    time: checkTime(time),
    type,
    value: codec.check(value) as TimedValue,
    ...(stateId ? { stateId: checkLabel(stateId, 'stateId') } : {}),
    ...(inverse && codec.item ? { inverse: true } : {}),
  });
}

/** The change that undoes this one. */
export function invertChange<T extends TimedType>(change: ValueChange<T>): ValueChange<T> {
  const value: TimedValue = change.value;
  if (typeof value === 'object') return checkChange({ ...change, inverse: !change.inverse }) as ValueChange<T>;
  const opposite = typeof value === 'boolean' ? !value : typeof value === 'bigint' ? -value : 0 - value;
  return checkChange({ ...change, value: opposite }) as ValueChange<T>;
}

/** Numbers add up, a Boolean is replaced, and lists and sets gain or lose items. */
export function combine(current: TimedValue, { type, value, inverse }: ValueChange): TimedValue {
  let result: unknown = value;
  if (typeof value === 'number') result = (current as number) + value;
  else if (typeof value === 'bigint') result = (current as bigint) + value;
  else if (typeof value === 'object') {
    const items = current as readonly unknown[];
    result = inverse ? without(items, value) : [...items, ...value];
  }
  return TIMED_CODECS[type].check(result) as TimedValue;
}

/** Each unwanted item takes away the last one that equals it. */
function without(items: readonly unknown[], unwanted: readonly unknown[]): unknown[] {
  // A map does not tell -0 from 0.
  const keyOf = (item: unknown): unknown => (Object.is(item, -0) ? '-0' : item);
  const counts = new Map<unknown, number>();
  for (const key of unwanted.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const kept: unknown[] = [];
  for (const item of items.toReversed()) {
    const count = counts.get(keyOf(item));
    if (count) counts.set(keyOf(item), count - 1);
    else kept.push(item);
  }
  return kept.reverse();
}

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
    const items = [...(current as readonly unknown[])];
    for (const item of value) {
      const at = inverse ? items.findLastIndex((held) => Object.is(held, item)) : -1;
      if (!inverse) items.push(item);
      else if (at >= 0) items.splice(at, 1);
    }
    result = items;
  }
  return TIMED_CODECS[type].check(result) as TimedValue;
}

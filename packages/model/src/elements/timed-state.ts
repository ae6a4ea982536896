import { ValidationError } from '@strolch/errors';
import { inField } from '../checks.js';
import { toLocator } from '../locator.js';
import { parseTimedType, sameValue, TIMED_CODECS } from '../values/codecs.js';
import { checkTime } from '../values/dates.js';
import type { TimedType, TimedValue, TimedValues } from '../values/types.js';
import { toDescription, type Description, type DescriptionInit } from './description.js';
import type { Resource } from './resource.js';
import { checkChange, combine, type ValueChange } from './value-change.js';

export interface TimePoint<T extends TimedType = TimedType> {
  /** In epoch milliseconds. */
  readonly time: number;
  readonly value: TimedValues[T];
}

export interface TimedStateInit<T extends TimedType = TimedType> extends DescriptionInit {
  readonly type: T;
  /** In any order. Of several at one time, the last counts. */
  readonly values?: readonly TimePoint<T>[] | undefined;
}

/** A value of a resource that changes in steps over time, such as its stock or its load. */
export class TimedState<T extends TimedType = TimedType> implements Description {
  readonly objectType = 'TimedState';
  /** Whether a copy or a caller holds `points` too. */
  #shared = true;

  private constructor(
    private readonly owner: Resource,
    private readonly description: Description,
    readonly type: T,
    private points: TimePoint<T>[],
  ) {
    Object.defineProperty(this, 'type', { writable: false });
  }

  /** @internal */
  static _create<T extends TimedType>(owner: Resource, init: TimedStateInit<T>): TimedState<T> {
    const state = new TimedState(owner, toDescription(init), parseTimedType(init.type) as T, []);
    for (const { time, value } of (init.values ?? []).toSorted((a, b) => a.time - b.time))
      state.setValueAt(time, value);
    return state;
  }

  /** @internal */
  _copyTo(owner: Resource): TimedState<T> {
    this.#shared = true;
    return new TimedState(owner, this.description, this.type, this.points);
  }

  get id(): string {
    return this.description.id;
  }

  get name(): string {
    return this.description.name;
  }

  get interpretation(): string {
    return this.description.interpretation;
  }

  get uom(): string {
    return this.description.uom;
  }

  get hidden(): boolean {
    return this.description.hidden;
  }

  get index(): number {
    return this.description.index;
  }

  get locator(): string {
    return `${this.owner.locator}/${toLocator('State', this.id)}`;
  }

  /** All points, earliest first. */
  get values(): readonly TimePoint<T>[] {
    this.#shared = true;
    return Object.freeze(this.points);
  }

  /** The value of the latest point at or before the time. */
  getValueAt(time: Date | number): TimedValues[T] | undefined {
    return this.points[this.firstFrom(checkTime(time) + 1) - 1]?.value;
  }

  /** The points from the time on. */
  getFutureValues(time: Date | number): TimePoint<T>[] {
    return this.points.slice(this.firstFrom(checkTime(time)));
  }

  /** The points before the time. */
  getPastValues(time: Date | number): TimePoint<T>[] {
    return this.points.slice(0, this.firstFrom(checkTime(time)));
  }

  /** The first point from the time on that holds the value. */
  getNextMatch(time: Date | number, value: TimedValues[T]): TimePoint<T> | undefined {
    return this.getFutureValues(time).find((point) => this.same(point.value, value));
  }

  /** The last point before the time that holds the value. */
  getPreviousMatch(time: Date | number, value: TimedValues[T]): TimePoint<T> | undefined {
    return this.getPastValues(time).findLast((point) => this.same(point.value, value));
  }

  /** Inserts or replaces this one point. */
  setValueAt(time: Date | number, value: TimedValues[T]): this {
    const point = this.point(checkTime(time), () => TIMED_CODECS[this.type].check(value) as TimedValue);
    const at = this.firstFrom(point.time);
    this.owner._assertWritable();
    if (this.#shared) this.replace([...this.points]);
    this.points.splice(at, this.points[at]?.time === point.time ? 1 : 0, point);
    return this;
  }

  /** Combines the change into every point from its time on, adding a point at that time if there is none. */
  applyChange(change: ValueChange): this {
    const checked = checkChange(change);
    if (checked.type !== this.type) {
      throw new ValidationError(`A change of type ${checked.type} does not fit ${this.locator}, of type ${this.type}.`);
    }
    const future: TimePoint[] = this.getFutureValues(checked.time);
    if (future[0]?.time !== checked.time) {
      const value = this.getValueAt(checked.time) ?? (TIMED_CODECS[this.type].empty as TimedValue);
      future.unshift({ time: checked.time, value });
    }
    const changed = future.map(({ time, value }) => this.point(time, () => combine(value, checked)));
    return this.replace([...this.getPastValues(checked.time), ...changed]);
  }

  /** Drops each point that repeats the one before it. */
  compact(): this {
    const { points } = this;
    return this.replace(points.filter((point, at) => at === 0 || !this.same(point.value, points[at - 1]!.value)));
  }

  private replace(points: TimePoint<T>[]): this {
    this.owner._assertWritable();
    this.points = points;
    this.#shared = false;
    return this;
  }

  private point(time: number, compute: () => TimedValue): TimePoint<T> {
    try {
      return Object.freeze({ time, value: compute() as TimedValues[T] });
    } catch (error) {
      throw inField(this.id, error);
    }
  }

  private same(a: TimedValue, b: TimedValue): boolean {
    if (this.type !== 'StringSet') return a === b || sameValue(a, b);
    return sameValue((a as string[]).toSorted(), (b as string[]).toSorted());
  }

  private firstFrom(time: number): number {
    let [low, high] = [0, this.points.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.points[middle]!.time < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

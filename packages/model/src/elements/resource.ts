import { AlreadyExistsError, didYouMean, NotFoundError, quote } from '@strolch/errors';
import type { Found } from '../checks.js';
import type { TimedType } from '../values/types.js';
import { StrolchRootElement, type ElementInit } from './element.js';
import { TimedState, type TimedStateInit } from './timed-state.js';

/** Something that exists: a product, a machine, a customer. */
export class Resource<T extends string = string> extends StrolchRootElement<T> {
  /** @internal */
  declare _timedStates: Map<string, TimedState> | undefined;

  constructor(init: ElementInit<T>) {
    super(init);
    this._timedStates = undefined;
  }

  get objectType(): 'Resource' {
    return 'Resource';
  }

  get timedStates(): TimedState[] {
    return this._timedStates ? [...this._timedStates.values()] : [];
  }

  getTimedState<A extends boolean = false>(id: string, assertExists?: A): Found<TimedState, A> {
    const state = this._timedStates?.get(id);
    if (state ?? !assertExists) return state as Found<TimedState, A>;
    const hint = didYouMean(id, this._timedStates?.keys() ?? []);
    throw new NotFoundError(`${this.locator} has no timed state ${quote(id)}.${hint}`);
  }

  addTimedState<S extends TimedType>(init: TimedStateInit<S>): TimedState<S> {
    this._assertWritable();
    const state = TimedState._create(this, init);
    if (this._timedStates?.has(state.id)) {
      throw new AlreadyExistsError(`${this.locator} already has a timed state ${quote(state.id)}.`);
    }
    (this._timedStates ??= new Map()).set(state.id, state);
    return state;
  }

  /** Tells whether it was there. */
  removeTimedState(id: string): boolean {
    this._assertWritable();
    return this._timedStates?.delete(id) ?? false;
  }

  /** @internal */
  _copy(): this {
    const copy = new Resource(this);
    if (this._timedStates)
      copy._timedStates = new Map(this.timedStates.map((state) => [state.id, state._copyTo(copy)]));
    return copy as this;
  }
}

import { parseState, type State } from '../state.js';
import { checkTime } from '../values/dates.js';
import { StrolchRootElement, type ElementInit } from './element.js';

export interface OrderInit<T extends string = string> extends ElementInit<T> {
  /** Defaults to now. */
  readonly date?: Date | undefined;
  /** Defaults to `Created`. */
  readonly state?: State | undefined;
}

/** Something that happens or is asked for at a time: a purchase, a booking, a ticket. */
export class Order<T extends string = string> extends StrolchRootElement<T> {
  /** @internal */
  declare _time: number;
  /** @internal */
  declare _state: State;

  constructor(init: OrderInit<T>) {
    super(init);
    this._time = checkTime(init.date ?? Date.now());
    this._state = parseState(init.state ?? 'Created');
  }

  get objectType(): 'Order' {
    return 'Order';
  }

  get date(): Date {
    return new Date(this._time);
  }

  set date(date: Date) {
    this._assertWritable();
    this._time = checkTime(date);
  }

  get state(): State {
    return this._state;
  }

  set state(state: State) {
    this._assertWritable();
    this._state = parseState(state);
  }

  /** @internal */
  _copy(): this {
    return new Order(this) as this;
  }
}

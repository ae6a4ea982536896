import { AlreadyExistsError, didYouMean, NotFoundError, quote, UsageError, ValidationError } from '@strolch/errors';
import { MODEL_LIMITS } from '../checks.js';
import { combineStates, type State } from '../state.js';
import { oneOf } from '../values/codecs.js';
import type { Action } from './action.js';
import { StrolchRootElement, type ElementInit } from './element.js';

export type TimeOrdering = 'Series' | 'Parallel';
export type ActivityElement = Activity | Action;

export interface ActivityInit<T extends string = string> extends ElementInit<T> {
  /** Defaults to `Series`. */
  readonly timeOrdering?: TimeOrdering | undefined;
}

export function parseTimeOrdering(text: string): TimeOrdering {
  return oneOf(['Series', 'Parallel'], text, 'a time ordering');
}

/** A process: a tree of actions and further activities, run one after another or side by side. */
export class Activity<T extends string = string> extends StrolchRootElement<T> {
  /** @internal */
  _parent: Activity | undefined;
  private _timeOrdering: TimeOrdering;
  private _elements = new Map<string, ActivityElement>();

  constructor(init: ActivityInit<T>) {
    super(init);
    this._timeOrdering = parseTimeOrdering(init.timeOrdering ?? 'Series');
  }

  get objectType(): 'Activity' {
    return 'Activity';
  }

  override get parent(): Activity | undefined {
    return this._parent;
  }

  /** The outermost activity, which may be this one. */
  get root(): Activity {
    return this._parent?.root ?? this;
  }

  get timeOrdering(): TimeOrdering {
    return this._timeOrdering;
  }

  set timeOrdering(timeOrdering: TimeOrdering) {
    this._assertWritable();
    this._timeOrdering = parseTimeOrdering(timeOrdering);
  }

  /** The direct children, in order. */
  get elements(): ActivityElement[] {
    return [...this._elements.values()];
  }

  /** The actions at every depth, in order. */
  get actions(): Action[] {
    return this.collectActions([]);
  }

  /** Derived from the states of the children. One without any action has nothing to do, and so holds nothing up. */
  get state(): State {
    return this.stateOfActions() ?? 'Created';
  }

  /** The time of the earliest change of any action, in epoch milliseconds. */
  get start(): number | undefined {
    let start = Infinity;
    for (const element of this._elements.values()) start = Math.min(start, element.start ?? Infinity);
    return start === Infinity ? undefined : start;
  }

  /** The time of the latest change of any action, in epoch milliseconds. */
  get end(): number | undefined {
    let end = -Infinity;
    for (const element of this._elements.values()) end = Math.max(end, element.end ?? -Infinity);
    return end === -Infinity ? undefined : end;
  }

  hasElement(id: string): boolean {
    return this._elements.has(id);
  }

  getElement(id: string): ActivityElement {
    const element = this._elements.get(id);
    if (element) return element;
    throw new NotFoundError(`${this.locator} has no step ${quote(id)}.${didYouMean(id, this._elements.keys())}`);
  }

  /** Appends a child, or inserts it before the one with the id `before`. */
  addElement<E extends ActivityElement>(element: E, before?: string): E {
    this._assertWritable();
    element._assertWritable();
    if (element.parent ?? element === this.root) {
      throw new UsageError(`${element.locator} is already part of an activity. Add a clone of it.`);
    }
    if (this._elements.has(element.id)) {
      throw new AlreadyExistsError(`${this.locator} already has a step ${quote(element.id)}.`);
    }
    if (element instanceof Activity) {
      if (this.depth + element.height > MODEL_LIMITS.activityDepth) throw nestedTooDeep();
      element._version = undefined;
    }
    if (before === undefined) this._elements.set(element.id, element);
    else {
      const { elements } = this;
      elements.splice(elements.indexOf(this.getElement(before)), 0, element);
      this._elements = new Map(elements.map((child) => [child.id, child]));
    }
    element._parent = this;
    return element;
  }

  removeElement(id: string): ActivityElement {
    this._assertWritable();
    const element = this.getElement(id);
    element._assertWritable();
    this._elements.delete(id);
    element._parent = undefined;
    return element;
  }

  override freeze(): this {
    for (const element of this._elements.values()) element.freeze();
    return super.freeze();
  }

  /** @internal */
  _copy(): this {
    const copy = new Activity(this);
    for (const [id, element] of this._elements) {
      const child = element.getClone();
      child._parent = copy;
      copy._elements.set(id, child);
    }
    return copy as this;
  }

  private get depth(): number {
    return 1 + (this._parent?.depth ?? 0);
  }

  private get height(): number {
    let below = 0;
    for (const child of this._elements.values()) if (child instanceof Activity) below = Math.max(below, child.height);
    return 1 + below;
  }

  private collectActions(actions: Action[]): Action[] {
    for (const child of this._elements.values()) {
      if (child instanceof Activity) child.collectActions(actions);
      else actions.push(child);
    }
    return actions;
  }

  /** Undefined if there is no action at any depth. */
  private stateOfActions(): State | undefined {
    const states = new Set<State>();
    for (const child of this._elements.values()) {
      const state = child instanceof Activity ? child.stateOfActions() : child.state;
      if (state) states.add(state);
    }
    return states.size === 0 ? undefined : combineStates(states);
  }
}

export function nestedTooDeep(): ValidationError {
  return new ValidationError(`Activities are nested deeper than the limit of ${MODEL_LIMITS.activityDepth}.`);
}

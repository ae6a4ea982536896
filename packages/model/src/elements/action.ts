import { checkLabel, checkTrimmedLabel } from '../checks.js';
import { parseState, type State } from '../state.js';
import type { Activity } from './activity.js';
import { StrolchElement, type ElementInit } from './element.js';
import { checkChange, type ValueChange } from './value-change.js';

export interface ActionInit extends ElementInit {
  readonly resourceType?: string | undefined;
  readonly resourceId?: string | undefined;
  /** Defaults to `Created`. */
  readonly state?: State | undefined;
  readonly changes?: readonly ValueChange[] | undefined;
}

/** One step of an activity, done with or by a resource. */
export class Action extends StrolchElement {
  /** @internal */
  _parent: Activity | undefined;
  private _resourceType: string | undefined;
  private _resourceId: string | undefined;
  private _state: State;
  private _changes: readonly ValueChange[];

  constructor(init: ActionInit) {
    const copying = init instanceof Action;
    super(
      copying ? init : { ...init, id: checkTrimmedLabel(init.id, 'id'), name: checkTrimmedLabel(init.name, 'name') },
    );
    this.resourceType = init.resourceType;
    this.resourceId = init.resourceId;
    this._state = parseState(init.state ?? 'Created');
    this._changes = copying ? init.changes : Object.freeze((init.changes ?? []).map(checkChange));
  }

  get objectType(): 'Action' {
    return 'Action';
  }

  override get id(): string {
    return this._id;
  }

  override set id(id: string) {
    super.id = checkTrimmedLabel(id, 'id');
  }

  override get name(): string {
    return this._name;
  }

  override set name(name: string) {
    super.name = checkTrimmedLabel(name, 'name');
  }

  override get parent(): Activity | undefined {
    return this._parent;
  }

  /** The outermost activity. */
  get root(): Activity | undefined {
    return this._parent?.root;
  }

  get resourceType(): string | undefined {
    return this._resourceType;
  }

  set resourceType(type: string | undefined) {
    this._assertWritable();
    this._resourceType = type ? checkLabel(type, 'resourceType') : undefined;
  }

  get resourceId(): string | undefined {
    return this._resourceId;
  }

  set resourceId(id: string | undefined) {
    this._assertWritable();
    this._resourceId = id ? checkLabel(id, 'resourceId') : undefined;
  }

  get state(): State {
    return this._state;
  }

  set state(state: State) {
    this._assertWritable();
    this._state = parseState(state);
  }

  /** In the order in which they were added. */
  get changes(): readonly ValueChange[] {
    return this._changes;
  }

  set changes(changes: readonly ValueChange[]) {
    this._assertWritable();
    this._changes = Object.freeze(changes.map(checkChange));
  }

  addChange(change: ValueChange): this {
    this._assertWritable();
    this._changes = Object.freeze([...this._changes, checkChange(change)]);
    return this;
  }

  /** The time of the earliest change, in epoch milliseconds. */
  get start(): number | undefined {
    return this._changes.reduce<number | undefined>((start, { time }) => Math.min(start ?? time, time), undefined);
  }

  /** The time of the latest change, in epoch milliseconds. */
  get end(): number | undefined {
    return this._changes.reduce<number | undefined>((end, { time }) => Math.max(end ?? time, time), undefined);
  }

  /** @internal */
  _copy(): this {
    return new Action(this) as this;
  }
}

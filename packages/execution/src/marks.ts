import { isInPhase, type Action, type Activity, type ParameterInit, type Resource, type State } from '@strolch/model';

/**
 * What execution must remember is kept in this bag of the element that it concerns. So it changes in the same commit as
 * the states, and Java reads it as any other bag.
 */
export const EXECUTION_BAG = 'strolchExecution';

const REGISTERED_AS = 'inExecutionAs';
const REGISTERED_SINCE = 'inExecutionSince';
const ERROR = 'executionError';
const TIMER = 'timer.';
const RESERVED_BY = 'reservedBy';
const LONGEST_REASON = 1000;

type Marked = Activity | Action | Resource;

/**
 * `resumeWanted`: a stopped action may start again. `planningFailed`: it failed before its changes reached the resource.
 * `reservationLapsed`: what it reserved was given up because of a later error.
 */
type Flag = 'resumeWanted' | 'planningFailed' | 'reservationLapsed';

function mark(element: Marked, init: ParameterInit): void {
  if (!element.hasParameterBag(EXECUTION_BAG))
    element.addParameterBag({ id: EXECUTION_BAG, name: 'Execution', type: 'Execution' });
  element.removeParameter(EXECUTION_BAG, init.id);
  element.addParameter(EXECUTION_BAG, { ...init, hidden: true });
}

function unmark(element: Marked, id: string): void {
  if (!element.hasParameter(EXECUTION_BAG, id)) return;
  element.removeParameter(EXECUTION_BAG, id);
  if (element.getParameterBag(EXECUTION_BAG, true).parameters.length === 0) element.removeParameterBag(EXECUTION_BAG);
}

/** Whether the activity has been started, and has neither ended nor been withdrawn. */
export function isInExecution(activity: Activity): boolean {
  // The mark holds the locator, so that a copy under another id does not start by itself.
  return (
    activity.hasParameterBag(EXECUTION_BAG) && activity.getString(EXECUTION_BAG, REGISTERED_AS) === activity.locator
  );
}

/** When it was first started, in epoch milliseconds. Undefined if this engine has never had it. */
export function registeredSince(root: Activity): number | undefined {
  if (!root.hasParameter(EXECUTION_BAG, REGISTERED_SINCE)) return undefined;
  return root.getDate(EXECUTION_BAG, REGISTERED_SINCE).getTime();
}

export function register(root: Activity, now: number): void {
  mark(root, { id: REGISTERED_SINCE, type: 'Date', value: new Date(registeredSince(root) ?? now) });
  mark(root, { id: REGISTERED_AS, type: 'String', value: root.locator });
}

/** Deadlines stay, for when it is started again. */
export function unregister(root: Activity): void {
  unmark(root, REGISTERED_AS);
}

export function clearMarks(root: Activity): void {
  for (const element of [root, ...root.actions])
    if (element.hasParameterBag(EXECUTION_BAG)) element.removeParameterBag(EXECUTION_BAG);
}

export function hasFlag(action: Action, flag: Flag): boolean {
  return action.hasParameter(EXECUTION_BAG, flag);
}

export function setFlag(action: Action, flag: Flag, value: boolean): void {
  if (value) mark(action, { id: flag, type: 'Boolean', value });
  else unmark(action, flag);
}

/** Why the action is in `Error`. */
export function errorOf(action: Action): string | undefined {
  return action.getString(EXECUTION_BAG, ERROR) || undefined;
}

export function setError(action: Action, reason: string): void {
  const short = reason.length > LONGEST_REASON ? `${reason.slice(0, LONGEST_REASON)}…` : reason;
  // Whatever was thrown, the activity must still be writable as XML.
  mark(action, { id: ERROR, type: 'String', value: short.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]+/gu, ' ') });
}

export interface ActionTimer {
  readonly name: string;
  /** In epoch milliseconds. */
  readonly deadline: number;
}

/** The timers of a running action, earliest first. */
export function timersOf(action: Action): ActionTimer[] {
  if (!isRunning(action)) return [];
  return storedTimers(action).sort((a, b) => a.deadline - b.deadline);
}

function storedTimers(action: Action): ActionTimer[] {
  return (action.getParameterBag(EXECUTION_BAG)?.parameters ?? [])
    .filter(({ id, type }) => type === 'Date' && id.startsWith(TIMER))
    .map(({ id, value }) => ({ name: id.slice(TIMER.length), deadline: (value as Date).getTime() }));
}

export function setDeadline(action: Action, name: string, deadline: number | undefined): void {
  if (deadline === undefined) unmark(action, TIMER + name);
  else mark(action, { id: TIMER + name, type: 'Date', value: new Date(deadline) });
}

/** The locator of the action that has reserved the resource. */
export function reservedBy(resource: Resource): string | undefined {
  return (resource.getBoolean('reserved') && resource.getString(EXECUTION_BAG, RESERVED_BY)) || undefined;
}

export function setReservedBy(resource: Resource, owner: Action | undefined): void {
  resource.setBoolean('reserved', owner !== undefined);
  if (owner) mark(resource, { id: RESERVED_BY, type: 'String', value: owner.locator });
  else unmark(resource, RESERVED_BY);
}

export function isRunning({ state }: Action): boolean {
  return state === 'Execution' || state === 'Warning';
}

export function isUnplanned({ state }: Action): boolean {
  return state === 'Created' || state === 'Planning';
}

export function isFinished(element: Activity | Action): boolean {
  return element.objectType === 'Action' ? isInPhase(element.state, 'closed') : element.elements.every(isFinished);
}

/** Sets the state, and drops the marks that mean nothing in it. */
export function enterState(action: Action, state: State): void {
  action.state = state;
  if (!action.hasParameterBag(EXECUTION_BAG)) return;
  setFlag(action, 'resumeWanted', false);
  if (state !== 'Error') unmark(action, ERROR);
  if (!isInPhase(state, 'error')) setFlag(action, 'planningFailed', false);
  if (!isRunning(action)) for (const { name } of storedTimers(action)) setDeadline(action, name, undefined);
}

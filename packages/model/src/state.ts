import { oneOf } from './values/codecs.js';

export const STATES = [
  'Created',
  'Planning',
  'Planned',
  'Executable',
  'Execution',
  'Warning',
  'Error',
  'Stopped',
  'Executed',
  'Closed',
] as const;

export type State = (typeof STATES)[number];

const BY_LOWER_CASE = new Map<string, State>(STATES.map((state) => [state.toLowerCase(), state]));
// Up to release 1.3, OPEN stood between CREATED and EXECUTION.
BY_LOWER_CASE.set('open', 'Planning');

/** Reads a state in any case. */
export function parseState(text: string): State {
  return BY_LOWER_CASE.get(String(text).trim().toLowerCase()) ?? oneOf(STATES, text, 'a state');
}

const ALLOWED_BEFORE: Readonly<Record<State, readonly State[]>> = {
  Created: ['Created', 'Planning', 'Planned', 'Stopped'],
  Planning: ['Created', 'Planning'],
  Planned: ['Created', 'Planning', 'Planned'],
  Executable: [],
  Execution: ['Planned', 'Stopped'],
  Warning: ['Execution', 'Warning'],
  Error: ['Planned', 'Execution', 'Warning', 'Error', 'Stopped'],
  Stopped: ['Execution', 'Warning', 'Error', 'Stopped'],
  Executed: ['Execution', 'Warning', 'Stopped', 'Executed'],
  Closed: ['Executed'],
};

/** Whether an action may go from one state to another. Setting a state does not check this. */
export function canChangeState(from: State, to: State): boolean {
  return ALLOWED_BEFORE[to].includes(from);
}

export type Phase = 'planning' | 'execution' | 'error' | 'closed';

const PHASES: Readonly<Record<Phase, readonly State[]>> = {
  planning: ['Planning', 'Planned'],
  execution: ['Execution', 'Warning', 'Error', 'Stopped'],
  error: ['Error', 'Stopped'],
  closed: ['Executed', 'Closed'],
};

export function isInPhase(state: State, phase: Phase): boolean {
  return PHASES[phase].includes(state);
}

/** The state of an activity whose children are in these states. */
export function combineStates(states: ReadonlySet<State>): State {
  if (states.size <= 1) return [...states][0] ?? 'Created';
  for (const overriding of ['Error', 'Stopped', 'Warning'] as const) if (states.has(overriding)) return overriding;
  if (states.has('Execution') || states.has('Executable')) return 'Execution';
  const waiting = states.has('Created') || states.has('Planning') || states.has('Planned');
  if (states.has('Executed')) return waiting ? 'Execution' : 'Executed';
  if (states.has('Planning') || (states.has('Planned') && states.has('Created'))) return 'Planning';
  return states.has('Planned') ? 'Planned' : 'Created';
}

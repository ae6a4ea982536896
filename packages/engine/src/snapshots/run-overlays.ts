import { Overlay } from '../tables/overlay.js';
import type { Run } from './change-log.js';

const UNDONE = new WeakMap<Run, Overlay>();
const DONE = new WeakMap<Run, Overlay>();

/** What takes a state back to before the runs, the topmost first. */
export function undoing(runs: readonly Run[]): Overlay[] {
  return runs.map((run) => overlayOf(run, UNDONE, 'before'));
}

/** What takes a state on to after the runs, the topmost first. */
export function doing(runs: readonly Run[]): Overlay[] {
  return runs.map((run) => overlayOf(run, DONE, 'after')).reverse();
}

/** All snapshots share it, with the indexes that their searches build in it. */
function overlayOf(run: Run, known: WeakMap<Run, Overlay>, image: 'before' | 'after'): Overlay {
  let overlay = known.get(run);
  if (overlay) return overlay;
  known.set(run, (overlay = new Overlay()));
  for (const change of run) if (image === 'after' || !overlay.has(change.id)) overlay.set(change.id, change[image]);
  return overlay;
}

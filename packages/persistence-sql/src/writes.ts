import { supersededBy, type Batch, type Change, type Seed } from '@strolch/engine';
import type { ElementKey } from '@strolch/model';
import { toAuditRow, toChangedRow, toElementRow, type AuditRow, type ElementRow } from './rows.js';

/** What a batch or a seed comes to. No element is in `put` twice, or in both `put` and `removed`. */
export interface Writes {
  readonly put: readonly ElementRow[];
  /** Each of them must be in the store. */
  readonly removed: readonly ElementKey[];
  /** Oldest first, as are the audits. */
  readonly history: readonly ElementRow[];
  readonly audits: readonly AuditRow[];
}

const PART_ROWS = 1000;
const PART_CHARACTERS = 1_000_000;
/** More than these take too long to write in one turn of the event loop. */
const SMALL_CHARACTERS = 4_000_000;

export function writesOfBatch(batch: Pick<Batch, 'commits'>, keepHistory: boolean): Writes {
  return split(batch, keepHistory, Infinity, Infinity).next().value;
}

/** Undefined, after little work, for a batch that is large by its number of changes and audits or by their text. */
export function writesOfSmallBatch(batch: Batch, keepHistory: boolean, mostRows: number): Writes | undefined {
  if (sizeOfBatch(batch) > mostRows) return undefined;
  const { done, value } = split(batch, keepHistory, Infinity, SMALL_CHARACTERS).next();
  return done ? value : undefined;
}

/** A large batch in parts, which must be written in order. Each is made only when it is asked for. */
export function* writesInParts(batch: Batch, keepHistory: boolean): Generator<Writes> {
  yield yield* split(batch, keepHistory, PART_ROWS, PART_CHARACTERS);
}

/** The number of a batch's changes and audits. */
export function sizeOfBatch({ commits }: Batch): number {
  return commits.reduce((size, { changes, audits }) => size + changes.length + audits.length, 0);
}

export function writesOfSeed({ elements = [], history = [], audits = [] }: Seed): Writes {
  return {
    put: elements.map(toElementRow),
    removed: [],
    history: history.map(toElementRow),
    audits: audits.map(toAuditRow),
  };
}

/** Yields the parts that are full, and returns the rest. */
function* split(
  { commits }: Pick<Batch, 'commits'>,
  keepHistory: boolean,
  mostRows: number,
  mostCharacters: number,
): Generator<Writes, Writes> {
  const [changes, audits] = [commits.flatMap((commit) => commit.changes), commits.flatMap((commit) => commit.audits)];
  let [part, characters] = [emptyPart(), 0];
  const take = (): Writes => {
    const full = part;
    [part, characters] = [emptyPart(), 0];
    return full;
  };
  const fills = (rows: ElementRow[], row: ElementRow): boolean => {
    rows.push(row);
    return (characters += row.name.length + row.content.length + row.layout.length) >= mostCharacters;
  };
  for (let start = 0; start < Math.max(changes.length, audits.length); start += mostRows) {
    if (start > 0) yield take();
    const some = changes.slice(start, start + mostRows);
    for (const { objectType, type, id, before, after } of netChanges(some)) {
      if (after && fills(part.put, toChangedRow(after, before))) yield take();
      if (before && !after) part.removed.push({ objectType, type, id });
    }
    for (const version of keepHistory ? some.flatMap(supersededBy) : [])
      if (fills(part.history, toElementRow(version))) yield take();
    part.audits = audits.slice(start, start + mostRows).map(toAuditRow);
  }
  return part;
}

function emptyPart(): { put: ElementRow[]; removed: ElementKey[]; history: ElementRow[]; audits: AuditRow[] } {
  return { put: [], removed: [], history: [], audits: [] };
}

/** One for each element, from what it was before the first to what it is after the last. It may have been neither. */
function netChanges(changes: readonly Change[]): Iterable<Change> {
  // An element seldom changes twice in a batch, and ids alone are quicker to tell apart.
  if (changes.length === 1 || new Set(changes.map(({ id }) => id)).size === changes.length) return changes;
  const net = new Map<string, Change>();
  for (const change of changes) {
    const name = `${change.objectType}\0${change.type}\0${change.id}`;
    const first = net.get(name);
    net.set(name, first ? { ...change, before: first.before } : change);
  }
  return net.values();
}

import type { Batch, Change, Commit } from '@strolch/engine';
import { Turn } from '@strolch/engine/internal';
import type { ObjectType, RootElement } from '@strolch/model';
import { fromRecord, toRecord } from '@strolch/model/store';

/** An element, with the place of its layout in the part's list. */
type Image = [
  name: string,
  version: number,
  createdBy: string,
  created: number,
  updatedBy: string,
  updated: number,
  layout: number,
  content: string,
];
type Entry = [
  commit: number,
  silent: boolean,
  objectType: ObjectType,
  type: string,
  id: string,
  before: Image | null,
  after: Image | null,
];

interface Part {
  readonly layouts: string[];
  readonly entries: Entry[];
}

export interface LogRow {
  readonly sequence: string;
  readonly batch: string;
  /** Empty if it is not known. */
  readonly previous: string;
  readonly changes: string;
}

/**
 * A batch as JSON texts of bounded size, at least one. The element before each change is in it, so that an agent without a
 * cache can still give its open snapshots the old state.
 */
export function* toLogParts({ commits }: Batch, mostEntries: number, mostCharacters: number): Generator<string> {
  let [layouts, entries, characters] = [new Map<string, number>(), [] as Entry[], 0];
  const imageOf = (element: RootElement | undefined): Image | null => {
    if (!element) return null;
    const { name, version, createdBy, created, updatedBy, updated, layout, content } = toRecord(element);
    if (!layouts.has(layout)) characters += layouts.set(layout, layouts.size) && layout.length;
    characters += content.length;
    return [name, version, createdBy, created, updatedBy, updated, layouts.get(layout)!, content];
  };
  const text = (): string => JSON.stringify({ layouts: [...layouts.keys()], entries } satisfies Part);

  for (const [index, { changes, silent }] of commits.entries()) {
    for (const { objectType, type, id, before, after } of changes) {
      if (entries.length >= mostEntries || characters >= mostCharacters) {
        yield text();
        [layouts, entries, characters] = [new Map<string, number>(), [], 0];
      }
      entries.push([index, silent, objectType, type, id, imageOf(before), imageOf(after)]);
    }
  }
  yield text();
}

/** The rows must be ordered by sequence and part. */
export async function fromLogRows(rows: readonly LogRow[]): Promise<Batch[]> {
  const batches = new Map<
    string,
    { id: string; previous: string; commits: Map<number, Commit & { changes: Change[] }> }
  >();
  const turn = new Turn();
  for (const row of rows) {
    if (turn.isOver) await turn.next();
    if (!batches.has(row.sequence))
      batches.set(row.sequence, { id: row.batch, previous: row.previous, commits: new Map() });
    const { commits } = batches.get(row.sequence)!;
    const { layouts, entries } = JSON.parse(row.changes) as Part;
    for (const [index, silent, objectType, type, id, before, after] of entries) {
      const elementOf = (image: Image | null): RootElement | undefined => {
        if (!image) return undefined;
        const [name, version, createdBy, created, updatedBy, updated, layout, content] = image;
        return fromRecord({
          objectType,
          type,
          id,
          name,
          version,
          createdBy,
          created,
          updatedBy,
          updated,
          layout: layouts[layout]!,
          content,
        });
      };
      if (!commits.has(index)) commits.set(index, { changes: [], audits: [], silent });
      commits.get(index)!.changes.push({ objectType, type, id, before: elementOf(before), after: elementOf(after) });
    }
  }
  return Array.from(batches, ([sequence, { id, previous, commits }]) => ({
    sequence: Number(sequence),
    id,
    previous: previous || undefined,
    commits: [...commits.values()],
  }));
}

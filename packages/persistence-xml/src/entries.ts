import { BatchRejectedError, supersededBy, type Audit, type Batch } from '@strolch/engine';
import { Turn } from '@strolch/engine/internal';
import { toXml, type ElementKey, type ObjectType, type RootElement } from '@strolch/model';
import { fromRecord, toRecord, type ElementRecord } from '@strolch/model/store';
import { XML_LIMITS } from '@strolch/xml';

/** What one batch did, as the journal keeps it. */
export interface Entry {
  readonly sequence: number;
  /** In order. A key stands for a removal. */
  readonly changes: readonly (ElementRecord | ElementKey)[];
  readonly history: readonly ElementRecord[];
  readonly audits: readonly Audit[];
}

type KeyTuple = [objectType: ObjectType, type: string, id: string];
type RecordTuple = [
  ...KeyTuple,
  name: string,
  version: number,
  createdBy: string,
  created: number,
  updatedBy: string,
  updated: number,
  deleted: boolean,
  /** Its place in the entry's list. */
  layout: number,
  content: string,
];
type StoredAudit = Omit<Audit, 'date'> & { date: string };
type StoredEntry = [layouts: string[], (RecordTuple | KeyTuple)[], history: RecordTuple[], audits: StoredAudit[]];

/** Escaping makes a text at most ten times as long, so an element below this always fits. */
const SURELY_READABLE = XML_LIMITS.valueLength / 16;

export async function entryOf({ sequence, commits }: Batch, keepHistory: boolean): Promise<Entry> {
  const changes: (ElementRecord | ElementKey)[] = [];
  const history: ElementRecord[] = [];
  const turn = new Turn();
  for (const change of commits.flatMap((commit) => commit.changes)) {
    const { objectType, type, id, after } = change;
    changes.push(after ? checkedRecord(after) : { objectType, type, id });
    if (keepHistory) history.push(...supersededBy(change).map(toRecord));
    if (turn.isOver) await turn.next();
  }
  return { sequence, changes, history, audits: commits.flatMap((commit) => commit.audits) };
}

/** Refuses an element whose file would be beyond the limits of the XML parser. */
export function checkedRecord(element: RootElement): ElementRecord {
  const record = toRecord(element);
  const limit = XML_LIMITS.valueLength;
  if (sizeOf(record) + record.layout.length <= SURELY_READABLE || toXml(element).length <= limit) return record;
  throw new BatchRejectedError(
    `${element.locator} is too large: as XML it is longer than the limit of ${limit} characters.`,
  );
}

/** About the bytes that it takes in memory. */
export function sizeOf({ id, name, content }: ElementRecord): number {
  return 400 + id.length + name.length + content.length;
}

/** The entry's JSON, in pieces that are made when they are asked for. */
export function* encodeEntry({ changes, history, audits }: Entry): Generator<string> {
  const layouts = new Map<string, number>();
  for (const { layout } of [...changes.filter((one) => 'content' in one), ...history])
    if (!layouts.has(layout)) layouts.set(layout, layouts.size);
  const tuple = (record: ElementRecord): RecordTuple => {
    const { objectType, type, id, name, version, createdBy, created, updatedBy, updated, deleted = false } = record;
    const layout = layouts.get(record.layout)!;
    return [
      objectType,
      type,
      id,
      name,
      version,
      createdBy,
      created,
      updatedBy,
      updated,
      deleted,
      layout,
      record.content,
    ];
  };
  yield `[${JSON.stringify([...layouts.keys()])}`;
  yield* nextList(changes, (one) => ('content' in one ? tuple(one) : [one.objectType, one.type, one.id]));
  yield* nextList(history, tuple);
  yield* nextList(audits, (audit) => audit);
  yield ']';
}

function* nextList<T>(items: readonly T[], stored: (item: T) => unknown): Generator<string> {
  yield ',[';
  for (const [index, item] of items.entries()) yield (index > 0 ? ',' : '') + JSON.stringify(stored(item));
  yield ']';
}

export function decodeEntry(sequence: number, json: string): Entry {
  const [layouts, changes, history, audits] = JSON.parse(json) as StoredEntry;
  const record = (tuple: RecordTuple): ElementRecord => {
    const [objectType, type, id, name, version, createdBy, created, updatedBy, updated, deleted, at, content] = tuple;
    const layout = layouts[at]!;
    return { objectType, type, id, name, version, createdBy, created, updatedBy, updated, deleted, layout, content };
  };
  return {
    sequence,
    changes: changes.map((one) => (one.length === 3 ? { objectType: one[0], type: one[1], id: one[2] } : record(one))),
    history: history.map(record),
    audits: audits.map(revive),
  };
}

export function parseAudit(json: string): Audit {
  return revive(JSON.parse(json) as StoredAudit);
}

export function parseVersion(json: string): RootElement {
  return fromRecord(JSON.parse(json) as ElementRecord);
}

function revive(audit: StoredAudit): Audit {
  return { ...audit, date: new Date(audit.date) };
}

import { join } from 'node:path';
import {
  compareCodePoints,
  type Audit,
  type AuditPage,
  type AuditQuery,
  type Batch,
  type ScanQuery,
} from '@strolch/engine';
import { Turn } from '@strolch/engine/internal';
import { StoreError } from '@strolch/errors';
import { toLocator, type ElementKey, type RootElement } from '@strolch/model';
import { fromRecord } from '@strolch/model/store';
import { Backlog } from './backlog.js';
import type { Catalog } from './catalog.js';
import { findElements, readElement, type Warn } from './element-files.js';
import { parseAudit, parseVersion, type Entry } from './entries.js';
import { historyPath, OWN } from './folder.js';
import { readJournal } from './journal.js';
import { settledLines } from './lines.js';

/** What a store holds: its files, with the journal laid over them. It only reads. */
export class Contents {
  readonly backlog = new Backlog();
  /** Of the last batch. */
  sequence: number;

  constructor(
    readonly root: string,
    readonly catalog: Catalog,
    /** The last batch that the files hold. They may hold parts of later ones. */
    public settled: number,
  ) {
    this.sequence = settled;
  }

  static async load(root: string, settled: number, warn: Warn): Promise<Contents> {
    const contents = new Contents(root, await findElements(root, warn), settled);
    for (const entry of readJournal(join(root, OWN.journal), settled)) contents.apply(entry);
    return contents;
  }

  apply({ sequence, changes, history, audits }: Entry): void {
    const { catalog, backlog } = this;
    for (const change of changes) {
      if ('content' in change) backlog.setFile(catalog.pathOf(change) ?? catalog.add(change), change);
      else {
        const path = catalog.remove(change);
        if (path !== undefined) backlog.setFile(path, null);
      }
    }
    for (const record of history) backlog.addVersion(sequence, record);
    for (const audit of audits) backlog.addAudit(sequence, audit);
    this.sequence = sequence;
  }

  /** An element that the batch updates or removes, and that neither the store has nor the batch has added. */
  firstMissing({ commits }: Batch): ElementKey | undefined {
    const changes = commits.flatMap((commit) => commit.changes);
    const absent = new Set<string>();
    const nameOf = ({ objectType, type, id }: ElementKey): string => `${objectType}\0${type}\0${id}`;
    for (const change of changes) if (change.before && !this.catalog.pathOf(change)) absent.add(nameOf(change));
    if (absent.size === 0) return undefined;
    // Only the first change of each counts.
    return changes.find((change) => absent.delete(nameOf(change)) && change.before);
  }

  get(key: ElementKey): RootElement | undefined {
    const path = this.catalog.pathOf(key);
    if (path === undefined) return undefined;
    const waiting = this.backlog.files.get(path);
    if (waiting) return fromRecord(waiting);
    const file = join(this.root, path);
    const element = readElement(file);
    if (element.id === key.id && element.type === key.type && element.objectType === key.objectType) return element;
    throw new StoreError(
      `${file} no longer holds ${toLocator(key.objectType, key.type, key.id)}. Edit files only while the agent is stopped.`,
    );
  }

  /** Only a filter on the id saves work here: any other needs the file to be parsed. */
  async scan({ objectType, type, after, limit, filters }: ScanQuery): Promise<RootElement[]> {
    const byId = filters.find((filter) => filter.field === 'id' && 'oneOf' in filter);
    const wanted = byId && 'oneOf' in byId ? idsAbove(after, byId.oneOf) : undefined;
    const page: RootElement[] = [];
    for (const turn = new Turn(); page.length < limit;) {
      const id = wanted ? wanted.next().value : this.catalog.idAfter(objectType, type, after);
      if (id === undefined) break;
      const element = this.get({ objectType, type, id: (after = id) });
      if (element) page.push(element);
      if (turn.isOver) await turn.next();
    }
    return page;
  }

  /** Newest first, and read only as far as it is asked for. */
  *versions(key: ElementKey, upToSequence: number): Generator<RootElement> {
    for (const { sequence, value } of this.backlog.versionsOf(key).toReversed())
      if (sequence <= upToSequence) yield fromRecord(value);
    const file = join(this.root, historyPath(key));
    for (const { json } of settledLines(file, Math.min(this.settled, upToSequence))) yield parseVersion(json);
  }

  async audits(query: AuditQuery, upToSequence: number): Promise<AuditPage> {
    const { from, to, offset = 0, limit = Infinity, ...fields } = query;
    const wanted = Object.entries(fields).filter(([, value]) => value !== undefined);
    const audits: Audit[] = [];
    let size = 0;
    const consider = (audit: Audit): void => {
      if ((from && audit.date < from) || (to && audit.date > to)) return;
      if (!wanted.every(([field, value]) => audit[field as keyof Audit] === value)) return;
      if (size++ >= offset && audits.length < limit) audits.push(structuredClone(audit));
    };
    for (const { sequence, value } of this.backlog.audits.toReversed()) if (sequence <= upToSequence) consider(value);
    const turn = new Turn();
    for (const { json } of settledLines(join(this.root, OWN.audits), Math.min(this.settled, upToSequence))) {
      consider(parseAudit(json));
      if (turn.isOver) await turn.next();
    }
    return { audits, size };
  }
}

function idsAbove(after: string | undefined, values: readonly unknown[]): Iterator<string, undefined> {
  const ids = [...new Set(values)].filter((value) => typeof value === 'string');
  return ids
    .filter((id) => after === undefined || compareCodePoints(id, after) > 0)
    .sort(compareCodePoints)
    .values();
}

import { supersededBy, type AccessType, type Audit, type Batch, type Seed } from '@strolch/engine';
import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import { fromRecord, haveSameLayout, toRecord } from '@strolch/model/store';

/** A 64-bit column, which some drivers give as text. */
export type Big = number | string;

export interface ElementRow {
  kind: ObjectType;
  type: string;
  id: string;
  name: string;
  created_by: string;
  updated_by: string;
  version: Big;
  /** In epoch milliseconds, as is `updated`. */
  created: Big;
  updated: Big;
  content: string;
  layout: string;
  /** 1 for a tombstone. Only the history has this column. */
  deleted?: number;
  /** No column: whether the stored row differs in no more than name, content, version and who updated it when. */
  isRevision?: boolean;
}

export interface AuditRow {
  id: string;
  /** In epoch milliseconds. */
  date: Big;
  username: string;
  firstname: string;
  lastname: string;
  action: string;
  access_type: AccessType;
  element_type: string;
  element_sub_type: string;
  element_accessed: string;
}

export const ELEMENT_COLUMNS = [
  'kind',
  'type',
  'id',
  'name',
  'created_by',
  'updated_by',
  'version',
  'created',
  'updated',
  'content',
  'layout',
] as const;

/** A scan knows the kind and the type. The layout follows these, and is null if it is the usual one. */
export const SCANNED_COLUMNS = ['id', 'name', 'created_by', 'updated_by', 'version', 'created', 'updated', 'content'];

export type ScannedRow = [string, string, string, string, Big, Big, Big, string, layout: string | null];

export const AUDIT_COLUMNS = [
  'id',
  'date',
  'username',
  'firstname',
  'lastname',
  'action',
  'access_type',
  'element_type',
  'element_sub_type',
  'element_accessed',
] as const;

const PART = 1000;

/** What a batch or a seed comes to. No element is in `put` twice, or in both `put` and `removed`. */
export interface Writes {
  readonly put: readonly ElementRow[];
  readonly removed: readonly ElementKey[];
  /** Oldest first, as are the audits. */
  readonly history: readonly ElementRow[];
  readonly audits: readonly AuditRow[];
}

export function writesOfBatch({ commits }: Pick<Batch, 'commits'>, keepHistory: boolean): Writes {
  const changes = commits.flatMap((commit) => commit.changes);
  // An element seldom changes twice in a batch, and ids alone are quicker to tell apart.
  const distinct = changes.length === 1 || new Set(changes.map(({ id }) => id)).size === changes.length;
  const last = distinct
    ? changes
    : [...new Map(changes.map((change) => [`${change.objectType}\0${change.type}\0${change.id}`, change])).values()];
  return {
    put: last
      .filter(({ after }) => after)
      .map(({ before, after }) => toChangedRow(after!, distinct ? before : undefined)),
    removed: last.filter(({ after }) => !after).map(({ objectType, type, id }) => ({ objectType, type, id })),
    history: keepHistory ? changes.flatMap(supersededBy).map(toElementRow) : [],
    audits: commits.flatMap((commit) => commit.audits).map(toAuditRow),
  };
}

/** The number of a batch's changes and audits. */
export function sizeOfBatch({ commits }: Batch): number {
  return commits.reduce((size, { changes, audits }) => size + changes.length + audits.length, 0);
}

/** A large batch in parts, which must be written in order. Each is made only when it is asked for. */
export function* writesInParts({ commits }: Batch, keepHistory: boolean): Generator<Writes> {
  const [changes, audits] = [commits.flatMap((commit) => commit.changes), commits.flatMap((commit) => commit.audits)];
  for (let start = 0; start < Math.max(changes.length, audits.length); start += PART) {
    const part = {
      changes: changes.slice(start, start + PART),
      audits: audits.slice(start, start + PART),
      silent: true,
    };
    yield writesOfBatch({ commits: [part] }, keepHistory);
  }
}

export function writesOfSeed({ elements = [], history = [], audits = [] }: Seed): Writes {
  return {
    put: elements.map(toElementRow),
    removed: [],
    history: history.map(toElementRow),
    audits: audits.map(toAuditRow),
  };
}

function toChangedRow(element: RootElement, stored: RootElement | undefined): ElementRow {
  const row = toElementRow(element);
  row.isRevision =
    stored?.version?.createdTime === row.created &&
    stored.version.createdBy === row.created_by &&
    haveSameLayout(stored, element);
  return row;
}

export function toElementRow(element: RootElement): ElementRow {
  const { objectType, type, id, name, createdBy, updatedBy, version, created, updated, content, layout, deleted } =
    toRecord(element);
  return {
    kind: objectType,
    type,
    id,
    name,
    created_by: createdBy,
    updated_by: updatedBy,
    version,
    created,
    updated,
    content,
    layout,
    deleted: deleted ? 1 : 0,
    isRevision: false,
  };
}

export function fromElementRow(row: ElementRow): RootElement {
  return fromRecord({
    objectType: row.kind,
    type: row.type,
    id: row.id,
    name: row.name,
    version: Number(row.version),
    createdBy: row.created_by,
    created: Number(row.created),
    updatedBy: row.updated_by,
    updated: Number(row.updated),
    deleted: row.deleted === 1,
    layout: row.layout,
    content: row.content,
  });
}

export function fromScannedRow(
  objectType: ObjectType,
  type: string,
  row: ScannedRow,
  usualLayout: string,
): RootElement {
  const [id, name, createdBy, updatedBy, version, created, updated, content, layout] = row;
  return fromRecord({
    objectType,
    type,
    id,
    name,
    version: Number(version),
    createdBy,
    created: Number(created),
    updatedBy,
    updated: Number(updated),
    deleted: false,
    layout: layout ?? usualLayout,
    content,
  });
}

function toAuditRow(audit: Audit): AuditRow {
  const { id, username, firstname, lastname, action } = audit;
  return {
    id,
    date: audit.date.getTime(),
    username,
    firstname,
    lastname,
    action,
    access_type: audit.accessType,
    element_type: audit.elementType,
    element_sub_type: audit.elementSubType,
    element_accessed: audit.elementAccessed,
  };
}

export function fromAuditRow(row: AuditRow): Audit {
  const { id, username, firstname, lastname, action } = row;
  return {
    id,
    username,
    firstname,
    lastname,
    date: new Date(Number(row.date)),
    elementType: row.element_type,
    elementSubType: row.element_sub_type,
    elementAccessed: row.element_accessed,
    action,
    accessType: row.access_type,
  };
}

import type { AccessType, Audit } from '@strolch/engine';
import type { ObjectType, RootElement } from '@strolch/model';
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
  /** No column: whether it replaces a stored row, which must be there. */
  isUpdate?: boolean;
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

export function toChangedRow(element: RootElement, stored: RootElement | undefined): ElementRow {
  const row = toElementRow(element);
  row.isUpdate = stored !== undefined;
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
    isUpdate: false,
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

export function toAuditRow(audit: Audit): AuditRow {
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

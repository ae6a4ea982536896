import type { Audit, AuditQuery } from './contract.js';

const MATCHED_FIELDS = [
  'username',
  'elementType',
  'elementSubType',
  'elementAccessed',
  'action',
  'accessType',
] as const;

/** Whatever the query's page. */
export function matchesAudit(query: AuditQuery, audit: Audit): boolean {
  return (
    MATCHED_FIELDS.every((field) => query[field] === undefined || query[field] === audit[field]) &&
    !(query.from && audit.date < query.from) &&
    !(query.to && audit.date > query.to)
  );
}

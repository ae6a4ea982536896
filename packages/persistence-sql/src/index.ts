export { AUDIT_COLUMNS, ELEMENT_COLUMNS } from './rows.js';
export type { AuditRow, Big, ElementRow } from './rows.js';
export { dumpRealm } from './dump.js';
export { INDEX_TABLE, type LongsInSql } from './indexes.js';
export {
  FORMAT_VERSION,
  migrate,
  POSTGRES_FORMAT_VERSION,
  readFormatVersion,
  TABLES,
  type SchemaDialect,
} from './schema.js';
export { driverMessage, SqlStore } from './sql-store.js';
export { sizeOfBatch, writesInParts, writesOfBatch, writesOfSeed, writesOfSmallBatch, type Writes } from './writes.js';

export { AUDIT_COLUMNS, ELEMENT_COLUMNS, sizeOfBatch, writesInParts, writesOfBatch, writesOfSeed } from './rows.js';
export type { AuditRow, Big, ElementRow, Writes } from './rows.js';
export { dumpRealm } from './dump.js';
export { INDEX_TABLE, type LongsInSql } from './indexes.js';
export { FORMAT_VERSION, migrate, readFormatVersion, TABLES, type SchemaDialect } from './schema.js';
export { driverMessage, SqlStore } from './sql-store.js';

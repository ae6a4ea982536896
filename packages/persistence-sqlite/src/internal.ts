// For the other Strolch packages, not for applications.
export { openSqliteStore, readSqliteStore } from './handler.js';

// For the other Strolch packages, not for applications.
export { Database } from './driver.js';
export { openSqliteStore, readSqliteStore } from './handler.js';

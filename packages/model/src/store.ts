// What a store needs to keep elements as rows.
export { fromRecord, toRecord, type ElementRecord } from './storage.js';

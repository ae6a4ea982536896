// What a store needs to keep elements as rows.
export { fromRecord, haveSameLayout, toRecord, type ElementRecord } from './storage.js';

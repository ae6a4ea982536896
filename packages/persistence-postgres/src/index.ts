export { PostgresPersistenceHandler } from './handler.js';

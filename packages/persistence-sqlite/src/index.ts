export { SqlitePersistenceHandler } from './handler.js';

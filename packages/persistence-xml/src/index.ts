export { XmlPersistenceHandler } from './handler.js';

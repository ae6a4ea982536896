export { XmlPersistenceHandler } from './handler.js';
export { JAVA_NAMES } from './java-names.js';
export { readXmlStore } from './reading.js';
export { XmlStore, type XmlStoreOptions } from './xml-store.js';

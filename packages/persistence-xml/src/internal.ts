// For the other Strolch packages, not for applications.
export type { Warn } from './element-files.js';
export { JAVA_NAMES } from './java-names.js';
export { readXmlStore } from './reading.js';
export type { WriteBehindLimits } from './write-behind.js';
export { XmlStore, type XmlStoreOptions } from './xml-store.js';

// For the other Strolch packages, not for applications.
export { JAVA_NAMES } from './java-names.js';
export { parsePostgresUrl } from './url.js';

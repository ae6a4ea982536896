// For the other Strolch packages, not for applications.
export { JAVA_NAMES } from './java-names.js';
export { BUILT_IN_POLICIES } from './policies/lookup.js';
export { HANDLER_COMMANDS } from './services.js';

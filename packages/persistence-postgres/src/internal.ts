// For the other Strolch packages, not for applications.
export { connect, type ConnectOptions } from './connecting/connect.js';
export { readTarget, type Target } from './connecting/target.js';
export { JAVA_NAMES } from './java-names.js';

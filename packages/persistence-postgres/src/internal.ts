// For the other Strolch packages, not for applications.
export { connect, type ConnectOptions } from './connecting/connect.js';
export { readTarget } from './connecting/target.js';
export type { Environment, Server, ServerKind, Target, TargetOverrides } from './connecting/target.js';
export type { TlsMode, TlsSettings } from './connecting/tls-settings.js';
export { JAVA_NAMES } from './java-names.js';
export { parsePostgresUrl } from './url.js';

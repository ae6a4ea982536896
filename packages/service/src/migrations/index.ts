export { MigrationsHandler, type CodeMigration, type MigrationInfo } from './handler.js';
export type { MigrationVersions } from './progress.js';

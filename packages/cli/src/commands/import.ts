import type { Command } from 'commander';
import type { ImportOptions } from '../import.js';
import { withExamples, withRealmOptions } from '../options.js';

const SOURCES = `
The source is only read. It is one of:
  a model file         Its elements are added to the realm, or replace those with the same id.
  a folder             An XML store, of Java Strolch or of this one.
  a PostgreSQL URL     The tables of Java Strolch in that database, which may be the realm's own.
  a SQL file           A plain pg_dump of those tables.
  a backup             A file that strolch backup wrote, or a SQLite store.
All but a model file bring their versions and audits, and need a store that has never been started on.`;

export function register(program: Command): void {
  const command = program
    .command('import')
    .description('Fill a realm from a model file, a store of Java Strolch or a backup, all or nothing.')
    .argument('<runtime>', 'the runtime folder')
    .argument('<source>', 'a file, a folder or a PostgreSQL URL')
    .option('--merge', 'add and replace the elements of a store in a realm that has content, without their past')
    .option('--from-realm <name>', 'the realm in a backup, if it has another name there')
    .addHelpText('after', SOURCES)
    .action(async (runtime: string, source: string, options: ImportOptions) => {
      const { importInto } = await import('../import.js');
      await importInto(runtime, source, options);
    });
  withExamples(
    withRealmOptions(command),
    'import runtime books.xml',
    'import runtime ../java-app/runtime/data/dbStore',
    'import runtime postgres://app@localhost/app',
    'import runtime monday.sqlite --realm north',
  );
}

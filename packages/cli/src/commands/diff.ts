import type { Command } from 'commander';
import type { DiffOptions } from '../diff.js';
import { withExamples, withRealmOptions } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('diff')
    .description("Show what the next start would do to a store's templates and their elements. It changes nothing.")
    .argument('<runtime>', 'the runtime folder')
    .option('--json', 'as an array with an object for each realm')
    .addHelpText('after', '\nIt takes every realm unless one is named, and fails if the start would.')
    .action(async (runtime: string, options: DiffOptions) => {
      const { diff } = await import('../diff.js');
      await diff(runtime, options);
    });
  withExamples(withRealmOptions(command), 'diff runtime', 'diff runtime --env prod --json');
}

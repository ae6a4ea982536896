import type { Command } from 'commander';
import { withExamples, withRuntimeOptions, type RealmOptions } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('backup')
    .description('Copy the stored realms, with history and audits, into one file, also while their agent runs.')
    .argument('<runtime>', 'the runtime folder')
    .argument('<file>', 'the new file, which strolch import restores into any store')
    .option('--realm <name>', 'only this realm')
    .action(async (runtime: string, file: string, options: RealmOptions) => {
      const { backUp } = await import('../backup.js');
      await backUp(runtime, file, options);
    });
  withExamples(withRuntimeOptions(command), 'backup runtime monday.sqlite', 'import new-runtime monday.sqlite');
}

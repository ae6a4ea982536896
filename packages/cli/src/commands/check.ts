import type { Command } from 'commander';
import type { CheckOptions } from '../check/check.js';
import { withExamples, withRuntimeOptions } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('check')
    .description('List every error and warning in a model file or a runtime folder. It changes nothing.')
    .argument('<file|dir>', 'a model file or a runtime folder')
    .option('--strict', 'fail on warnings too')
    .option('--json', 'as an array of severity, file, line, column and message')
    .option('--store', 'also read stores on a database server')
    .option('--no-store', 'read no store, not even one in files');
  withRuntimeOptions(command).action(async (source: string, options: CheckOptions) => {
    const { check } = await import('../check/check.js');
    await check(source, options);
  });
  withExamples(command, 'check data/model.xml', 'check runtime --env prod --store --strict');
}

import type { Command } from 'commander';
import { withExamples, withRealmOptions } from '../options.js';
import type { TypesOptions } from '../types/types.js';

export function register(program: Command): void {
  const command = program
    .command('types')
    .description('Write TypeScript declarations from the templates, so that get, set and relations are checked.')
    .argument('<dir|file>', 'a runtime folder or a model file')
    .option('-o, --out <file>', 'write to this file instead of standard output')
    .option('--check', 'write nothing, but fail if the file of --out is stale')
    .option('--store', "take the templates from the realm's store instead of its model file");
  withRealmOptions(command).action(async (source: string, options: TypesOptions) => {
    if (options.check && options.out === undefined) command.error('error: --check needs --out, the file to compare');
    const { writeTypes } = await import('../types/types.js');
    await writeTypes(source, options);
  });
  withExamples(command, 'types runtime --out src/model-types.ts', 'types runtime --out src/model-types.ts --check');
}

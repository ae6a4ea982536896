import type { Command } from 'commander';
import type { ExportOptions } from '../export.js';
import { withExamples, withRealmOptions } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('export')
    .description('Write the elements of a realm as one model file, also while its agent runs.')
    .argument('<runtime>', 'the runtime folder')
    .option('-o, --out <file>', 'write to this file instead of standard output')
    .action(async (runtime: string, options: ExportOptions) => {
      const { exportRealm } = await import('../export.js');
      await exportRealm(runtime, options);
    });
  withExamples(
    withRealmOptions(command),
    'export runtime --out model.xml',
    'export runtime --realm north | gzip > north.xml.gz',
  );
}

import { Option, type Command } from 'commander';
import type { Format } from '../convert.js';
import { withExamples } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('convert')
    .description('Write a model file, with all that it includes, as JSON or XML.')
    .argument('<file>', 'a model file')
    .addOption(new Option('--to <format>', 'the form to write').choices(['json', 'flat', 'xml']).makeOptionMandatory())
    .option('-o, --out <file>', 'write to this file instead of standard output')
    .action(async (file: string, { to, out }: { to: Format; out?: string }) => {
      const { convert } = await import('../convert.js');
      await convert(file, to, out);
    });
  withExamples(command, 'convert data/model.xml --to json', 'convert data/model.xml --to xml --out all-in-one.xml');
}

import { InvalidArgumentError, Option, type Command } from 'commander';
import { assertCsvOptionsFit, formatOfFile, withCsvOptions, withExamples, withRealmOptions } from '../options.js';
import type { ReportOptions, TypeFilter } from '../report.js';

export function register(program: Command): void {
  const command = program
    .command('report')
    .description('Run a report that the model defines.')
    .argument('<source>', 'a runtime folder or a model file')
    .argument('<id>', 'the id of the report')
    .addOption(new Option('--format <format>', 'the form to write').choices(['table', 'json', 'csv', 'xlsx']))
    .option('--filter <Type=id>', 'keep the rows with this element; repeat it for more', addFilter)
    .option('--from <date>', 'the first day, or a time')
    .option('--to <date>', 'the last day, or a time')
    .option('-o, --out <file>', 'write to this file; its ending is the default format, which otherwise is table')
    .action(async (source: string, id: string, options: Omit<ReportOptions, 'format'> & Partial<ReportOptions>) => {
      const format = options.format ?? formatOfFile(options.out, ['json', 'csv', 'xlsx']);
      assertCsvOptionsFit(command, format, options);
      if (format === 'xlsx' && options.out === undefined && process.stdout.isTTY)
        command.error('error: xlsx is no text. Name a file with --out');
      const { report } = await import('../report.js');
      await report(source, id, { ...options, format });
    });
  withExamples(
    withRealmOptions(withCsvOptions(command)),
    'report runtime stockReport',
    'report model.xml salesReport --filter Book=emma --from 2025-01-01 --to 2025-03-31 --format csv',
    'report runtime salesReport --out sales.xlsx',
  );
}

function addFilter(text: string, earlier: TypeFilter[] = []): TypeFilter[] {
  const [, type, id] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!type || !id) throw new InvalidArgumentError('Write a type and an id, as in Book=emma.');
  return [...earlier, { type, id }];
}

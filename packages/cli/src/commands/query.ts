import { InvalidArgumentError, Option, type Command } from 'commander';
import { assertCsvOptionsFit, formatOfFile, withCsvOptions, withExamples, withRealmOptions } from '../options.js';
import type { QueryOptions } from '../query/query.js';

type Given = Omit<QueryOptions, 'format'> & Partial<QueryOptions>;

export function register(program: Command): void {
  const command = program
    .command('query')
    .description('Print the elements of a type that fit a filter.')
    .argument('<source>', 'a runtime folder or a model file')
    .argument('<type>', 'such as Book, or with its kind Order/Sale')
    .argument('[filter]', `such as "price >= 10 and author.name ~ 'austen'"`)
    .option('--search <words>', 'keep those that have each word in some text')
    .option('--order-by <fields>', 'such as -price,name; a minus descends', addItems)
    .option('--limit <count>', 'only the first so many', parseCount)
    .option('--fields <fields>', 'the columns, such as id,price,author.name', addItems)
    .option('--explain', 'in place of the elements, tell which indexes the search uses')
    .addOption(new Option('--format <format>', 'the form to write').choices(['table', 'json', 'csv']))
    .option('-o, --out <file>', 'write to this file; its ending is the default format, which otherwise is table')
    .action(async (source: string, type: string, filter: string | undefined, options: Given) => {
      const format = options.format ?? formatOfFile(options.out, ['json', 'csv']);
      assertCsvOptionsFit(command, format, options);
      const { query } = await import('../query/query.js');
      await query(source, type, filter ?? '', { ...options, format });
    });
  withExamples(
    withRealmOptions(withCsvOptions(command)),
    'query runtime Book "price >= 10" --order-by -price,name --limit 20',
    `query runtime Order/Sale "customer.city = 'Bern'" --fields id,customer.name,total --format csv`,
    'query runtime Book --search "green tea" --explain',
  );
}

function addItems(text: string, earlier: string[] = []): string[] {
  const items = text.split(',').flatMap((item) => item.trim() || []);
  if (items.length === 0) throw new InvalidArgumentError('Name at least one field.');
  return [...earlier, ...items];
}

function parseCount(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError('Write a whole number above 0.');
  return Number(text);
}

import type { Command } from 'commander';

export interface RuntimeOptions {
  readonly env: string;
  readonly stateDir?: string | undefined;
  readonly skipUnknown?: boolean | undefined;
}

export interface RealmOptions extends RuntimeOptions {
  readonly realm?: string | undefined;
}

export interface CsvFlags {
  readonly separator?: string | undefined;
  readonly bom?: boolean | undefined;
  readonly escapeFormulas?: boolean | undefined;
}

/** Adds the options of a command that opens a runtime folder. */
export function withRuntimeOptions(command: Command): Command {
  return command
    .option('--env <id>', 'the env of the configuration', 'dev')
    .option('--state-dir <folder>', 'where stores and changed users are kept, if not in the runtime folder')
    .option('--skip-unknown', 'leave out components and policies that exist only as Java classes');
}

/** Adds the options of a command that works on one realm. */
export function withRealmOptions(command: Command): Command {
  return withRuntimeOptions(command).option('--realm <name>', 'the realm, if not the default one');
}

/** Adds the options of a command that can write CSV. */
export function withCsvOptions(command: Command): Command {
  return command
    .option('--separator <character>', 'for csv, instead of ";"; "tab" is a tab')
    .option('--bom', 'for csv: start with a byte-order mark, which Excel needs')
    .option('--no-escape-formulas', "for csv that a program reads: put no ' before text such as +41 or =1");
}

export function assertCsvOptionsFit(command: Command, format: string, options: CsvFlags): void {
  if (format !== 'csv' && (options.separator !== undefined || options.bom || !options.escapeFormulas))
    command.error('error: --separator, --bom and --no-escape-formulas need --format csv');
}

/** The format that a file's ending stands for. */
export function formatOfFile<const F extends string>(file: string | undefined, formats: readonly F[]): F | 'table' {
  return formats.find((format) => file?.toLowerCase().endsWith(`.${format}`)) ?? 'table';
}

/** Adds example command lines, without their leading `strolch`, to the help. */
export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((line) => `  strolch ${line}`).join('\n')}`);
}

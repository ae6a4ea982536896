import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { register as backupCommand } from './commands/backup.js';
import { register as checkCommand } from './commands/check.js';
import { register as convertCommand } from './commands/convert.js';
import { register as diffCommand } from './commands/diff.js';
import { register as exportCommand } from './commands/export.js';
import { register as importCommand } from './commands/import.js';
import { register as initCommand } from './commands/init.js';
import { register as queryCommand } from './commands/query.js';
import { register as reportCommand } from './commands/report.js';
import { register as runCommand } from './commands/run.js';
import { register as typesCommand } from './commands/types.js';
import { register as userCommand } from './commands/user.js';
import { EXIT, explain } from './terminal/exit.js';
import { tell, tolerateClosedPipes } from './terminal/output.js';

/** None of them imports another package until its action runs, so that `--help` is quick. */
const COMMANDS = [
  initCommand,
  runCommand,
  checkCommand,
  diffCommand,
  convertCommand,
  queryCommand,
  reportCommand,
  typesCommand,
  importCommand,
  exportCommand,
  backupCommand,
  userCommand,
];

const EXIT_CODES = `
Results go to standard output, all else to standard error.
The exit code is 0 for success, 1 for a fault in the input, and 2 for wrong usage.
Run "strolch <command> --help" for a command's options and examples.`;

function createProgram(): Command {
  const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as { version: string };
  const program = new Command('strolch')
    .description('Start, check, convert and move Strolch runtimes and models.')
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .addHelpText('after', EXIT_CODES);
  for (const register of COMMANDS) register(program);
  return program;
}

/** Runs one command line, and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  tolerateClosedPipes();
  try {
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
      return;
    }
    tell(explain(error));
    process.exitCode = EXIT.fault;
  }
}

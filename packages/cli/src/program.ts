import { existsSync, readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { EXIT, explain } from './terminal/exit.js';
import { tell, tolerateClosedPipes } from './terminal/output.js';

/** Each is a file in `commands` that imports no other package until its action runs, so that `--help` is quick. */
const COMMANDS = ['init', 'run', 'check', 'convert', 'report', 'types', 'import', 'export', 'backup', 'user'];

const EXIT_CODES = `
Results go to standard output, all else to standard error.
The exit code is 0 for success, 1 for a fault in the input, and 2 for wrong usage.
Run "strolch <command> --help" for a command's options and examples.`;

async function createProgram(): Promise<Command> {
  const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as { version: string };
  const program = new Command('strolch')
    .description('Start, check, convert and move Strolch runtimes and models.')
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .addHelpText('after', EXIT_CODES);
  for (const name of COMMANDS) {
    const url = new URL(`./commands/${name}.js`, import.meta.url);
    if (existsSync(url)) ((await import(url.href)) as { register(program: Command): void }).register(program);
  }
  return program;
}

/** Runs one command line, and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  tolerateClosedPipes();
  try {
    await (await createProgram()).parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
      return;
    }
    tell(explain(error));
    process.exitCode = EXIT.fault;
  }
}

import { InvalidArgumentError, Option, type Command } from 'commander';
import { withExamples, withRuntimeOptions } from '../options.js';
import type { RunOptions } from '../run.js';

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('Start a runtime folder, with REST under /rest/strolch and the inspector.')
    .argument('<dir>', 'a runtime folder')
    .addOption(new Option('--port <number>', '0 takes a free one').env('PORT').default(8080).argParser(parsePort))
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--behind-proxy', "believe a proxy's X-Forwarded headers, and keep the runtime's cookie settings")
    .option('--readable-cookie', "let scripts read the login's cookie, as strolchjs must");
  withRuntimeOptions(command).action(async (folder: string, options: RunOptions) => {
    const { run } = await import('../run.js');
    await run(folder, options);
  });
  withExamples(command, 'run runtime', 'run ../java-app/runtime --env test --skip-unknown --state-dir /tmp/trial');
}

function parsePort(text: string): number {
  if (/^\s*\d{1,5}\s*$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 65535.');
}

import type { Command } from 'commander';

export interface RuntimeOptions {
  readonly env: string;
  readonly stateDir?: string | undefined;
  readonly skipUnknown?: boolean | undefined;
}

export interface RealmOptions extends RuntimeOptions {
  readonly realm?: string | undefined;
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

/** Adds example command lines, without their leading `strolch`, to the help. */
export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((line) => `  strolch ${line}`).join('\n')}`);
}

import type { Command } from 'commander';
import { withExamples } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('init')
    .description('Make a small TypeScript app that starts and has a passing test.')
    .argument('<dir>', 'a folder that is new or empty')
    .action(async (folder: string) => {
      const { init } = await import('../init/init.js');
      await init(folder);
    });
  withExamples(command, 'init my-app');
}

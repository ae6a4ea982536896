import { join } from 'node:path';
import { startNode } from '../../../test-support/processes.js';

export const BIN = join(import.meta.dirname, '../bin/strolch.js');

interface Surroundings {
  cwd?: string;
  env?: Record<string, string | undefined>;
  input?: string;
}

/** Starts the command as a process of its own. */
export function startStrolch(args: string[], { cwd, env, input }: Surroundings = {}) {
  const process = startNode([BIN, ...args], { STROLCH_LOG_LEVEL: undefined, ...env }, cwd);
  process.child.stdin.on('error', () => undefined).end(input);
  return process;
}

/** Runs the command to its end. */
export async function strolch(args: string[], surroundings?: Surroundings) {
  const { ended, printed } = startStrolch(args, surroundings);
  return { code: await ended, ...printed };
}

// The process of one contender. It answers each of its parent's messages with one of its own.
import { loadContender, type ContenderName } from './contenders/index.js';
import type { Setting } from './measure.js';

const contender = await loadContender(process.argv[2] as ContenderName);
const { run, server, finish } = await contender(JSON.parse(process.argv[3]!) as Setting);

async function answer(message: unknown): Promise<void> {
  if (message === 'tidy') {
    globalThis.gc!();
    process.send!('tidied');
  } else if (message === 'run') process.send!(await run!());
  else {
    await finish?.();
    process.send!('finished', () => process.exit());
  }
}

process.on('message', (message) => void answer(message)).on('disconnect', () => process.exit(1));
process.send!({ server });

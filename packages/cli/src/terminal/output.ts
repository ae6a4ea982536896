import { formatPosition, type WarningListener } from '@strolch/errors';
import { clearProgress } from './progress.js';

export type Text = string | Iterable<string> | AsyncIterable<string>;

const WRITE_SIZE = 64 * 1024;

/** Without a listener, a failed write would end the process. `print` learns of it from its callback. */
export function tolerateClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
}

/** Writes a result to standard output in bounded memory. It stops quietly if the reader has gone, as `head` does. */
export async function print(text: Text): Promise<void> {
  let pending = '';
  for await (const piece of typeof text === 'string' ? [text] : text) {
    pending += piece;
    if (pending.length < WRITE_SIZE) continue;
    if (!(await write(pending))) return;
    pending = '';
  }
  await write(pending);
}

/** As `print`; or with a file's name, replaces that file once all of it is written. */
export async function printOrSave(text: Text, file: string | undefined): Promise<void> {
  if (file === undefined) return print(text);
  const { replaceFile } = await import('@strolch/xml/internal');
  await replaceFile(file, text);
}

/** One line for the person, on standard error. */
export function tell(line: string): void {
  clearProgress();
  process.stderr.write(`${line}\n`);
}

export const warn: WarningListener = ({ message, position }) =>
  tell(`warning: ${position ? `${formatPosition(position)}: ` : ''}${message}`);

/** Such as "1 error" or "1,200 errors". */
export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

function write(text: string): Promise<boolean> {
  if (process.stdout.isTTY) clearProgress();
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (error && error.code !== 'EPIPE') reject(error);
      else resolve(!error);
    });
  });
}

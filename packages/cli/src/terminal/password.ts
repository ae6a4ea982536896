import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { ValidationError } from '@strolch/errors';

/** Far above the longest password, so that an endless input is not read for ever. */
const LONGEST_INPUT = 64 * 1024;

/** Asks twice without echo on a terminal, and otherwise takes the first line of standard input. */
export async function readPassword(username: string): Promise<string> {
  const password = process.stdin.isTTY ? await ask(username) : await firstLine();
  if (password) return password;
  throw new ValidationError('No password was given. Type or pipe one, or use --random.');
}

async function ask(username: string): Promise<string | undefined> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const prompt = async (text: string): Promise<string | undefined> => {
    process.stderr.write(text);
    const line = await lines.next();
    process.stderr.write('\n');
    return line.done ? undefined : line.value;
  };
  try {
    const password = await prompt(`New password for ${username}: `);
    if (!password || password === (await prompt('Once more: '))) return password;
    throw new ValidationError('The two passwords differ.');
  } finally {
    terminal.close();
  }
}

async function firstLine(): Promise<string | undefined> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk as Buffer]);
    if (bytes.includes('\n') || bytes.length > LONGEST_INPUT) break;
  }
  // Windows PowerShell saves text as UTF-16.
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  const [line = ''] = new TextDecoder(encoding).decode(bytes).split(/\r?\n/);
  if (/[\0\uFFFD]/.test(line)) throw new ValidationError('The password is not valid text. Save it as UTF-8.');
  return line;
}

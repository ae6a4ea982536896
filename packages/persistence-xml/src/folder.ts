import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, StoreError, StrolchError } from '@strolch/errors';
import type { ElementKey } from '@strolch/model';
import { replaceFile } from '@strolch/xml/internal';
import { hashOf } from './names.js';

export const FORMAT_VERSION = 1;

/** What a store has beside Java's folders, from its root. */
export const OWN = {
  folder: '.strolch',
  state: '.strolch/state.json',
  journal: '.strolch/journal',
  history: '.strolch/history',
  audits: '.strolch/audits.lines',
  /** Files that are being written, and the first content until it is complete. */
  temporary: '.strolch/temporary',
  filling: '.strolch/filling',
  /** Held by the one agent that uses the store. */
  agentLock: '.strolch/agent.lock',
  /** Held alone to change files other than the journal, and shared by readers in other processes. */
  filesLock: '.strolch/files.lock',
} as const;

export function historyPath({ objectType, type, id }: ElementKey): string {
  const hash = hashOf(`${objectType}\0${type}\0${id}`);
  return `${OWN.history}/${hash.slice(0, 2)}/${hash.slice(2, 32)}.lines`;
}

/** The last batch that the files hold; undefined if the store is new or Java's. A newer format is refused. */
export function readSettledSequence(root: string): number | undefined {
  const file = join(root, OWN.state);
  if (!existsSync(file)) return undefined;
  const { format, sequence } = parseState(readFileSync(file, 'utf8'));
  if (typeof format === 'number' && format > FORMAT_VERSION) {
    throw new StoreError(
      `${root} has the format version ${format}, but this release knows only those up to ${FORMAT_VERSION}. ` +
        'It has not been touched. Upgrade Strolch to open it.',
    );
  }
  if (format === FORMAT_VERSION && Number.isSafeInteger(sequence)) return sequence as number;
  throw new StoreError(`${file} is damaged: it must hold a format and a sequence. Restore a backup.`);
}

export function writeSettledSequence(root: string, sequence: number): Promise<void> {
  return replaceFile(join(root, OWN.state), `${JSON.stringify({ format: FORMAT_VERSION, sequence })}\n`);
}

/** `failed` continues "The store could not be …". */
export function asStoreError(root: string, failed: string, cause: unknown): unknown {
  if (cause instanceof StrolchError && cause.code === 'STORE_FAILED') return cause;
  return new StoreError(`${root} could not be ${failed}: ${messageOf(cause)}`, { cause });
}

function parseState(text: string): { format?: unknown; sequence?: unknown } {
  try {
    return { ...(JSON.parse(text.trim()) as object) };
  } catch {
    return {};
  }
}

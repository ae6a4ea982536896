import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { toXml } from '@strolch/model';
import { fromRecord } from '@strolch/model/store';
import type { FileContent, Sequenced } from './backlog.js';
import type { Contents } from './contents.js';
import { DurableFiles, inLanes } from './durable-files.js';
import { historyPath, OWN, writeSettledSequence } from './folder.js';
import { settledLength, toLine } from './lines.js';

type Change = [path: string, content: FileContent];

const FILES_PER_ROUND = 1000;
const LINES_PER_WRITE = 2000;

/**
 * Brings the files up to the sequence that the store has when this is made, while commits go on. It can stop anywhere:
 * each file is replaced whole, logs are cut back before they are appended to, and the journal still has everything.
 */
export class Checkpoint {
  readonly sequence: number;
  readonly #removals: Change[] = [];
  readonly #writes: Change[] = [];
  readonly #files: DurableFiles;

  constructor(private readonly contents: Contents) {
    this.sequence = contents.sequence;
    for (const change of contents.backlog.files) (change[1] ? this.#writes : this.#removals).push(change);
    this.#files = new DurableFiles(contents.root);
  }

  /** `lanes` tells how many files to write at once. */
  async run(lanes: () => number): Promise<void> {
    const { root, backlog } = this.contents;
    const temporary = join(root, OWN.temporary);
    await rm(temporary, { recursive: true, force: true });
    // Removals go first: an element may have come back under another name, or another under a name differing in case.
    await this.#inRounds(this.#removals, lanes, (path) => this.#files.remove(join(root, path)));
    let count = 0;
    await this.#inRounds(this.#writes, lanes, async (path, content) => {
      const draft = join(temporary, String(count++));
      await this.#files.write(draft, Buffer.from(toXml(fromRecord(content!))));
      this.#files.prepare(join(root, path));
      await rename(draft, join(root, path));
    });

    await inLanes([...backlog.histories.values()], lanes(), (versions) =>
      this.#append(historyPath(versions[0]!.value), versions),
    );
    await this.#append(OWN.audits, backlog.audits);
    await this.#files.syncFolders();
    await writeSettledSequence(root, this.sequence);
    this.contents.settled = this.sequence;
    backlog.settleLogs(this.sequence);
  }

  async #inRounds(
    changes: Change[],
    lanes: () => number,
    work: (path: string, content: FileContent) => Promise<void>,
  ): Promise<void> {
    while (changes.length > 0) {
      const round = changes.splice(-FILES_PER_ROUND);
      await inLanes(round, lanes(), ([path, content]) => work(path, content));
      await this.#files.syncFolders();
      for (const [path, content] of round) this.contents.backlog.settleFile(path, content);
    }
  }

  async #append(path: string, waiting: readonly Sequenced<object>[]): Promise<void> {
    const due = waiting.filter(({ sequence }) => sequence <= this.sequence);
    if (due.length === 0) return;
    const file = join(this.contents.root, path);
    let offset = settledLength(file, this.contents.settled);
    for (let start = 0; start < due.length; start += LINES_PER_WRITE) {
      const part = due.slice(start, start + LINES_PER_WRITE);
      const bytes = Buffer.concat(part.map(({ sequence, value }) => toLine(sequence, JSON.stringify(value))));
      await this.#files.write(file, bytes, offset);
      offset += bytes.length;
    }
  }
}

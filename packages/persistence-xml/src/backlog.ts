import type { Audit } from '@strolch/engine';
import type { ElementKey } from '@strolch/model';
import type { ElementRecord } from '@strolch/model/store';
import { sizeOf } from './entries.js';

export interface Sequenced<T> {
  readonly sequence: number;
  readonly value: T;
}

/** What a file is to hold. Null means that it is to be removed. */
export type FileContent = ElementRecord | null;

const SMALL_ITEM = 400;

/** What the journal has and the files do not have yet. A file that changes many times is in it once. */
export class Backlog {
  /** By path. */
  readonly files = new Map<string, FileContent>();
  readonly histories = new Map<string, Sequenced<ElementRecord>[]>();
  audits: Sequenced<Audit>[] = [];
  #bytes = 0;

  /** About what it takes in memory. */
  get bytes(): number {
    return this.#bytes;
  }

  setFile(path: string, content: FileContent): void {
    this.#bytes += bytesOf(content) - bytesOf(this.files.get(path));
    this.files.set(path, content);
  }

  addVersion(sequence: number, value: ElementRecord): void {
    const name = nameOf(value);
    if (!this.histories.get(name)?.push({ sequence, value })) this.histories.set(name, [{ sequence, value }]);
    this.#bytes += sizeOf(value);
  }

  addAudit(sequence: number, value: Audit): void {
    this.audits.push({ sequence, value });
    this.#bytes += SMALL_ITEM;
  }

  versionsOf(key: ElementKey): readonly Sequenced<ElementRecord>[] {
    return this.histories.get(nameOf(key)) ?? [];
  }

  /** Forgets a file that has been written, unless it has changed again. */
  settleFile(path: string, written: FileContent): void {
    if (this.files.get(path) !== written) return;
    this.files.delete(path);
    this.#bytes -= bytesOf(written);
  }

  /** Forgets history and audits up to a sequence. */
  settleLogs(upTo: number): void {
    const audits = this.audits.filter(({ sequence }) => sequence > upTo);
    this.#bytes -= (this.audits.length - audits.length) * SMALL_ITEM;
    this.audits = audits;
    for (const [name, versions] of this.histories) {
      const kept = versions.filter(({ sequence }) => sequence > upTo);
      for (const { sequence, value } of versions) if (sequence <= upTo) this.#bytes -= sizeOf(value);
      if (kept.length > 0) this.histories.set(name, kept);
      else this.histories.delete(name);
    }
  }
}

function bytesOf(content: FileContent | undefined): number {
  return content ? sizeOf(content) : content === null ? SMALL_ITEM : 0;
}

function nameOf({ objectType, type, id }: ElementKey): string {
  return `${objectType}\0${type}\0${id}`;
}

import type { ElementKey, RootElement } from '@strolch/model';
import { KeyMap } from '../keys.js';
import { matchesAudit } from './audits.js';
import type { Archive, Audit, AuditPage, AuditQuery, Batch, Change, Commit } from './contract.js';

/** What a change adds to the history of its element, oldest first. */
export function supersededBy({ before, tombstone, withoutHistory }: Change): RootElement[] {
  return before && !withoutHistory ? (tombstone ? [before, tombstone] : [before]) : [];
}

const MOST_AUDITS = 100_000;

/** The history and the latest audits of a realm that has no store. */
export class MemoryArchive implements Archive {
  readonly description = 'memory';
  readonly #history = new KeyMap<{ element: RootElement; sequence: number }[]>();
  #audits: { audit: Audit; sequence: number }[] = [];

  /** For the commits that had to wait. */
  async commit({ sequence, commits }: Batch, keepHistory: boolean): Promise<boolean> {
    for (const commit of commits) this.record(commit, sequence, keepHistory);
    return true;
  }

  record({ changes, audits }: Commit, sequence: number, keepHistory: boolean): void {
    for (const audit of audits) this.#audits.push({ audit, sequence });
    if (this.#audits.length > MOST_AUDITS * 1.1) this.#audits = this.#audits.slice(-MOST_AUDITS);
    if (!keepHistory) return;
    for (const change of changes) {
      const entries = this.#history.at(change) ?? [];
      for (const element of supersededBy(change)) entries.push({ element, sequence });
      if (entries.length > 0) this.#history.set(change, entries);
    }
  }

  async history(key: ElementKey, upToSequence: number): Promise<RootElement[]> {
    return (this.#history.at(key) ?? [])
      .filter(({ sequence }) => sequence <= upToSequence)
      .map(({ element }) => element);
  }

  async lastVersions(keys: readonly ElementKey[]): Promise<(number | undefined)[]> {
    return keys.map((key) => this.#history.at(key)?.at(-1)?.element.version?.version);
  }

  async audits(query: AuditQuery, upToSequence: number): Promise<AuditPage> {
    const { offset = 0, limit = Infinity } = query;
    const found = this.#audits
      .filter(({ audit, sequence }) => sequence <= upToSequence && matchesAudit(query, audit))
      .reverse();
    return {
      audits: found.slice(offset, offset + limit).map(({ audit }) => structuredClone(audit)),
      size: found.length,
    };
  }
}

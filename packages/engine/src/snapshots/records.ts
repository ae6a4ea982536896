import type { ElementKey, RootElement } from '@strolch/model';
import { isLabel } from '../keys.js';
import { matchesAudit } from '../store/audits.js';
import type { Archive, AuditPage, AuditQuery } from '../store/contract.js';
import { supersededBy } from '../store/memory-archive.js';
import { reloadConflict, type Snapshot } from './snapshot.js';
import type { StoreAccess } from './store-snapshot.js';
import { sees } from './timeline.js';

/** The history and the audit trail as a snapshot sees them. For a retry, that includes commits that were not durable yet. */
export class Records {
  /** @internal */
  constructor(
    /** That of a realm without a store. */
    private readonly memory: Archive | undefined,
    private readonly access: StoreAccess,
    private readonly keepHistory: boolean,
    /** Whether the store's history can be replaced while it is open. */
    private readonly canDiverge: boolean,
  ) {}

  /** The superseded versions and tombstones of an element, oldest first. */
  async history(snapshot: Snapshot, key: ElementKey): Promise<RootElement[]> {
    if (!isLabel(key.type) || !isLabel(key.id)) return [];
    const stored = await this.#read(snapshot, (archive) => archive.history(key, snapshot.sequence));
    return [...stored, ...this.#earlyHistory(snapshot, key)];
  }

  /** For each key, the highest version number in its history. It may be later than the snapshot's, whose commit then fails. */
  async lastVersions(snapshot: Snapshot, keys: readonly ElementKey[]): Promise<(number | undefined)[]> {
    const stored = keys.length === 0 ? [] : await this.#ask((archive) => archive.lastVersions(keys));
    return keys.map((key, at) => this.#earlyHistory(snapshot, key).at(-1)?.version?.version ?? stored[at]);
  }

  async audits(snapshot: Snapshot, query: AuditQuery): Promise<AuditPage> {
    if (Object.values(query).some((value) => typeof value === 'string' && !isLabel(value)))
      return { audits: [], size: 0 };
    const steps = snapshot.ticket > 0 ? snapshot.timeline.waitingAt(snapshot.sequence, 0, snapshot.ticket) : [];
    const early = steps.flatMap(({ audits = [] }) => audits.filter((audit) => matchesAudit(query, audit))).reverse();
    const { offset = 0, limit = Infinity } = query;
    const rest = early.length === 0 ? query : { ...query, offset: Math.max(offset - early.length, 0) };
    const stored = await this.#read(snapshot, (archive) => archive.audits(rest, snapshot.sequence));
    if (early.length === 0) return stored;
    const audits = [...structuredClone(early.slice(offset, offset + limit)), ...stored.audits].slice(0, limit);
    return { audits, size: early.length + stored.size };
  }

  #earlyHistory(snapshot: Snapshot, { objectType, type, id }: ElementKey): RootElement[] {
    const history: RootElement[] = [];
    if (!this.keepHistory) return history;
    for (let link = snapshot.timeline.chain(objectType, type, id); link; link = link.older) {
      if (link.step.sequence > snapshot.sequence && sees(snapshot, link.step))
        history.unshift(...supersededBy(link.change));
    }
    return history;
  }

  /** An archive answers by numbers, which mean the snapshot's batches only if the store still has the same history. */
  async #read<T>(snapshot: Snapshot, question: (archive: Archive) => Promise<T>): Promise<T> {
    const answer = await this.#ask(question);
    if (this.canDiverge) await this.access.catchUp();
    if (snapshot.state.replacedBecause) throw reloadConflict();
    return answer;
  }

  #ask<T>(question: (archive: Archive) => Promise<T>): Promise<T> {
    return this.memory ? question(this.memory) : this.access.ask(question);
  }
}

import { supersededBy, type AccessType, type Audit, type AuditPage, type AuditQuery } from '@strolch/engine';
import {
  isLabel,
  KeyMap,
  MemorySnapshot,
  sees,
  type MaybePromise,
  type Overrides,
  type Range,
  type Snapshot,
} from '@strolch/engine/internal';
import { UsageError } from '@strolch/errors';
import { newId, type ElementKey, type ObjectType, type RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { Filter } from '@strolch/query';
import { filtersOf, isSelfContained, joinRanges, matcherOf, type ConditionData } from '@strolch/query/internal';
import type { RealmContext } from './context.js';
import { doesNotExist, type Workspace } from './workspace.js';

const NO_CHANGES: Overrides = new Map();

type Got = MaybePromise<RootElement | undefined>;

/** How a transaction reads: from one snapshot, which it takes at its first read. */
export class Reader {
  /** How often the realm has found it idle since its last use. */
  idleSweeps = 0;
  auditing = true;
  protected snapshot: Snapshot | undefined;
  /** Only a writing transaction has one. */
  protected readonly workspace: Workspace | undefined;
  protected speculative = false;
  readonly #place: number;
  #opening: Promise<Snapshot> | undefined;
  /** Why it can no longer be used; `true` if it simply ended. */
  #closed: Error | boolean = false;
  #audited: KeyMap<ElementKey> | undefined;

  constructor(
    readonly context: RealmContext,
    readonly certificate: Certificate,
    readonly action: string,
  ) {
    this.#place = context.open.add(this);
  }

  get isOpen(): boolean {
    return !this.#closed;
  }

  assertOpen(): void {
    this.idleSweeps = 0;
    if (!this.#closed) return;
    throw this.#closed === true
      ? new UsageError('The transaction has ended. Await all that uses it inside its callback.')
      : this.#closed;
  }

  /** Undefined if there is no such element. */
  get(objectType: ObjectType, type: string, id: string): Got {
    this.assertOpen();
    const snapshot = this.snapshot ?? this.#open();
    if (snapshot instanceof MemorySnapshot) return snapshot.get(objectType, type, id);
    return this.read((opened) => opened.get(objectType, type, id));
  }

  /** What `get` has found, for the caller's own use, which is audited. */
  handOut(found: Got, key: ElementKey, mustExist: boolean): Got {
    if (found instanceof Promise) return found.then((element) => this.handOut(element, key, mustExist));
    if (found) this.noteAccess(found);
    else if (mustExist) throw doesNotExist(key);
    return found;
  }

  /** Read-only, but for the transaction's own changes. */
  async getAll(keys: readonly ElementKey[]): Promise<(RootElement | undefined)[]> {
    return this.read((snapshot) => snapshot.getAll(keys));
  }

  /** At least the elements that match. */
  search(
    objectType: ObjectType,
    types: readonly string[],
    condition: ConditionData,
  ): AsyncGenerator<readonly RootElement[]> {
    return this.scan(
      { objectType, types, concerns: isSelfContained(condition) ? matcherOf(condition) : 'all' },
      filtersOf(condition),
    );
  }

  async *scan(range: Range, filters: readonly Filter[]): AsyncGenerator<readonly RootElement[]> {
    const { objectType } = range;
    const opening = this.read((opened) => opened);
    const snapshot = opening instanceof Promise ? await opening : opening;
    this.workspace?.ranges.push(range);
    const types = range.types.length > 0 ? new Set(range.types) : (await this.countByType(objectType)).keys();
    const joined = joinRanges(filters);
    for (const type of types) {
      const own = this.workspace?.ownChanges(objectType, type) ?? NO_CHANGES;
      for await (const batch of snapshot.scan(objectType, type, own, joined)) {
        this.assertOpen();
        yield batch;
      }
    }
  }

  /** By type, for those that have elements. Only the counts of `types` may be relied on, unless it is empty. */
  async count(objectType: ObjectType, types: readonly string[]): Promise<Map<string, number>> {
    this.workspace?.ranges.push({ objectType, types, concerns: 'existence' });
    const counts = await this.countByType(objectType);
    return new Map([...counts].filter(([, count]) => count > 0));
  }

  /** The committed versions of an element, oldest first. */
  async versions(key: ElementKey): Promise<RootElement[]> {
    const { objectType, type, id } = key;
    await this.getAll([key]);
    return this.read(async (snapshot) => {
      if (!isLabel(type) || !isLabel(id)) return [];
      const stored = await this.context.engine.archive.history(key, snapshot.sequence);
      const current = await snapshot.get(objectType, type, id);
      return [...stored, ...this.unstoredHistory(key), ...(current ? [current] : [])];
    });
  }

  async audits(query: AuditQuery): Promise<AuditPage> {
    if (Object.values(query).some((value) => typeof value === 'string' && !isLabel(value)))
      return { audits: [], size: 0 };
    return this.read((snapshot) => this.context.engine.archive.audits(query, snapshot.sequence));
  }

  /** Notes for the audit trail that the caller has been given the element. */
  noteAccess(element: RootElement): void {
    if (!this.context.settings.auditReads) return;
    const { objectType, type, id } = element;
    (this.#audited ??= new KeyMap()).set(element, { objectType, type, id });
  }

  /** Ends it without a commit. Its audits of reads are written in the background, so that it waits for no writer. */
  close(reason?: Error): void {
    if (this.#closed) return;
    this.#closed = reason ?? true;
    this.snapshot?.release();
    this.context.open.delete(this.#place);
    if (!this.#audited) return;
    const written = this.context.engine.commit({ changes: [], audits: this.takeReadAudits(), silent: true });
    Promise.resolve(written).catch((err: unknown) =>
      this.context.logger.error({ err }, 'Audits of reads were not written'),
    );
  }

  protected read<T>(work: (snapshot: Snapshot) => MaybePromise<T>): MaybePromise<T> {
    this.assertOpen();
    const snapshot = this.snapshot ?? this.#open();
    const result = snapshot instanceof Promise ? snapshot.then(work) : work(snapshot);
    if (!(result instanceof Promise)) return result;
    // Once the snapshot is released, what comes back from the store can no longer be corrected.
    return result.then((value) => {
      this.assertOpen();
      return value;
    });
  }

  protected async countByType(objectType: ObjectType): Promise<Map<string, number>> {
    return this.read((snapshot) => snapshot.count(objectType));
  }

  /** The part of an element's history that a retry sees although it was not durable at its snapshot. */
  protected unstoredHistory({ objectType, type, id }: ElementKey): RootElement[] {
    const snapshot = this.snapshot!;
    const history: RootElement[] = [];
    if (!this.context.settings.versioning) return history;
    for (let link = snapshot.timeline.chain(objectType, type, id); link; link = link.older) {
      if (link.step.sequence > snapshot.sequence && sees(snapshot, link.step))
        history.unshift(...supersededBy(link.change));
    }
    return history;
  }

  protected takeReadAudits(): Audit[] {
    if (!this.#audited) return [];
    const keys = this.auditing ? [...this.#audited.values()] : [];
    this.#audited = undefined;
    return keys.map((key) => this.audit(key, 'READ', this.context.clock.now()));
  }

  protected audit({ objectType, type, id }: ElementKey, accessType: AccessType, time: number): Audit {
    const { username, firstname, lastname } = this.certificate;
    return {
      id: newId(),
      username,
      firstname: firstname || username,
      lastname: lastname || username,
      date: new Date(time),
      elementType: objectType,
      elementSubType: type,
      elementAccessed: id,
      action: this.action,
      accessType,
    };
  }

  #open(): MaybePromise<Snapshot> {
    if (this.#opening) return this.#opening;
    const opened = this.context.engine.snapshot(this.speculative);
    if (!(opened instanceof Promise)) return (this.snapshot = opened);
    return (this.#opening = opened.then((snapshot) => {
      if (this.#closed) snapshot.release();
      this.assertOpen();
      return (this.snapshot = snapshot);
    }));
  }
}

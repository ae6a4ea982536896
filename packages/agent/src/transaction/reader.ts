import type { Audit, AuditPage, AuditQuery } from '@strolch/engine';
import { MemorySnapshot, type MaybePromise, type Range, type Snapshot } from '@strolch/engine/internal';
import type { Effort, Hints, Selection } from '@strolch/engine/internal';
import { UsageError } from '@strolch/errors';
import { OBJECT_TYPES, TEMPLATE, type ElementKey, type ObjectType, type RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { Filter } from '@strolch/query';
import {
  conjunctionOf,
  conjunctsOf,
  filtersOf,
  isSelfContained,
  joinRanges,
  type Catalog,
  type ConditionData,
} from '@strolch/query/internal';
import { Auditor } from './auditor.js';
import type { RealmContext } from './context.js';
import type { Open } from './open-transactions.js';
import type { Workspace } from './workspace.js';

type Scan = AsyncGenerator<readonly RootElement[]>;

/**
 * How a transaction reads: from one snapshot, which it takes at its first read. All reading goes through here, and in a
 * writing transaction each way of it leaves its question in the read set. Arguments are copied, since their caller may
 * change them afterwards.
 */
export class Reader implements Open {
  idleSweeps = 0;
  auditing = true;
  protected snapshot: Snapshot | undefined;
  /** Only a writing transaction has one. */
  protected readonly workspace: Workspace | undefined;
  readonly #place: number;
  #opening: Promise<Snapshot> | undefined;
  /** Why it can no longer be used; `true` if it simply ended. */
  #closed: Error | boolean = false;
  #sealed = false;
  #waits = 0;
  #auditor: Auditor | undefined;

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

  get isWaiting(): boolean {
    return this.#waits > 0 || this.#sealed;
  }

  /** The realm's newest templates, and those that the transaction has written. */
  get catalog(): Catalog {
    const changes =
      this.workspace &&
      OBJECT_TYPES.flatMap((objectType) =>
        Array.from(this.workspace!.ownChanges(objectType, TEMPLATE)?.entries() ?? [], ([id, after]) => ({
          objectType,
          type: TEMPLATE,
          id,
          after,
        })),
      );
    return changes?.length ? this.context.catalog.with(changes) : this.context.catalog.current;
  }

  /** For each use by the transaction's caller. */
  assertOpen(): void {
    this.idleSweeps = 0;
    this.assertAlive();
    if (this.#sealed) throw ended();
  }

  /** Its caller is done with it. A later use comes from work that was not awaited, and would be lost. */
  seal(): void {
    this.#sealed = true;
  }

  /** Undefined if there is no such element. */
  get(objectType: ObjectType, type: string, id: string): MaybePromise<RootElement | undefined> {
    this.assertOpen();
    const snapshot = this.snapshot ?? this.#open();
    if (snapshot instanceof MemorySnapshot) return snapshot.get(objectType, type, id);
    return this.read((opened) => opened.get(objectType, type, id));
  }

  /** Read-only, but for the transaction's own changes. */
  async getAll(keys: readonly ElementKey[]): Promise<(RootElement | undefined)[]> {
    this.assertOpen();
    const asked = keys.map(keyOf);
    return this.read((snapshot) => snapshot.getAll(asked));
  }

  /** At least the elements that match. */
  search(objectType: ObjectType, types: readonly string[], condition: ConditionData, effort?: Effort): Scan {
    const range = rangeOf(objectType, types, condition);
    return this.#scan(range, filtersOf(condition), { condition: ownPartOf(condition, range), effort });
  }

  /** At least the first matches that `accept` keeps, or undefined if it takes a `search` to find them. */
  async first(
    types: readonly string[],
    selection: Omit<Selection, 'type'>,
    accept: Parameters<Snapshot['first']>[2],
    effort: Effort,
  ): Promise<RootElement[] | undefined> {
    const { objectType, order, after, limit } = selection;
    const range = rangeOf(objectType, types, selection.condition);
    const condition = ownPartOf(selection.condition, range);
    const found = await this.#askEachType(range, (snapshot, type) =>
      snapshot.first(
        { objectType, type, condition, order, after, limit },
        this.workspace?.ownChanges(objectType, type),
        accept,
        effort,
      ),
    );
    return found?.flat();
  }

  /** Undefined if it takes a `search` to tell. */
  async countMatches(
    objectType: ObjectType,
    types: readonly string[],
    condition: ConditionData,
    effort: Effort,
  ): Promise<number | undefined> {
    if (!isSelfContained(condition)) return undefined;
    const counts = await this.#askEachType(rangeOf(objectType, types, condition), (snapshot, type) =>
      snapshot.countMatches({ objectType, type, condition }, this.workspace?.ownChanges(objectType, type), effort),
    );
    return counts?.reduce((sum, count) => sum + count, 0);
  }

  /** At least the elements that pass the filters. */
  scan(objectType: ObjectType, types: readonly string[], filters: readonly Filter[]): Scan {
    return this.#scan(
      { objectType, types: [...types], concerns: 'all' },
      filters.length > 0 ? structuredClone(filters) : [],
    );
  }

  /** By type, for those that have elements. Only the counts of `types` may be relied on, unless it is empty. */
  async count(objectType: ObjectType, types: readonly string[]): Promise<Map<string, number>> {
    this.assertOpen();
    this.workspace?.ranges.push({ objectType, types: [...types], concerns: 'existence' });
    const counts = await this.countByType(objectType);
    return new Map([...counts].filter(([, count]) => count > 0));
  }

  /** The committed versions of an element, oldest first. */
  async versions(element: ElementKey): Promise<RootElement[]> {
    const key = keyOf(element);
    await this.getAll([key]);
    return this.read(async (snapshot) => {
      const history = await this.context.engine.records.history(snapshot, key);
      const current = await snapshot.get(key.objectType, key.type, key.id);
      return current ? [...history, current] : history;
    });
  }

  async audits(given: AuditQuery): Promise<AuditPage> {
    this.assertOpen();
    const query = { ...given, from: given.from && new Date(given.from), to: given.to && new Date(given.to) };
    this.workspace?.audits.push(query);
    return this.read((snapshot) => this.context.engine.records.audits(snapshot, query));
  }

  /** The caller has been given the element. So it is not idle, and the audit trail may want to know. */
  noteAccess(element: RootElement): void {
    this.idleSweeps = 0;
    if (this.context.settings.auditReads) this.auditor.noteRead(element);
  }

  /** Ends it without a commit. Its audits of reads are written in the background, so that it waits for no writer. */
  close(reason?: Error): void {
    if (this.#closed) return;
    const { engine, open, logger } = this.context;
    this.#closed = reason ?? true;
    this.snapshot?.release();
    open.delete(this.#place);
    const audits = this.takeReadAudits();
    if (audits.length > 0)
      engine.record(audits).catch((err: unknown) => logger.error({ err }, 'Audits of reads were not written'));
  }

  protected get auditor(): Auditor {
    return (this.#auditor ??= new Auditor(this.certificate, this.action));
  }

  protected assertAlive(): void {
    if (this.#closed) throw this.#closed === true ? ended() : this.#closed;
  }

  protected takeSnapshot(): MaybePromise<Snapshot> {
    return this.context.engine.snapshot(false);
  }

  protected read<T>(work: (snapshot: Snapshot) => MaybePromise<T>): MaybePromise<T> {
    this.assertAlive();
    const snapshot = this.snapshot ?? this.#open();
    const result = snapshot instanceof Promise ? snapshot.then(work) : work(snapshot);
    return result instanceof Promise ? this.waitFor(result) : result;
  }

  /** Fails if the transaction has ended meanwhile: once its snapshot is released, an answer can no longer be corrected. */
  protected async waitFor<T>(pending: Promise<T>): Promise<T> {
    const isForCaller = !this.#sealed;
    this.#waits++;
    try {
      const value = await pending;
      if (isForCaller) this.assertOpen();
      else this.assertAlive();
      return value;
    } finally {
      this.#waits--;
    }
  }

  protected async countByType(objectType: ObjectType): Promise<Map<string, number>> {
    return this.read((snapshot) => snapshot.count(objectType));
  }

  protected takeReadAudits(): Audit[] {
    const audits = this.#auditor?.takeReads(this.context.clock.now());
    return audits && this.auditing ? audits : [];
  }

  async #askEachType<T>(
    range: Range,
    ask: (snapshot: Snapshot, type: string) => Promise<T | undefined>,
  ): Promise<T[] | undefined> {
    this.assertOpen();
    this.workspace?.ranges.push(range);
    const answers: T[] = [];
    for (const type of range.types.length > 0
      ? new Set(range.types)
      : (await this.countByType(range.objectType)).keys()) {
      const answer = await this.read((snapshot) => ask(snapshot, type));
      if (answer === undefined) return undefined;
      answers.push(answer);
    }
    return answers;
  }

  async *#scan(range: Range, filters: readonly Filter[], hints?: Hints): Scan {
    const { objectType } = range;
    this.assertOpen();
    this.workspace?.ranges.push(range);
    const opening = this.read((opened) => opened);
    const snapshot = opening instanceof Promise ? await opening : opening;
    const types = range.types.length > 0 ? new Set(range.types) : (await this.countByType(objectType)).keys();
    const joined = joinRanges(filters);
    for (const type of types) {
      const batches = snapshot.scan(objectType, type, joined, this.workspace?.ownChanges(objectType, type), hints);
      // It waits for the snapshot, except while its caller has a batch.
      this.#waits++;
      try {
        for await (const batch of batches) {
          this.assertOpen();
          this.#waits--;
          try {
            yield batch;
          } finally {
            this.#waits++;
          }
        }
      } finally {
        this.#waits--;
      }
    }
  }

  #open(): MaybePromise<Snapshot> {
    if (this.#opening) return this.#opening;
    const opened = this.takeSnapshot();
    if (!(opened instanceof Promise)) return (this.snapshot = opened);
    return (this.#opening = opened.then((snapshot) => {
      if (this.#closed) snapshot.release();
      this.assertAlive();
      return (this.snapshot = snapshot);
    }));
  }
}

function rangeOf(objectType: ObjectType, types: readonly string[], condition: ConditionData): Range {
  return { objectType, types: [...types], concerns: isSelfContained(condition) ? condition : 'all' };
}

/** As much of a condition as depends on nothing but the element. */
function ownPartOf(condition: ConditionData, { concerns }: Range): ConditionData {
  return concerns === condition ? condition : conjunctionOf(conjunctsOf(condition).filter(isSelfContained));
}

function keyOf({ objectType, type, id }: ElementKey): ElementKey {
  return { objectType, type, id };
}

function ended(): UsageError {
  return new UsageError('The transaction has ended. Await all that uses it inside its callback.');
}

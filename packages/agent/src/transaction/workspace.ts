import type { AuditQuery, Change } from '@strolch/engine';
import { describeKey, KeyMap, Overlays, type Overlay, type Range, type ReadSet } from '@strolch/engine/internal';
import { AlreadyExistsError, NotFoundError, UsageError } from '@strolch/errors';
import { StrolchRootElement, type ElementKey, type ObjectType, type RootElement, type Version } from '@strolch/model';
import { assertCurrent } from './versions.js';

export type Intent = 'add' | 'update' | 'remove' | 'addOrUpdate';

/** A Resource of this type holds the last number that a sequence has given out. */
export const SEQUENCE_TYPE = 'StrolchSequence';

// What is made for each written element is a class. After one large commit, V8 would put every later object of the same
// literal among the long-lived ones, which slows all small commits.

/** What a writing transaction knows of one element. */
export class Entry implements ElementKey {
  /** Whether `base` has been read. */
  loaded = false;
  /** The element in the snapshot. */
  base: RootElement | undefined;
  /** The private, writable copy; once there is an `intent`, what will be stored, or undefined for a removal. */
  element: RootElement | undefined;
  /** A copy of `element` as the rules of its template have passed it, which is stored in its place. */
  judged: RootElement | undefined;
  /** The first that was recorded, which says what must be true of `base`. */
  intent: Intent | undefined;
  /** The version of the element at its latest write. */
  carried: Version | undefined;
  /** What it has added to the count of its type so far. */
  growth = 0;

  constructor(
    readonly objectType: ObjectType,
    readonly type: string,
    readonly id: string,
  ) {}
}

/** One call of `add`, `update` or the like. */
class Write {
  constructor(
    readonly entry: Entry,
    /** The version that it replaces, if it says. */
    readonly basedOn: Version | undefined,
  ) {}
}

export class EntryChange implements Change {
  constructor(
    readonly objectType: ObjectType,
    readonly type: string,
    readonly id: string,
    readonly before: RootElement | undefined,
    readonly after: RootElement | undefined,
    readonly tombstone: RootElement | undefined,
    readonly withoutHistory: boolean,
  ) {}
}

/** Reads the `base` of those that lack it. Gives nothing if it need not wait. */
type Load = (entries: readonly Entry[]) => Promise<void> | undefined;

/**
 * The private state of a writing transaction: what it has read, and what it means to change. Checks, searches and
 * counts each take up the writes where they left off, so none costs more for all that was written before.
 */
export class Workspace implements ReadSet {
  readonly keys: Entry[] = [];
  readonly ranges: Range[] = [];
  readonly audits: AuditQuery[] = [];
  readonly written: Entry[] = [];
  rulesVersion: number | undefined;
  readonly #entries = new KeyMap<Entry>();
  readonly #writes: Write[] = [];
  readonly #done = { checked: 0, laid: 0, counted: 0 };
  #overlays: Overlays | undefined;

  get writeCount(): number {
    return this.#writes.length;
  }

  /** Asking for an entry counts as reading the element, whether or not it exists. */
  entry(objectType: ObjectType, type: string, id: string): Entry {
    let entry = this.#entries.get(objectType, type, id);
    if (!entry) {
      entry = new Entry(objectType, type, id);
      this.keys.push(entry);
      this.#entries.set(entry, entry);
    }
    return entry;
  }

  /** Merges an intent with the earlier ones for the same element. */
  record(intent: Intent, subject: ElementKey): void {
    const element = subject instanceof StrolchRootElement ? (subject as RootElement) : undefined;
    if (element?.parent)
      throw new UsageError(`${element.locator} is part of an activity. Pass its root to ${intent}().`);
    if (intent !== 'remove' && !element) throw new UsageError(`${intent}() takes a Resource, an Order or an Activity.`);
    if (intent !== 'remove' && element?.isReadOnly) {
      throw new UsageError(`${element.locator} is read-only. Get it by its id, or pass getClone(true) to ${intent}().`);
    }
    const entry = this.entry(subject.objectType, subject.type, subject.id);
    let basedOn = intent === 'add' ? undefined : element?.version;
    if (!entry.intent) {
      entry.intent = intent;
      this.written.push(entry);
    } else if (intent === 'add' && entry.element) throw alreadyExists(entry);
    else if ((intent === 'update' || intent === 'remove') && !entry.element) throw doesNotExist(entry);
    // What follows the transaction's own removal, or goes on from its own write, replaces nothing that is stored.
    else if (!entry.element || basedOn === entry.carried) basedOn = undefined;
    entry.carried = element?.version;
    entry.judged = undefined;
    entry.element = intent === 'remove' ? undefined : element;
    this.#writes.push(new Write(entry, basedOn));
  }

  /** The changes to one type, for a scan to lay over the snapshot. */
  ownChanges(objectType: ObjectType, type: string): Overlay | undefined {
    if (this.#writes.length === 0) return undefined;
    const overlays = (this.#overlays ??= new Overlays());
    for (const { entry } of this.#writes.slice(this.#done.laid)) overlays.of(entry).set(entry.id, entry.element);
    this.#done.laid = this.#writes.length;
    return overlays.find(objectType, type);
  }

  /** Adds the transaction's own changes to the snapshot's counts. */
  async recount(objectType: ObjectType, counts: Map<string, number>, load: Load): Promise<Map<string, number>> {
    const overlays = (this.#overlays ??= new Overlays());
    await this.#takeUp('counted', load, ({ entry }) => {
      const growth = Number(!!entry.element) - Number(!!entry.base);
      overlays.grow(entry, growth - entry.growth);
      entry.growth = growth;
    });
    return overlays.recount(objectType, counts);
  }

  /** Throws unless each intent so far fits the element in the snapshot. */
  checkIntents(load: Load): Promise<void> | undefined {
    return this.#takeUp('checked', load, ({ entry, basedOn }) => {
      const { base, intent } = entry;
      if (intent === 'add' && base) throw alreadyExists(entry);
      if ((intent === 'update' || intent === 'remove') && !base) throw doesNotExist(entry);
      assertUnmoved(entry);
      if (basedOn && base?.version) assertCurrent(entry, basedOn, base.version);
    });
  }

  #takeUp(task: 'checked' | 'counted', load: Load, visit: (write: Write) => void): Promise<void> | undefined {
    const [writes, end] = [this.#writes.slice(this.#done[task]), this.#writes.length];
    const visitAll = (): void => {
      writes.forEach(visit);
      this.#done[task] = Math.max(this.#done[task], end);
    };
    const loading = load(writes.map(({ entry }) => entry));
    return loading ? loading.then(visitAll) : void visitAll();
  }
}

/** An element stays writable until the commit, so it may have been given another id or a parent. */
export function assertUnmoved(entry: Entry): void {
  const { element, id, intent } = entry;
  if (element && (element.id !== id || element.parent))
    throw new UsageError(`${describeKey(entry)} became ${element.locator} after it was passed to ${intent}().`);
}

export function doesNotExist(key: ElementKey): NotFoundError {
  return new NotFoundError(`${describeKey(key)} does not exist.`);
}

function alreadyExists(key: ElementKey): AlreadyExistsError {
  return new AlreadyExistsError(`${describeKey(key)} already exists.`);
}

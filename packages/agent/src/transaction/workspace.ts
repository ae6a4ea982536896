import { describeKey, KeyMap, type Overrides, type Range, type ReadSet } from '@strolch/engine/internal';
import { AlreadyExistsError, NotFoundError, StaleVersionError, UsageError } from '@strolch/errors';
import { StrolchRootElement, type ElementKey, type ObjectType, type RootElement } from '@strolch/model';

export type Intent = 'add' | 'update' | 'remove' | 'addOrUpdate';

/** What a writing transaction knows of one element. */
export interface Entry extends ElementKey {
  /** Whether `base` has been read. */
  loaded: boolean;
  /** The element in the snapshot. */
  base: RootElement | undefined;
  /** The private, writable copy; once there is an `intent`, what will be stored, or undefined for a removal. */
  element: RootElement | undefined;
  /** The first that was recorded, which says what must be true of `base`. */
  intent: Intent | undefined;
  /** The version that the change was based on. */
  expectedVersion: number | undefined;
}

const FEW_KEYS = 8;

/** The private state of a writing transaction: what it has read, and what it means to change. */
export class Workspace implements ReadSet {
  readonly keys: Entry[] = [];
  readonly ranges: Range[] = [];
  readonly written: Entry[] = [];
  /** Only once there are too many keys to look through. */
  #entries: KeyMap<Entry> | undefined;

  hasKey({ objectType, type, id }: ElementKey): boolean {
    return this.#find(objectType, type, id) !== undefined;
  }

  /** Asking for an entry counts as reading the element, whether or not it exists. */
  entry(objectType: ObjectType, type: string, id: string): Entry {
    let entry = this.#find(objectType, type, id);
    if (!entry) {
      entry = {
        objectType,
        type,
        id,
        loaded: false,
        base: undefined,
        element: undefined,
        intent: undefined,
        expectedVersion: undefined,
      };
      this.keys.push(entry);
      this.#entries?.set(entry, entry);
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
    if (!entry.intent) {
      entry.intent = intent;
      entry.expectedVersion = intent === 'add' ? undefined : element?.version?.version;
      this.written.push(entry);
    } else if (intent === 'add' && entry.element) throw alreadyExists(entry);
    else if ((intent === 'update' || intent === 'remove') && !entry.element) throw doesNotExist(entry);
    entry.element = intent === 'remove' ? undefined : element;
  }

  /** The changes to one type, for a scan to lay over the snapshot. */
  ownChanges(objectType: ObjectType, type: string): Overrides {
    const changes = new Map<string, RootElement | undefined>();
    for (const entry of this.written)
      if (entry.objectType === objectType && entry.type === type) changes.set(entry.id, entry.element);
    return changes;
  }

  /** Throws unless each intent fits the element in the snapshot, which must have been loaded. */
  checkIntents(): void {
    for (const entry of this.written) {
      const { base, element, intent, expectedVersion } = entry;
      if (intent === 'add' && base) throw alreadyExists(entry);
      if ((intent === 'update' || intent === 'remove') && !base) throw doesNotExist(entry);
      if (element && (element.id !== entry.id || element.parent)) {
        throw new UsageError(`${describeKey(entry)} became ${element.locator} after it was passed to ${intent}().`);
      }
      const current = base?.version?.version;
      if (current === undefined || expectedVersion === undefined || current === expectedVersion) continue;
      throw new StaleVersionError(
        `${describeKey(entry)} is at version ${current}, but this change is based on version ${expectedVersion}. Load it again.`,
        { field: 'version' },
      );
    }
  }

  #find(objectType: ObjectType, type: string, id: string): Entry | undefined {
    if (this.keys.length <= FEW_KEYS)
      return this.keys.find((key) => key.id === id && key.type === type && key.objectType === objectType);
    if (!this.#entries) {
      this.#entries = new KeyMap();
      for (const entry of this.keys) this.#entries.set(entry, entry);
    }
    return this.#entries.get(objectType, type, id);
  }
}

export function doesNotExist(key: ElementKey): NotFoundError {
  return new NotFoundError(`${describeKey(key)} does not exist.`);
}

function alreadyExists(key: ElementKey): AlreadyExistsError {
  return new AlreadyExistsError(`${describeKey(key)} already exists.`);
}

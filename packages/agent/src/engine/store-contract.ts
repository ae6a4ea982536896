import type { ElementKey, ObjectType, RootElement } from '@strolch/model';

/** An element added (no `before`), updated, or removed (no `after`). All three are read-only and have a version. */
export interface Change extends ElementKey {
  readonly before: RootElement | undefined;
  readonly after: RootElement | undefined;
  /** For a removal in a realm that keeps history: the last content, with a version marked as deleted. */
  readonly tombstone?: RootElement | undefined;
  /** It adds nothing to the history, even where that is kept. */
  readonly withoutHistory?: boolean | undefined;
}

/** What one transaction did. */
export interface Commit {
  readonly changes: readonly Change[];
  readonly audits: readonly Audit[];
  /** Observers are not told of it. */
  readonly silent: boolean;
}

/** Commits that become durable together. They apply in order, and several may change the same element. */
export interface Batch {
  /** One more than that of the batch before. A store that has had none is at 0. */
  readonly sequence: number;
  /** Unique, so that a batch can be recognised in the log when the answer to its commit was lost. */
  readonly id: string;
  readonly commits: readonly Commit[];
}

export type AccessType = 'READ' | 'CREATE' | 'UPDATE' | 'DELETE';

/** Who did what to an element. The field names are Java's. */
export interface Audit {
  readonly id: string;
  readonly username: string;
  readonly firstname: string;
  readonly lastname: string;
  readonly date: Date;
  /** The kind of element, such as `Resource`. */
  readonly elementType: string;
  /** Its type, such as `Book`. */
  readonly elementSubType: string;
  /** Its id. */
  readonly elementAccessed: string;
  /** The label of the transaction; for a service, its name. */
  readonly action: string;
  readonly accessType: AccessType;
}

/** All given fields must match. */
export interface AuditQuery extends Partial<
  Pick<Audit, 'username' | 'elementType' | 'elementSubType' | 'elementAccessed' | 'action' | 'accessType'>
> {
  /** Inclusive. */
  readonly from?: Date | undefined;
  /** Inclusive. */
  readonly to?: Date | undefined;
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
}

export interface AuditPage {
  /** Newest first. */
  readonly audits: Audit[];
  /** How many match in all. */
  readonly size: number;
}

export type FilterField = 'id' | 'name' | 'state' | 'date' | { readonly bagId: string; readonly id: string };

/**
 * A comparison that a store may use to leave out elements early. The search tests each element again, so a store may
 * ignore any filter, but must never leave out an element that passes it. Values are compared as `ElementRecord`
 * stores them. A missing value passes neither form.
 */
export type Filter =
  /** Passes if the value is one of these, or is stored as an array or an object. */
  | {
      readonly field: FilterField;
      readonly oneOf: readonly (string | number | boolean)[];
      /** An array then passes only if one of its items does. */
      readonly byItem?: boolean | undefined;
    }
  /** Passes if the value lies between the bounds, inclusive, or is not stored as a number. */
  | {
      readonly field: FilterField;
      readonly min?: number | undefined;
      readonly max?: number | undefined;
      /**
       * If set, a value that is stored as text passes only if it lies in this range, is a Long between `min` and `max`,
       * or is a Float that JSON cannot hold. A Boolean does not pass.
       */
      readonly texts?: TextRange | 'none' | undefined;
    };

/** Inclusive, and in the order of JavaScript's `<`. */
export interface TextRange {
  readonly from?: string | undefined;
  readonly to?: string | undefined;
}

/** A parameter by whose value the elements of a type are to be found quickly. */
export interface IndexDefinition {
  readonly objectType: ObjectType;
  readonly type: string;
  readonly bagId: string;
  readonly parameterId: string;
}

export interface ScanQuery {
  readonly objectType: ObjectType;
  readonly type: string;
  /** Only ids above this one. Ids are ordered by code point, which is the order of their UTF-8 bytes. */
  readonly after: string | undefined;
  readonly limit: number;
  readonly filters: readonly Filter[];
}

/** An answer, and the sequence that the store had when or after it was read. */
export interface Reading<T> {
  readonly value: T;
  readonly sequence: number;
}

/** A part of the first content of a store. */
export interface Seed {
  readonly elements?: readonly RootElement[];
  /** Superseded versions and tombstones, oldest first. */
  readonly history?: readonly RootElement[];
  readonly audits?: readonly Audit[];
}

export interface InitializeOptions {
  /** The seed is the application's existing data, and not its model file. So settings about first data do not apply. */
  readonly importing?: boolean | undefined;
}

/** The past of a realm. Entries carry the sequence of the batch that wrote them, so that a snapshot can ignore later ones. */
export interface Archive {
  /** The superseded versions and tombstones of an element, oldest first. */
  history(key: ElementKey, upToSequence: number): Promise<RootElement[]>;
  /** For each key, the highest version number in its history. */
  lastVersions(keys: readonly ElementKey[]): Promise<(number | undefined)[]>;
  audits(query: AuditQuery, upToSequence: number): Promise<AuditPage>;
}

/**
 * Where one realm is kept. Reads give the newest committed state, and hold nothing open between calls: the realm
 * builds snapshots on top of them. Failures are `StoreError`s.
 */
export interface RealmStore extends Archive {
  /** For messages. It holds no password. */
  readonly description: string;
  /** Set if several agents can use the store at once. */
  readonly cluster?: Cluster | undefined;

  /**
   * Fills a store that has never had content, all or nothing, and tells whether it did. Otherwise `seed` is not called.
   * Filling counts as one batch. An empty seed, too, makes the store no longer new.
   */
  initialize(seed: () => AsyncIterable<Seed> | Iterable<Seed>, options?: InitializeOptions): Promise<boolean>;
  sequence(): Promise<number>;
  /** Those that exist, in any order. */
  get(keys: readonly ElementKey[]): Promise<Reading<RootElement[]>>;
  /** Ordered by id. Fewer than `limit` means that there are no more. */
  scan(query: ScanQuery): Promise<Reading<RootElement[]>>;
  /** Every element of a type, each as it was at some time during the call. For a store that can do it quicker than by `scan`. */
  load?(objectType: ObjectType, type: string): AsyncIterable<RootElement[]>;
  /** At least the types that have elements throughout the call. For a store that can tell quicker than by `count`. */
  types?(objectType: ObjectType): Promise<string[]>;
  /** The number of elements of each type, at exactly the sequence given with it. */
  count(objectType: ObjectType): Promise<Reading<Map<string, number>>>;
  /**
   * Makes the batch durable, all or nothing; with `keepHistory`, also what it supersedes. Gives false, having written
   * nothing, unless the store is at the sequence before the batch's. Throws `CommitUnknownError` if it cannot tell
   * whether it committed. There is only one call at a time.
   */
  commit(batch: Batch, keepHistory: boolean): Promise<boolean>;
  /** Builds the indexes that are missing, for `scan` to use. Only a TRANSACTIONAL realm asks for any. */
  setIndexes?(definitions: readonly IndexDefinition[]): Promise<void>;
  close(): Promise<void>;
}

/** What a store adds so that several agents can share it. */
export interface Cluster {
  /**
   * The next batches after a sequence, in order; none if there are none, and undefined if the log no longer reaches
   * back so far. Their audits may be left out.
   */
  changesSince(sequence: number): Promise<Batch[] | undefined>;
  /** Calls back when another agent may have committed. It is only a hint: the realm also asks at intervals. */
  watch(onHint: () => void): void;
  /** Keeps other agents from committing until released. Agents get it in the order in which they ask. */
  lockWrites(): Promise<() => Promise<void>>;
  /**
   * Takes a named role unless another agent has it, and gives the function that hands it back. `onLost` is called
   * when it can no longer be shown to be held.
   */
  tryLead(name: string, onLost: () => void): Promise<(() => Promise<void>) | undefined>;
}

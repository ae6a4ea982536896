import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';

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

/** The last batch of a history. After a failover or a restore two histories can have the same length, but never the same id. */
export interface Head {
  /** A store that has had no batch is at 0. */
  readonly sequence: number;
  readonly id: string;
}

/** Commits that become durable together. They apply in order, and several may change the same element. */
export interface Batch {
  /** One more than that of the batch before. A store that has had none is at 0. */
  readonly sequence: number;
  /** Unique, also among the attempts to write the same commits. */
  readonly id: string;
  /** The id of the batch before. It is set for a store that has `head`, which gives it back in its log. */
  readonly previous?: string | undefined;
  readonly commits: readonly Commit[];
}

/** `EXECUTE` comes only with audits that Java Strolch wrote. */
export type AccessType = 'READ' | 'CREATE' | 'UPDATE' | 'DELETE' | 'EXECUTE';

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
  /** From a store that has `head`: the id of that batch, as told by the same server as the answer. */
  readonly id?: string | undefined;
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
 * builds snapshots on top of them. Failures are `StoreError`s, and no call may stay unanswered for ever.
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
  /** For a store whose history can be replaced while it is open, as by a failover. Without it, only numbers are compared. */
  head?(): Promise<Head>;
  /** Those that exist, in any order. */
  get(keys: readonly ElementKey[]): Promise<Reading<RootElement[]>>;
  /** Ordered by id. Fewer than `limit` means that there are no more. */
  scan(query: ScanQuery): Promise<Reading<RootElement[]>>;
  /**
   * Every element of a type, each as it was at some time during the call. For a store that can do it quicker than by
   * `scan`. One that has `head` tells `seen` of it for each part, as a `Reading` would.
   */
  load?(objectType: ObjectType, type: string, seen?: (head: Head) => void): AsyncIterable<RootElement[]>;
  /** At least the types that have elements throughout the call. For a store that can tell quicker than by `count`. */
  types?(objectType: ObjectType, seen?: (head: Head) => void): Promise<string[]>;
  /** The number of elements of each type, at exactly the sequence given with it. */
  count(objectType: ObjectType): Promise<Reading<Map<string, number>>>;
  /**
   * Makes the batch durable, all or nothing; with `keepHistory`, also what it supersedes. Gives false, having written
   * nothing, unless the store is at the sequence before the batch's, and at its `previous` if it names one. Throws
   * `CommitUnknownError` if it cannot tell whether it committed, `BatchRejectedError` if the fault lies in what the batch
   * holds, and `MissingRowError` if an element to update or remove is not there. There is only one call at a time.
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
  /** Without it, a commit whose answer was lost stays a `CommitUnknownError`. */
  readonly recovery?: Recovery | undefined;
  /**
   * Keeps other agents from committing until released. Agents get it in the order in which they ask. The store must take
   * it from an agent that has frozen.
   */
  lockWrites(): Promise<() => Promise<void>>;
  /**
   * Takes a named role unless another agent has it, and gives the function that hands it back. `onLost` is called
   * when it can no longer be shown to be held.
   */
  tryLead(name: string, onLost: () => void, options?: LeadOptions): Promise<(() => Promise<void>) | undefined>;
}

export interface LeadOptions {
  /** The leader needs time to stop. So a role that is lost, rather than handed back, passes on only ten seconds later. */
  readonly windsDown?: boolean | undefined;
}

/** How the outcome of a commit is learned when its answer was lost. */
export interface Recovery {
  /** For how long the engine keeps trying. */
  readonly millis: number;
  /**
   * Makes sure that the batch, unless it has landed, never will, and gives the head after that. It answers only when that
   * head is as durable as a commit, and otherwise throws within `millis`.
   */
  fence(batch: Batch, millis: number): Promise<Head>;
}

// What our own stores add to the contract, so that a TRANSACTIONAL realm need not read a whole type.
import type { RootElement } from '@strolch/model';
import type { ConditionData, OrderKey, Place, SourceData, TypeKey, ValueType } from '@strolch/query/internal';
import type { Reading, RealmStore, ScanQuery } from './contract.js';

export interface IndexPart {
  readonly source: SourceData;
  /** No list. An element that has a value of another type gets no place in the index. */
  readonly type: ValueType;
  /** Unless it is set, neither does an element that hides the value. */
  readonly hidden: boolean;
}

/** Keeps the elements of a type in the order of some of their values. */
export interface OrderedIndexDefinition extends TypeKey {
  /** For people, as in `Order/Sale/customer+number`. */
  readonly name: string;
  readonly parts: readonly IndexPart[];
}

/** Finds the elements of a type by parts of their id and of their text. */
export interface TextIndexDefinition extends TypeKey {
  readonly name: string;
  readonly parts?: undefined;
}

export type SearchIndexDefinition = OrderedIndexDefinition | TextIndexDefinition;

/** The condition depends on nothing but the element. */
export interface Question extends TypeKey {
  readonly condition: ConditionData;
}

export interface Selection extends Question {
  /** At least one key, of the element's own values. Ties go by id, ascending. */
  readonly order: readonly OrderKey[];
  readonly after: Place | undefined;
  readonly limit: number;
}

/** What a search took. */
export interface Effort {
  readonly indexes: Set<string>;
  /** The elements that were read. Those of a scan are counted by whoever takes them. */
  examined: number;
}

/** An answer of undefined says that it knows no better way than a scan. */
export interface StoreFinder {
  /** These come beside those of the store's own `setIndexes`, and only from a TRANSACTIONAL realm. */
  setIndexes(definitions: readonly SearchIndexDefinition[]): Promise<void>;
  /** Ends the building of indexes, ahead of the store's `close`. It goes on at the next start. */
  close(): Promise<void>;
  /** As the store's `scan`, but it may also leave out what does not fit the condition. */
  scan(query: ScanQuery, condition: ConditionData, effort: Effort): Promise<Reading<RootElement[]>>;
  /**
   * The first `limit` matches after `after`, in order; fewer only if there are no more. An element that changes during
   * the call may be left out, or come in any of its states. Of the others, none is left out that precedes the last.
   */
  first(selection: Selection, effort: Effort): Promise<Reading<RootElement[] | undefined>>;
  /** How many match, at exactly the sequence given with it. */
  count(question: Question, effort: Effort): Promise<Reading<number | undefined>>;
}

export interface FindingStore extends RealmStore {
  readonly finder?: StoreFinder | undefined;
}

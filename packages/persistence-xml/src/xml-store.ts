import { appendFileSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import {
  BatchRejectedError,
  MissingRowError,
  type AuditPage,
  type AuditQuery,
  type Batch,
  type IndexDefinition,
  type Reading,
  type ScanQuery,
  type Seed,
} from '@strolch/engine';
import type { FindingStore, StoreFinder } from '@strolch/engine/internal';
import { CommitUnknownError, messageOf, StoreError } from '@strolch/errors';
import { OBJECT_TYPES, type ElementKey, type ObjectType, type RootElement } from '@strolch/model';
import { syncFolder } from '@strolch/xml/internal';
import { Contents } from './contents.js';
import type { Warn } from './element-files.js';
import { entryOf } from './entries.js';
import { fill, finishFilling, FIRST_SEQUENCE } from './filling.js';
import { asStoreError, OWN, readSettledSequence } from './folder.js';
import { Indexes } from './indexes.js';
import { readJavaAudits } from './java-audits.js';
import { syncJournal } from './journal.js';
import { takeLock } from './locks.js';
import { inParts } from './reading.js';
import { WriteBehind, type WriteBehindLimits } from './write-behind.js';

export interface XmlStoreOptions extends Partial<WriteBehindLimits> {
  readonly onWarning?: Warn;
}

const LIMITS: WriteBehindLimits = {
  quietMillis: 1000,
  delayMillis: 30_000,
  backlogBytes: getHeapStatistics().heap_size_limit / 8,
  journalBytes: 1024 ** 3,
};

/** One realm in a folder, with a file for each element. */
export class XmlStore implements FindingStore {
  readonly finder: StoreFinder = {
    setIndexes: (searching) => this.#read(() => this.#indexes.set({ searching })),
    close: async () => this.#indexes.clear(),
    scan: (query, condition, effort) => this.#withSequence(() => this.#indexes.scan(query, condition, effort)),
    first: (selection, effort) => this.#withSequence(() => this.#indexes.first(selection, effort)),
    count: (question, effort) => this.#read(() => this.#indexes.count(question, effort)),
  };
  #indexes: Indexes;
  #contents: Contents;
  #writer: WriteBehind | undefined;
  #closing: Promise<void> | undefined;

  private constructor(
    readonly description: string,
    contents: Contents,
    private readonly options: Required<XmlStoreOptions>,
    private readonly unlock: () => void,
  ) {
    this.#contents = contents;
    this.#indexes = new Indexes(contents);
    if (contents.sequence > 0) this.#writer = new WriteBehind(contents, options, options.onWarning);
  }

  /** Creates the folder if there is none. A store that Java wrote gains a `.strolch` folder, and is otherwise left alone. */
  static async open(folder: string, options: XmlStoreOptions = {}): Promise<XmlStore> {
    const root = resolve(folder);
    const settings = { ...LIMITS, onWarning: () => undefined, ...options };
    let unlock;
    try {
      // A newer format is refused before anything is made.
      readSettledSequence(root);
      await makeFolder(join(root, OWN.folder));
      unlock = takeLock(join(root, OWN.agentLock));
      if (!unlock) {
        throw new StoreError(
          `${root} is in use by another agent or realm. Only one can use an XML store: stop the other, or use PostgreSQL to run several agents.`,
        );
      }
      appendFileSync(join(root, OWN.filesLock), '');
      return new XmlStore(root, await load(root, settings.onWarning), settings, unlock);
    } catch (cause) {
      unlock?.();
      throw asStoreError(root, 'opened', cause);
    }
  }

  async initialize(seed: () => AsyncIterable<Seed> | Iterable<Seed>): Promise<boolean> {
    if (this.#writer) return false;
    const root = this.description;
    const catalog = await fill(root, seed()).catch((cause: unknown) => {
      // The faults of the seed's own source pass unchanged.
      throw (cause as NodeJS.ErrnoException).syscall ? asStoreError(root, 'filled', cause) : cause;
    });
    this.#contents = new Contents(root, catalog, FIRST_SEQUENCE);
    this.#indexes = new Indexes(this.#contents);
    this.#writer = new WriteBehind(this.#contents, this.options, this.options.onWarning);
    return true;
  }

  async sequence(): Promise<number> {
    return this.#contents.sequence;
  }

  get(keys: readonly ElementKey[]): Promise<Reading<RootElement[]>> {
    return this.#withSequence((contents) => keys.flatMap((key) => contents.get(key) ?? []));
  }

  scan(query: ScanQuery): Promise<Reading<RootElement[]>> {
    return this.#withSequence(() => this.#indexes.scan(query));
  }

  /** They are built together with the finder's, whose `setIndexes` comes next, waits for both and tells of a fault. */
  async setIndexes(plain: readonly IndexDefinition[]): Promise<void> {
    void this.#indexes.set({ plain });
  }

  async count(objectType: ObjectType): Promise<Reading<Map<string, number>>> {
    return { value: this.#contents.catalog.counts(objectType), sequence: this.#contents.sequence };
  }

  history(key: ElementKey, upToSequence: number): Promise<RootElement[]> {
    return this.#read((contents) => [...contents.versions(key, upToSequence)].reverse());
  }

  lastVersions(keys: readonly ElementKey[]): Promise<(number | undefined)[]> {
    return this.#read((contents) =>
      keys.map((key) => {
        const [last] = contents.versions(key, Infinity);
        return last?.version?.version;
      }),
    );
  }

  audits(query: AuditQuery, upToSequence: number): Promise<AuditPage> {
    return this.#read((contents) => contents.audits(query, upToSequence));
  }

  async commit(batch: Batch, keepHistory: boolean): Promise<boolean> {
    if (!this.#writer || batch.sequence !== this.#contents.sequence + 1) return false;
    const missing = this.#contents.firstMissing(batch);
    if (missing) throw new MissingRowError(this.description, missing);
    try {
      await this.#writer.commit(await entryOf(batch, keepHistory), () => this.#indexes.apply(batch));
      return true;
    } catch (cause) {
      if (cause instanceof CommitUnknownError) throw cause;
      const Failure =
        cause instanceof BatchRejectedError || cause instanceof RangeError ? BatchRejectedError : StoreError;
      throw new Failure(`The commit to ${this.description} failed, and nothing was applied: ${messageOf(cause)}`, {
        cause,
      });
    }
  }

  close(): Promise<void> {
    this.#indexes.clear();
    return (this.#closing ??= Promise.resolve(this.#writer?.close()).finally(this.unlock));
  }

  async #withSequence<T>(work: (contents: Contents) => T | Promise<T>): Promise<Reading<T>> {
    return { value: await this.#read(work), sequence: this.#contents.sequence };
  }

  async #read<T>(work: (contents: Contents) => T | Promise<T>): Promise<T> {
    try {
      return await work(this.#contents);
    } catch (cause) {
      throw asStoreError(this.description, 'read', cause);
    }
  }
}

async function load(root: string, warn: Warn): Promise<Contents> {
  const settled = readSettledSequence(root);
  if (settled !== undefined) {
    await finishFilling(root);
    await syncJournal(join(root, OWN.journal));
    return Contents.load(root, settled, warn);
  }
  if (existsSync(join(root, OWN.journal)) || existsSync(join(root, OWN.audits)) || existsSync(join(root, OWN.history)))
    throw new StoreError(`${join(root, OWN.state)} is missing. Restore a backup.`);

  const contents = await Contents.load(root, 0, warn);
  const hasElements = OBJECT_TYPES.some((objectType) => contents.catalog.counts(objectType).size > 0);
  if (!hasElements && !existsSync(join(root, 'Audit'))) return contents;
  // The store is Java's. Its audits are copied once, so that a search need not open a file for each.
  await fill(root, auditParts(root, warn));
  return new Contents(root, contents.catalog, FIRST_SEQUENCE);
}

function* auditParts(root: string, warn: Warn): Generator<Seed> {
  for (const audits of inParts(readJavaAudits(root, warn))) yield { audits };
}

async function makeFolder(folder: string): Promise<void> {
  const first = mkdirSync(folder, { recursive: true });
  for (let made = folder; first !== undefined && made.length >= first.length; made = dirname(made))
    await syncFolder(dirname(made));
}

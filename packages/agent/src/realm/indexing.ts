import type { Commit, IndexDefinition } from '@strolch/engine';
import {
  changesRules,
  indexNameOf,
  type AnyIndexDefinition,
  type Engine,
  type Snapshot,
} from '@strolch/engine/internal';
import { TEMPLATE, type RootElement } from '@strolch/model';
import type { TypeKey } from '@strolch/query/internal';
import type { RealmCatalog } from './catalog.js';
import { ALL_TEXT, doubtAbout, INDEX_TYPE, indexesOf, resolveIndex } from './indexes.js';
import type { RealmRules } from './rulebook.js';

export interface IndexingContext {
  readonly engine: Engine;
  readonly rules: RealmRules;
  readonly catalog: RealmCatalog;
  readonly configured: readonly IndexDefinition[];
  readonly onFault: (error: unknown) => void;
  readonly onDoubt: (index: string, doubt: string) => void;
}

/** Keeps the engine's indexes in line with the configuration, the model and the rules. An index is only a help, so a faulty one is left out. */
export class Indexing {
  #work: Promise<void> = Promise.resolve();
  #isStopped = false;
  #declaredTypes: ReadonlySet<string> = new Set();
  /** Those of them that have neither a template nor an element yet, to tell what their fields are. */
  #unknownTypes = new Set<string>();

  constructor(private readonly context: IndexingContext) {}

  /** Resolves when all that has been asked for so far is built. */
  get idle(): Promise<void> {
    return this.#work;
  }

  /** Starts nothing more, and resolves when the store is no longer in use. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([this.#work, this.context.engine.stopIndexing()]);
  }

  notice(commit: Commit): void {
    const matters = commit.changes.some(
      ({ type, id }) =>
        type === INDEX_TYPE || (type === TEMPLATE && this.#declaredTypes.has(id)) || this.#unknownTypes.delete(type),
    );
    if (matters || changesRules(commit)) void this.update();
  }

  /** After a start or a reload, the templates too may have changed unseen. */
  update({ reloaded = false } = {}): Promise<void> {
    const { engine, catalog, onFault } = this.context;
    const work = this.#work.then(() => (reloaded ? catalog.load(engine) : undefined)).then(() => this.#apply());
    return (this.#work = work.catch(onFault));
  }

  async #apply(): Promise<void> {
    if (this.#isStopped) return;
    const { engine, rules, catalog } = this.context;
    const definitions: AnyIndexDefinition[] = (await rules.current()).indexes;
    const declared = await this.#reading((snapshot) => this.#declaredIn(snapshot));
    // Before the look at the types, so that no commit falls between the two.
    this.#declaredTypes = new Set(declared.map(({ type }) => type));
    const unknown = declared.filter((index) => index.parameterId !== ALL_TEXT && !catalog.current.templateOf(index));
    this.#unknownTypes = new Set(unknown.map(({ type }) => type));
    const stillUnknown = new Set<string>();
    for (const index of declared) {
      const isUnknown = unknown.includes(index);
      const model = isUnknown
        ? await this.#reading((snapshot) => sampleOf(snapshot, index))
        : catalog.current.templateOf(index);
      if (isUnknown && !model) stillUnknown.add(index.type);
      const doubt = isUnknown && model ? undefined : doubtAbout(index, catalog.current);
      if (doubt) this.context.onDoubt(indexNameOf(index), doubt);
      definitions.push(...this.#unlessFaulty(() => resolveIndex(index, model)));
    }
    this.#unknownTypes = stillUnknown;
    if (this.#isStopped) return;
    await engine.setIndexes([...new Map(definitions.map((index) => [JSON.stringify(index), index])).values()]);
  }

  async #declaredIn(snapshot: Snapshot): Promise<IndexDefinition[]> {
    const declared = [...this.context.configured];
    for await (const batch of snapshot.scan('Resource', INDEX_TYPE, []))
      for (const declaration of batch) declared.push(...this.#unlessFaulty(() => indexesOf(declaration)));
    return declared;
  }

  async #reading<T>(read: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const snapshot = await this.context.engine.snapshot(false);
    return read(snapshot).finally(() => snapshot.release());
  }

  #unlessFaulty<T>(indexes: () => T[]): T[] {
    try {
      return indexes();
    } catch (error) {
      this.context.onFault(error);
      return [];
    }
  }
}

/** Among the first elements of the type, the one with the most parameters. */
async function sampleOf(snapshot: Snapshot, { objectType, type }: TypeKey): Promise<RootElement | undefined> {
  const sizeOf = ({ parameterBags }: RootElement): number => parameterBags.flatMap((bag) => bag.parameters).length;
  for await (const batch of snapshot.scan(objectType, type, [])) {
    const sized = batch.slice(0, 100).map((element) => ({ element, size: sizeOf(element) }));
    if (sized.length > 0) return sized.sort((a, b) => b.size - a.size)[0]!.element;
  }
  return undefined;
}

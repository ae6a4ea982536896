import { KeyMap } from '@strolch/engine/internal';
import type { ElementKey, RootElement } from '@strolch/model';
import { ParameterLookup, targetOf } from '@strolch/model/internal';
import type { Related, RelatedSource, SourceData, Viewer } from '@strolch/query/internal';
import type { Reader } from '../transaction/reader.js';

/** The targets of single relations, fetched for a batch at a time, so that reading a value needs no `await`. */
export class RelatedElements {
  readonly #lookups = new Map<RelatedSource, ParameterLookup>();
  #targets = new KeyMap<RootElement | null>();

  constructor(
    private readonly reader: Reader,
    private readonly viewer: Viewer | undefined,
  ) {}

  readonly of: Related = (element, source) => {
    const key = this.#keyOf(element, source);
    return (key && this.#targets.at(key)) ?? undefined;
  };

  /** Gets what it takes to read these values of the elements. */
  async fetch(sources: readonly SourceData[], batch: readonly RootElement[]): Promise<void> {
    for (const source of sources) {
      if (source.kind !== 'related') continue;
      const keys: ElementKey[] = [];
      for (const element of batch) {
        const key = this.#keyOf(element, source);
        if (!key || this.#targets.at(key) !== undefined) continue;
        this.#targets.set(key, null);
        keys.push(key);
      }
      for (const target of await this.reader.getAll(keys))
        if (target && this.viewer?.mayGet(target) !== false) this.#targets.set(target, target);
      if (source.source.kind === 'related')
        await this.fetch(
          [source.source],
          batch.flatMap((element) => this.of(element, source) ?? []),
        );
    }
  }

  forget(): void {
    this.#targets = new KeyMap();
  }

  #keyOf(element: RootElement, source: RelatedSource): ElementKey | undefined {
    let lookup = this.#lookups.get(source);
    if (!lookup) this.#lookups.set(source, (lookup = new ParameterLookup(source.relation.bagId, source.relation.id)));
    const id = lookup.read(element);
    if (typeof id !== 'string' || id === '') return undefined;
    const described = lookup.describe(element)!;
    const target = described.hidden && source.relation.visibleOnly ? undefined : (source.target ?? targetOf(described));
    return target && { objectType: target.objectType, type: target.type, id };
  }
}

import type { Change, Commit } from '@strolch/engine';
import { KeyMap, type Engine } from '@strolch/engine/internal';
import { OBJECT_TYPES, TEMPLATE, type RootElement } from '@strolch/model';
import { Catalog } from '@strolch/query/internal';

/** The newest templates of a realm, kept at hand so that a filter is checked at once, and without a trip to the store. */
export class RealmCatalog {
  #templates = new KeyMap<RootElement>();
  #catalog: Catalog | undefined;
  #changes = 0;

  get current(): Catalog {
    return (this.#catalog ??= new Catalog(this.#templates.values()));
  }

  /** As it would be after these changes. */
  with(changes: readonly Omit<Change, 'before'>[]): Catalog {
    const templates = new KeyMap<RootElement>();
    for (const template of this.#templates.values()) templates.set(template, template);
    applyTo(templates, changes);
    return new Catalog(templates.values());
  }

  notice({ changes }: Commit): void {
    if (!changes.some(isOfTemplate)) return;
    applyTo(this.#templates, changes.filter(isOfTemplate));
    this.#catalog = undefined;
    this.#changes++;
  }

  async load(engine: Engine): Promise<void> {
    for (let seen = -1; seen !== this.#changes;) {
      seen = this.#changes;
      const templates = new KeyMap<RootElement>();
      for (const template of await storedTemplates(engine)) templates.set(template, template);
      if (seen === this.#changes) [this.#templates, this.#catalog] = [templates, undefined];
    }
  }
}

export async function storedTemplates(engine: Engine): Promise<RootElement[]> {
  const batches: (readonly RootElement[])[] = [];
  const snapshot = await engine.snapshot(false);
  try {
    for (const objectType of OBJECT_TYPES)
      for await (const batch of snapshot.scan(objectType, TEMPLATE, [])) batches.push(batch);
  } finally {
    snapshot.release();
  }
  return batches.flat();
}

function isOfTemplate({ type }: Change): boolean {
  return type === TEMPLATE;
}

function applyTo(templates: KeyMap<RootElement>, changes: readonly Omit<Change, 'before'>[]): void {
  for (const change of changes) {
    if (change.after) templates.set(change, change.after);
    else templates.delete(change);
  }
}

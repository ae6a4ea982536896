import type { ElementKey, ObjectType } from '@strolch/model';
import { fold, nameFor } from './names.js';
import { SortedTexts } from './sorted-texts.js';

const HASHED = /~[\da-f]{12}\.xml$/;

/** The elements of one type. */
interface Shelf {
  readonly folder: string;
  readonly ids: SortedTexts;
  /** The folded forms of the ids that folding changes. */
  readonly folded: SortedTexts;
  /** The paths of those that are not at `<folder>/<id>.xml`. */
  readonly elsewhere: Map<string, string>;
}

/** Which elements exist, and the file of each. Paths start at the store's root and use `/`. */
export class Catalog {
  readonly #shelves: Record<ObjectType, Map<string, Shelf>> = {
    Resource: new Map(),
    Order: new Map(),
    Activity: new Map(),
  };
  /** Folded, as are the irregular paths. */
  readonly #folders = new Set<string>();
  readonly #irregularPaths = new Set<string>();

  pathOf({ objectType, type, id }: ElementKey): string | undefined {
    const shelf = this.#shelves[objectType].get(type);
    return shelf?.ids.has(id) ? (shelf.elsewhere.get(id) ?? regularPath(shelf, id)) : undefined;
  }

  /** The next id of a type, in order. */
  idAfter(objectType: ObjectType, type: string, id: string | undefined): string | undefined {
    return this.#shelves[objectType].get(type)?.ids.after(id);
  }

  counts(objectType: ObjectType): Map<string, number> {
    const counts = Array.from(this.#shelves[objectType], ([type, { ids }]) => [type, ids.size] as const);
    return new Map(counts.filter(([, size]) => size > 0));
  }

  /** Records an element that it does not have yet. Without a path it chooses a free one. */
  add({ objectType, type, id }: ElementKey, path?: string): string {
    const shelf = this.#shelf(objectType, type);
    path ??= regularPath(
      shelf,
      nameFor(id, (name) => this.#isTaken(shelf, name)),
    );
    const folded = fold(id);
    shelf.ids.add(id);
    if (folded !== id) shelf.folded.add(folded);
    if (path !== regularPath(shelf, id)) {
      shelf.elsewhere.set(id, path);
      this.#irregularPaths.add(fold(path));
    }
    return path;
  }

  /** Gives the path that the element had. */
  remove(key: ElementKey): string | undefined {
    const path = this.pathOf(key);
    if (path === undefined) return undefined;
    const shelf = this.#shelf(key.objectType, key.type);
    shelf.ids.delete(key.id);
    if (fold(key.id) !== key.id) shelf.folded.delete(fold(key.id));
    // A name that another element could want stays taken: handing it over in one step could leave two files with one id.
    if (shelf.elsewhere.delete(key.id) && HASHED.test(path)) this.#irregularPaths.delete(fold(path));
    return path;
  }

  #isTaken(shelf: Shelf, name: string): boolean {
    const folded = fold(name);
    if (shelf.ids.has(folded) || shelf.folded.has(folded)) return true;
    return this.#irregularPaths.size > 0 && this.#irregularPaths.has(fold(regularPath(shelf, name)));
  }

  #shelf(objectType: ObjectType, type: string): Shelf {
    let shelf = this.#shelves[objectType].get(type);
    if (shelf) return shelf;
    const folder = `${objectType}/${nameFor(type, (name) => this.#folders.has(fold(`${objectType}/${name}`)))}`;
    this.#folders.add(fold(folder));
    shelf = { folder, ids: new SortedTexts(), folded: new SortedTexts(), elsewhere: new Map() };
    this.#shelves[objectType].set(type, shelf);
    return shelf;
  }
}

function regularPath({ folder }: Shelf, name: string): string {
  return `${folder}/${name}.xml`;
}

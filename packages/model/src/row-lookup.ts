import { PARAMETERS } from './elements/container.js';
import type { RootElement } from './elements/kinds.js';
import { Layout, type BagLayout } from './elements/layout.js';
import { RELATIONS, targetOf } from './elements/relations.js';
import { Resource } from './elements/resource.js';
import { listOf } from './elements/rows.js';
import type { HeldValue } from './values/types.js';

/** The layout of a row on its own, and where its holder has the values for it. */
interface RowShape {
  readonly layout: Layout;
  readonly positions: readonly number[];
}

/**
 * Gives the rows of one list as read-only Resources, so that what reads elements can read rows. As in a defined
 * template, relations are in the bag `relations`, and the other columns in `parameters`.
 */
export class RowLookup {
  readonly #shapes = new WeakMap<Layout, readonly RowShape[]>();
  readonly #prototype: Resource;

  constructor(
    readonly listId: string,
    type: string,
  ) {
    this.#prototype = new Resource({ id: type, name: type, type });
  }

  /** Undefined if the element has no such list. A row has its holder's name, and an id such as `sale-7#1`. */
  read(holder: RootElement): Resource[] | undefined {
    if (!listOf(holder._layout, this.listId)) return undefined;
    holder._share();
    let shapes = this.#shapes.get(holder._layout);
    if (!shapes) this.#shapes.set(holder._layout, (shapes = holder._layout.rowsOf(this.listId).map(shapeOf)));
    return shapes.map((shape, at) => this.#toElement(holder, shape, at + 1));
  }

  /** The row that says which columns the list has. */
  blank(holder: RootElement): Resource | undefined {
    const list = listOf(holder._layout, this.listId);
    return list && this.#toElement(holder, shapeOf(list), 0);
  }

  #toElement(holder: RootElement, { layout, positions }: RowShape, number: number): Resource {
    const row = this.#prototype._copy();
    row._id = `${holder.id}#${number}`;
    row._name = holder.name;
    row._layout = layout;
    row._values = positions.map((position) => holder._values[position] as HeldValue);
    return row.freeze();
  }
}

function shapeOf({ slots }: BagLayout): RowShape {
  const draft = new Layout();
  const parameters = draft.addBag({ id: PARAMETERS, name: 'Parameters', type: 'Parameters' });
  const relations = draft.addBag({ id: RELATIONS, name: 'Relations', type: 'Relations' });
  const sources = Array.from(slots.values(), (slot) => {
    draft.addSlot(targetOf(slot) ? relations : parameters, slot);
    return slot.position;
  });
  const { layout, values } = draft.share(sources);
  return { layout, positions: values as number[] };
}

// Which layout an element must have under a schema, and where its values then come from.
import { NONE } from '../elements/description.js';
import { Layout, type BagHeader, type BagLayout, type Slot } from '../elements/layout.js';
import { rowHeader } from '../elements/rows.js';
import { KEYS, type Schema, type SchemaBag, type SchemaField } from './schema.js';

/** A parameter of an element, with its bag. */
export interface Source {
  readonly bagId: string;
  readonly slot: Slot;
}

/** One value of the fitted element. */
export interface Place {
  readonly position: number;
  readonly slot: Slot;
  /** Undefined if the element lacks it. */
  readonly from: Slot | undefined;
  /** Undefined for what the template does not name, which is kept as it is. */
  readonly field: SchemaField | undefined;
  /** Such as `lines[0].quantity`. Undefined for what is no value of the element: the blank row, and keys. */
  readonly path: string | undefined;
}

export interface Shape {
  /** Shared. It is the element's own if that fits. */
  readonly layout: Layout;
  readonly places: readonly Place[];
  /** How many rows each list has. */
  readonly counts: readonly (readonly [SchemaBag, number])[];
  /** Fields that the element has under both their present and their former id. */
  readonly doubles: readonly { readonly field: SchemaField; readonly present: Source; readonly former: Source }[];
}

const shapes = new WeakMap<Schema, WeakMap<Layout, Shape>>();

/** The layout must be shared. Elements of one type have few, so each is worked out once. */
export function shapeOf(schema: Schema, layout: Layout): Shape {
  let known = shapes.get(schema);
  if (!known) shapes.set(schema, (known = new WeakMap()));
  let shape = known.get(layout);
  if (!shape) known.set(layout, (shape = new Planner(schema, layout).plan()));
  return shape;
}

class Planner {
  readonly #layout = new Layout();
  readonly #places: Place[] = [];
  readonly #counts: [SchemaBag, number][] = [];
  readonly #doubles: Shape['doubles'][number][] = [];
  /** The element's bags that have been dealt with. */
  readonly #done = new Set<string>([KEYS]);

  constructor(
    private readonly schema: Schema,
    private readonly old: Layout,
  ) {}

  plan(): Shape {
    const { schema, old } = this;
    const dropped = new Set(
      schema.bags.flatMap(({ header, checkCount }) => (checkCount ? [] : (header.rules?.drop ?? []))),
    );
    const lists = schema.bags.filter(({ checkCount }) => checkCount);
    const listIds = new Set([
      ...lists.flatMap(({ header }) => [header.id, header.rules?.renamedFrom ?? header.id]),
      ...dropped,
    ]);
    const plain = [...old.bags.values()].filter((bag) => old.isPlain(bag) && !listIds.has(bag.type));
    const sources = this.#sourcesOf(schema.fields, plain);
    const taken = new Set(sources.values());
    const isKept = (slot: Slot): boolean => !taken.has(slot) && !dropped.has(slot.id);

    for (const bag of schema.bags) {
      if (bag.checkCount) this.#addList(bag);
      else this.#addBag(bag.header, bag.fields, sources, slotsOf(old.bags.get(bag.header.id)).filter(isKept), '');
      this.#done.add(bag.header.id);
    }
    for (const bag of old.bags.values()) {
      if (
        this.#done.has(bag.id) ||
        this.#layout.bags.has(bag.id) ||
        dropped.has(bag.holds === 'Rows' ? bag.id : bag.type)
      )
        continue;
      const kept = plain.includes(bag) ? slotsOf(bag).filter(isKept) : slotsOf(bag);
      if (kept.length > 0 || bag.slots.size === 0) this.#addBag(bag, [], sources, kept, '');
    }
    this.#addKeys();
    const layout = this.#layout.share([]).layout;
    return { layout, places: this.#places, counts: this.#counts, doubles: this.#doubles };
  }

  #addList(list: SchemaBag): void {
    const { old } = this;
    const { header, fields } = list;
    const [present, former = []] = [header.id, header.rules?.renamedFrom].map((id) =>
      id === undefined ? undefined : old.rowsOf(id),
    );
    const rows = present!.length > 0 ? present! : former;
    const blank = old.bags.get(rows[0]?.type ?? header.id);
    const formerIds = fields.flatMap(({ rules }) => rules.renamedFrom ?? []);
    const isKept = (taken: Set<Slot>) => (slot: Slot) => !taken.has(slot) && !header.rules?.drop?.includes(slot.id);
    const extra = slotsOf(blank).filter(({ id }) => !header.slots.has(id) && !formerIds.includes(id));
    this.#addBag(header, fields, new Map(), extra.filter(isKept(new Set())), undefined);
    for (const [at, row] of rows.entries()) {
      const sources = this.#sourcesOf(fields, [row]);
      const kept = slotsOf(row).filter(isKept(new Set(sources.values())));
      this.#addBag(rowHeader(header, at), fields, sources, kept, `${header.id}[${at}].`);
      this.#done.add(row.id);
    }
    if (rows === former || former.length === 0) this.#done.add(header.rules?.renamedFrom ?? header.id);
    this.#counts.push([list, rows.length]);
  }

  /** A field is looked for in its own bag, then in those where it is no field, and then under its former id. */
  #sourcesOf(fields: readonly SchemaField[], bags: readonly BagLayout[]): Map<SchemaField, Slot> {
    const sources = new Map<SchemaField, Slot>();
    const taken = new Set<Slot>();
    const find = (field: SchemaField, id: string | undefined): Source | undefined => {
      const holders = bags.filter((bag) => id !== undefined && bag.slots.has(id) && !taken.has(bag.slots.get(id)!));
      const strays = holders.filter((bag) => !fields.some((other) => other.id === id && other.bagId === bag.id));
      const bag = holders.find((holder) => holder.id === field.bagId) ?? (strays.length === 1 ? strays[0] : undefined);
      return bag && { bagId: bag.id, slot: bag.slots.get(id!)! };
    };
    for (const field of fields) {
      const [present, former] = [find(field, field.id), find(field, field.rules.renamedFrom)];
      if (present && former) this.#doubles.push({ field, present, former });
      const source = (present ?? former)?.slot;
      if (!source) continue;
      sources.set(field, source);
      taken.add(source);
    }
    return sources;
  }

  #addBag(
    { id, name, type, holds }: BagHeader,
    fields: readonly SchemaField[],
    sources: ReadonlyMap<SchemaField, Slot>,
    kept: readonly Slot[],
    prefix: string | undefined,
  ): void {
    const bag = this.#layout.addBag({ id, name, type, holds });
    const add = (description: Slot, from: Slot | undefined, field?: SchemaField): void => {
      const slot = this.#layout.addSlot(bag, { ...description, rules: undefined });
      this.#places.push({
        position: slot.position,
        slot,
        from,
        field,
        path: prefix === undefined ? prefix : prefix + slot.id,
      });
    };
    for (const field of fields) add(field.slot, sources.get(field), field);
    for (const slot of kept) if (!bag.slots.has(slot.id)) add(slot, slot);
  }

  #addKeys(): void {
    const { uniques, references } = this.schema;
    const keys = [
      ...uniques.map(({ key }) => ({ key, type: 'String' as const })),
      ...references.map(({ key }) => ({ key, type: 'StringList' as const })),
    ].filter(({ key }) => key.bagId === KEYS);
    if (keys.length === 0) return;
    const bag = this.#layout.addBag({ id: KEYS, name: 'Index keys', type: 'Keys', holds: 'Keys' });
    for (const {
      key: { id },
      type,
    } of keys) {
      const slot = this.#layout.addSlot(bag, {
        id,
        name: id,
        type,
        interpretation: NONE,
        uom: NONE,
        hidden: true,
        index: 0,
      });
      const from = this.old.slot(KEYS, id);
      this.#places.push({
        position: slot.position,
        slot,
        from: from?.type === type ? from : undefined,
        field: undefined,
        path: undefined,
      });
    }
  }
}

function slotsOf(bag: BagLayout | undefined): Slot[] {
  return bag ? [...bag.slots.values()] : [];
}

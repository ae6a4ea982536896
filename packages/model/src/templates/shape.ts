// Which layout an element must have under a schema, and where its values then come from.
import { PARAMETERS } from '../elements/container.js';
import { toDescription } from '../elements/description.js';
import { Layout, type BagHeader, type BagLayout, type ParameterDescription, type Slot } from '../elements/layout.js';
import { RELATIONS } from '../elements/relations.js';
import { listOf, rowHeader } from '../elements/rows.js';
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
  /** The element's parameters whose id is now that of a list. */
  readonly notRows: readonly Source[];
  /** The fields whose id is that of a list of the element. */
  readonly notParameters: readonly SchemaField[];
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
    const plain = [...old.bags.values()].filter(
      (bag) => old.isPlain(bag) && !listIds.has(bag.type) && !lists.some(({ header }) => header.id === bag.id),
    );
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
    const notRows = lists.flatMap(({ header }) =>
      [PARAMETERS, RELATIONS].flatMap((bagId) => {
        const slot = old.slot(bagId, header.id);
        return slot ? [{ bagId, slot }] : [];
      }),
    );
    const notParameters = schema.fields.filter(({ id }) => listOf(old, id));
    return { layout, places: this.#places, counts: this.#counts, doubles: this.#doubles, notRows, notParameters };
  }

  #addList(list: SchemaBag): void {
    const { header, fields } = list;
    const formerId = header.rules?.renamedFrom ?? header.id;
    const [present, former] = [this.#rowsUnder(header.id), this.#rowsUnder(formerId)];
    const rows = present.length > 0 ? present : former;
    const isKept = ({ id }: Slot): boolean => !header.slots.has(id) && !header.rules?.drop?.includes(id);
    const contents = rows.map((row) => {
      const sources = this.#sourcesOf(fields, [row]);
      const taken = new Set(sources.values());
      return { sources, kept: slotsOf(row).filter((slot) => isKept(slot) && !taken.has(slot)) };
    });

    // What any row has beyond the template is in the blank row too, so that it survives when the rows are set.
    const blank = this.old.bags.get(present.length > 0 ? header.id : formerId);
    const isRenamed = ({ id }: Slot): boolean => fields.some(({ rules }) => rules.renamedFrom === id);
    const ofBlank =
      blank && !rows.includes(blank) ? slotsOf(blank).filter((slot) => isKept(slot) && !isRenamed(slot)) : [];
    const bag = this.#addBag(header, fields, new Map(), ofBlank, undefined);
    for (const slot of contents.flatMap(({ kept }) => kept))
      if (!bag.slots.has(slot.id)) this.#addPlace(bag, slot, undefined);

    for (const [at, { sources, kept }] of contents.entries())
      this.#addBag(rowHeader(header, at), fields, sources, kept, `${header.id}[${at}].`);
    for (const { id } of rows) this.#done.add(id);
    if (rows === former || former.length === 0) this.#done.add(formerId);
    this.#counts.push([list, rows.length]);
  }

  /** An ordinary bag with the id of a list is one row of it. */
  #rowsUnder(id: string): BagLayout[] {
    const bag = this.old.bags.get(id);
    return [...(bag && !bag.holds && bag.type !== 'Rows' && bag.type !== id ? [bag] : []), ...this.old.rowsOf(id)];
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
  ): BagLayout {
    const bag = this.#layout.addBag({ id, name, type, holds });
    for (const field of fields) this.#addPlace(bag, field.slot, sources.get(field), field, prefix);
    for (const slot of kept) if (!bag.slots.has(slot.id)) this.#addPlace(bag, slot, slot, undefined, prefix);
    return bag;
  }

  #addPlace(
    bag: BagLayout,
    description: ParameterDescription,
    from: Slot | undefined,
    field?: SchemaField,
    prefix?: string,
  ): void {
    const slot = this.#layout.addSlot(bag, { ...description, rules: undefined });
    this.#places.push({
      position: slot.position,
      slot,
      from,
      field,
      path: prefix === undefined ? prefix : prefix + slot.id,
    });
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
      const from = this.old.slot(KEYS, id);
      this.#addPlace(
        bag,
        { type, ...toDescription({ id, name: id, hidden: true }) },
        from?.type === type ? from : undefined,
      );
    }
  }
}

function slotsOf(bag: BagLayout | undefined): Slot[] {
  return bag ? [...bag.slots.values()] : [];
}

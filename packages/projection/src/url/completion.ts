import type { ProjectionLimits } from '../limits.js';
import type { EntityType, Members, ModelType, SchemaType } from '../schema.js';
import type {
  EntitySelection,
  ModelTypeSelection,
  Params,
  RecordSelection,
  Selection,
  Selections,
} from '../selection.js';
import type { Scanner } from './scanner.js';

/** What a projection describes: an answer, the body of a create or an update, or what is to be deleted. */
export type Use = 'output' | 'create' | 'update' | 'delete';

/** Where in a projection a type stands. */
export interface Place {
  /** What messages call it. */
  readonly name: string;
  readonly depth: number;
  /** It carries a `+`. */
  readonly flagged: boolean;
}

/** The part of a selection that depends on the kind of its type. */
export type Shape =
  | Record<string, never>
  | { readonly fields: Selections; readonly step: boolean }
  | { readonly item: Selection }
  | { readonly item: Selection; readonly keys: readonly unknown[] | undefined; readonly step: boolean };

/** Builds selections within the limits, and fills in from the operation's type what a request leaves out. */
export class Completion {
  #size = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly use: Use,
    private readonly limits: ProjectionLimits,
  ) {}

  /** The place of a field, tag or item. Every part of a projection is counted here. */
  inside(outer: Place, name: string, flagged = false): Place {
    const { depth, fields } = this.limits;
    if (outer.depth >= depth)
      throw this.scanner.fault(`With its defaults, the projection is nested deeper than the limit of ${depth} levels.`);
    if (++this.#size > fields)
      throw this.scanner.fault(`With its defaults, the projection has more than the limit of ${fields} fields.`);
    return { name, depth: outer.depth + 1, flagged };
  }

  /** What applies where the request says nothing. */
  whole(type: SchemaType, place: Place): Selection {
    if (type.kind === 'entity') return this.tags(type, place);
    const meta = this.use === 'output' && type.meta ? this.whole(type.meta, this.inside(place, 'its meta')) : undefined;
    return this.model(type, place, this.params(type, place), this.shape(type, place), meta as RecordSelection);
  }

  tags(type: EntityType, place: Place, retroFlagged = false): EntitySelection {
    const { retro } = type;
    const tags =
      retro === undefined
        ? this.#members(type.tags, place)
        : { [retro]: this.whole(type.tags[retro]!, this.inside(place, retro, retroFlagged)) };
    return this.entity(type, place, tags, Object.keys(tags).length === 1);
  }

  shape(type: ModelType, place: Place): Shape {
    if (type.kind === 'primitive') return {};
    // Left open, a record is deleted as a whole.
    if (type.kind === 'record')
      return { fields: this.#members(this.use === 'delete' ? {} : type.fields, place), step: false };
    if (type.kind === 'map' && type.keys === 'required' && !this.#hasBody) throw this.keysRequired(place);
    const item = this.whole(type.item, this.inside(place, `${place.name}[…]`));
    return type.kind === 'list' ? { item } : { item, keys: undefined, step: false };
  }

  params(type: ModelType, place: Place, given?: ReadonlyMap<string, unknown>): Params {
    const params = Object.entries(type.params ?? {}).flatMap(([name, { defaultValue, required }]) => {
      const value = given?.get(name) ?? defaultValue;
      if (value === undefined && required)
        throw this.scanner.fault(`The required parameter ${name} of ${place.name} is missing. Expected ;${name}=…`);
      return value === undefined ? [] : [[name, value] as const];
    });
    return Object.freeze(Object.fromEntries(params));
  }

  model(type: ModelType, place: Place, params: Params, shape: Shape, meta?: RecordSelection): ModelTypeSelection {
    if ('fields' in shape) Object.freeze(shape.fields);
    const required = this.#isRequired(type, place);
    return Object.freeze({ kind: type.kind, type, required, params, meta, ...shape }) as ModelTypeSelection;
  }

  entity(type: EntityType, place: Place, tags: Selections, bare: boolean): EntitySelection {
    const required = this.#isRequired(type, place);
    return Object.freeze({ kind: 'entity', type, required, tags: Object.freeze(tags), bare });
  }

  /** The members that a request has named, in the order of the schema. An input cannot leave out a required one. */
  inOrder(members: Members, named: ReadonlyMap<string, Selection>, place: Place, from: number): Selections {
    const names = Object.keys(members);
    const missing = this.#hasBody ? names.filter((name) => members[name]!.required && !named.has(name)) : [];
    if (missing.length > 0)
      throw this.scanner.fault(`The input must include what ${place.name} requires: ${missing.join(', ')}.`, from);
    return Object.fromEntries(names.filter((name) => named.has(name)).map((name) => [name, named.get(name)]));
  }

  keysRequired({ name }: Place, from?: number): Error {
    return this.scanner.fault(
      `The keys of ${name} are required. Expected a list of keys in [ ], or one after /.`,
      from,
    );
  }

  get #hasBody(): boolean {
    return this.use === 'create' || this.use === 'update';
  }

  #isRequired(type: SchemaType, { flagged }: Place): boolean {
    return (flagged && this.use !== 'update') || (this.#hasBody && type.required === true);
  }

  #members(members: Members, place: Place): Selections {
    const offered = Object.entries(members).filter(([, type]) => !type.nonDefault || this.#hasBody);
    return Object.fromEntries(offered.map(([name, type]) => [name, this.whole(type, this.inside(place, name))]));
  }
}

import type { Selected } from '../inference.js';
import { limitsOf, type ProjectionLimits } from '../limits.js';
import { notOffered } from '../refusal.js';
import { describeType, memberOf } from '../schema.js';
import type { EntityType, MapType, Members, ModelType, RecordType, SchemaType } from '../schema.js';
import { entriesOf, type Params, type RecordSelection, type Selection, type Selections } from '../selection.js';
import { Completion, type Place, type Shape, type Use } from './completion.js';
import { printLiteral, readLiteral } from './literals.js';
import { printProjection } from './printer.js';
import { Scanner } from './scanner.js';

interface Manner {
  /** It is on the leading path, where `/` is allowed and meta may come first. */
  readonly trunk?: boolean;
  /** It is a field or tag that the request has named, which has no meta by default. */
  readonly named?: boolean;
  /** A `@` that it has no use for belongs to the map or list around it. */
  readonly outerMeta?: boolean;
}

const OPENERS = { primitive: '', record: '(', list: '*', map: '[' } as const;
const SHAPES: Readonly<Record<string, string>> = {
  ':': 'tags',
  '(': 'fields',
  '[': 'keys',
  '*': 'list items',
  '/': 'path',
};

/** Reads the projection of an answer, such as `[1,2](title)`. It throws a `ProjectionError`. */
export function parseProjection<T extends SchemaType>(
  type: T,
  text: string,
  limits?: Partial<ProjectionLimits>,
): Selected<T> {
  const scanner = new Scanner(text);
  const selection = new Parser(scanner, 'output', limitsOf(limits)).root(type, 'the resource');
  scanner.expectEnd();
  return selection as Selected<T>;
}

/** Reads one projection along its type. It never steps back, so its time is linear in the text. */
export class Parser {
  readonly #build: Completion;
  #keyCount = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly use: Use,
    private readonly limits: ProjectionLimits,
  ) {
    this.#build = new Completion(scanner, use, limits);
  }

  root(type: SchemaType, name: string): Selection {
    return this.#value(type, { name, depth: 0, flagged: false }, { trunk: true });
  }

  #value(type: SchemaType, place: Place, manner: Manner): Selection {
    if (place.flagged && this.use === 'delete') throw this.scanner.fault('A delete does not support "+".');
    if (place.flagged && this.use === 'update' && (type.kind === 'record' || type.kind === 'map'))
      throw this.scanner.fault(`In an update, "+" means replace, which ${place.name} does not support.`);
    return type.kind === 'entity' ? this.#entity(type, place, manner) : this.#model(type, place, manner);
  }

  #entity(type: EntityType, place: Place, manner: Manner): Selection {
    const { scanner } = this;
    const from = scanner.position;
    const choice = (): string =>
      Object.keys(type.tags)
        .map((tag) => `:${tag}`)
        .join(', ');
    // A required field says nothing until it is clear which of its representations is meant.
    const needsRequiredTag = place.flagged && manner.named === true && this.use === 'output';
    const retroFlagged = needsRequiredTag && type.retro !== undefined;
    let selection;
    if (scanner.accept(':')) {
      const bare = !scanner.accept('(');
      let tags = bare ? this.#one(type.tags, 'tag', place, manner) : this.#many(type.tags, 'tag', place);
      const retro = retroFlagged && !hasRequired(tags) && memberOf(tags, type.retro);
      if (retro) tags = { ...tags, [type.retro]: Object.freeze({ ...retro, required: true }) };
      selection = this.#build.entity(type, place, tags, bare);
    } else if (scanner.next === ';' || (scanner.next === '@' && !manner.outerMeta)) {
      throw scanner.fault(`Parameters and meta of ${place.name} need a tag first. Supported: ${choice()}.`);
    } else if (Object.hasOwn(SHAPES, scanner.next)) {
      const retro = type.retro === undefined ? undefined : type.tags[type.retro];
      if (!retro || retro.kind === 'primitive')
        throw scanner.fault(`${place.name} is an entity, and needs a tag first. Supported: ${choice()}.`);
      const inner = this.#value(retro, this.#build.inside(place, place.name, retroFlagged), manner);
      selection = this.#build.entity(type, place, { [type.retro!]: inner }, true);
    } else selection = this.#build.tags(type, place, retroFlagged);

    if (!needsRequiredTag || hasRequired(selection.tags)) return selection;
    const example = `+${place.name}:+${Object.keys(selection.tags)[0] ?? Object.keys(type.tags)[0]}`;
    throw scanner.fault(
      `The required field ${place.name} is an entity, and needs a required tag, as in ${example}.`,
      from,
    );
  }

  #model(type: ModelType, place: Place, manner: Manner): Selection {
    const { scanner } = this;
    const from = scanner.position;
    let meta = manner.trunk ? this.#meta(type, place, manner) : undefined;
    const params = this.#params(type, place);
    const shape = this.#shape(type, place, manner);
    if (meta && scanner.next === '@') throw scanner.fault(`The meta of ${place.name} is asked for twice.`);
    meta ??= this.#meta(type, place, manner);
    if (meta && shape && 'step' in shape && shape.step)
      throw scanner.fault(`The meta of ${place.name} has no place in the answer, since the path goes on.`, from);
    if (scanner.position === from && !manner.named) return this.#build.whole(type, place);
    return this.#build.model(type, place, params, shape ?? this.#build.shape(type, place), meta);
  }

  #meta(type: ModelType, place: Place, { outerMeta }: Manner): RecordSelection | undefined {
    const { scanner } = this;
    if (!type.meta || this.use !== 'output') {
      if (scanner.next === '@' && !outerMeta) throw scanner.fault(`Meta is not supported by ${place.name} here.`);
      return undefined;
    }
    if (!scanner.accept('@')) return undefined;
    const inner = this.#build.inside(place, `the meta of ${place.name}`, scanner.accept('+'));
    scanner.expect('(');
    const shape = { fields: this.#many(type.meta.fields, 'field', inner), step: false };
    return this.#build.model(type.meta, inner, this.#build.params(type.meta, inner), shape) as RecordSelection;
  }

  #params(type: ModelType, place: Place): Params {
    const { scanner } = this;
    const offered = type.params ?? {};
    const given = new Map<string, unknown>();
    while ((type.params || scanner.next === ';') && scanner.accept(';')) {
      const [name, param, from] = this.#member(offered, 'parameter', place);
      if (given.has(name)) throw scanner.fault(`The parameter ${name} is given twice.`, from);
      scanner.expect('=');
      given.set(name, readLiteral(scanner, param, `the parameter ${name}`, this.limits.depth));
    }
    return this.#build.params(type, place, given);
  }

  /** Undefined if the request stops here. */
  #shape(type: ModelType, place: Place, manner: Manner): Shape | undefined {
    const { scanner } = this;
    if (type.kind !== 'primitive' && scanner.accept(OPENERS[type.kind])) {
      if (type.kind === 'record') return { fields: this.#many(type.fields, 'field', place), step: false };
      const keys = type.kind === 'map' && { keys: this.#keys(type, place), step: false };
      const outerMeta = type.meta !== undefined || manner.outerMeta;
      return { ...keys, item: this.#item(type.item, place, outerMeta) };
    }
    if (manner.trunk && (type.kind === 'record' || type.kind === 'map') && scanner.accept('/'))
      return this.#step(type, place);
    const asked = memberOf(SHAPES, scanner.next);
    if (!asked) return undefined;
    if (scanner.next === '/' && !manner.trunk)
      throw scanner.fault('A path cannot go on after the first bracket. Name fields in ( ) and keys in [ ].');
    const instead = type.kind === 'primitive' ? '' : ` Expected "${OPENERS[type.kind]}".`;
    throw scanner.fault(`${place.name} is ${describeType(type)}, which has no ${asked}.${instead}`);
  }

  #step(type: RecordType | MapType, place: Place): Shape {
    if (type.kind === 'record') return { fields: this.#one(type.fields, 'field', place, { trunk: true }), step: true };
    const keys = Object.freeze([this.#key(type, place)]);
    const inner = this.#build.inside(place, entryName(place), this.scanner.accept('+'));
    return { keys, item: this.#value(type.item, inner, { trunk: true }), step: true };
  }

  #item(type: SchemaType, outer: Place, outerMeta = false): Selection {
    const { scanner } = this;
    const place = this.#build.inside(outer, entryName(outer), scanner.accept('+'));
    if (scanner.next !== '(' || scanner.opensFields()) return this.#value(type, place, { outerMeta });
    scanner.expect('(');
    if (type.kind === 'record') scanner.miss(`a field (${Object.keys(type.fields).join(', ')})`);
    const item = this.#value(type, place, {});
    scanner.expect(')');
    return item;
  }

  #keys(type: MapType, place: Place): readonly unknown[] | undefined {
    const { scanner } = this;
    const from = scanner.position;
    if ((type.keys !== 'required' || scanner.next === '*') && scanner.accept('*')) {
      if (type.keys === 'required') throw this.#build.keysRequired(place, from);
      scanner.expect(']');
      return undefined;
    }
    const keys = new Map<string, unknown>();
    scanner.itemsUntil(']', () => {
      const key = this.#key(type, place);
      keys.set(printLiteral(type.key, key), key);
    });
    return type.keys === 'forbidden' ? undefined : Object.freeze([...keys.values()]);
  }

  #key(type: MapType, { name }: Place): unknown {
    const { scanner, limits } = this;
    if (type.keys === 'forbidden') throw scanner.fault(`The keys of ${name} are forbidden here. Expected [] or [*].`);
    if (++this.#keyCount > limits.keys) throw scanner.fault(`There are more than the limit of ${limits.keys} keys.`);
    return readLiteral(scanner, type.key, `a key of ${name}`, limits.depth);
  }

  /** The single tag after `:`, or the single field after `/`. */
  #one(members: Members, what: string, place: Place, manner: Manner): Selections {
    const from = this.scanner.position;
    return this.#build.inOrder(members, new Map([this.#named(members, what, place, manner)]), place, from);
  }

  /** The tags or fields after `(`. */
  #many(members: Members, what: string, place: Place): Selections {
    const { scanner } = this;
    const from = scanner.position;
    const named = new Map<string, Selection>();
    scanner.itemsUntil(')', () => {
      const start = scanner.position;
      const [name, selection] = this.#named(members, what, place, {});
      const earlier = named.get(name);
      if (
        earlier &&
        (earlier.required !== selection.required || printProjection(earlier) !== printProjection(selection))
      )
        throw scanner.fault(`The ${what} ${name} is asked for twice, in different ways.`, start);
      named.set(name, selection);
    });
    return this.#build.inOrder(members, named, place, from);
  }

  #named(members: Members, what: string, outer: Place, manner: Manner): [string, Selection] {
    const flagged = this.scanner.accept('+');
    const [name, type] = this.#member(members, what, outer);
    const place = this.#build.inside(outer, what === 'tag' ? `${outer.name}:${name}` : name, flagged);
    return [name, this.#value(type, place, { ...manner, named: true })];
  }

  #member(members: Members, what: string, owner: Place): [name: string, type: SchemaType, from: number] {
    const name = this.scanner.name();
    if (!name) throw this.scanner.unexpected(`a ${what} (${Object.keys(members).join(', ') || 'there is none'})`);
    const type = memberOf(members, name.text);
    if (type) return [name.text, type, name.from];
    throw this.scanner.fault(notOffered(what, name.text, owner.name, Object.keys(members)), name.from);
  }
}

function hasRequired(selections: Selections): boolean {
  return entriesOf(selections).some(([, selection]) => selection.required);
}

function entryName({ name }: Place): string {
  return `${name}[…]`;
}

import type { ProjectionLimits } from '../limits.js';
import { readPrimitive } from '../primitives.js';
import { notOffered } from '../refusal.js';
import { describeType, memberOf, type SchemaType } from '../schema.js';
import { entriesOf, type MapSelection, type Selection, type Selections } from '../selection.js';
import { Completion } from '../url/completion.js';
import { printLiteral } from '../url/literals.js';
import { Scanner } from '../url/scanner.js';
import { JsonTokens } from './tokens.js';

/**
 * Reads a body in the shape that its projection gives it, and wraps it in what the path has left out. It is read along
 * the projection, and so can be nested no deeper than that.
 */
export function readBody(
  selection: Selection,
  body: string | Uint8Array,
  resource: string,
  limits: ProjectionLimits,
): unknown {
  const tokens = new JsonTokens(body);
  if (tokens.next === '') throw tokens.fault('It is empty. Expected JSON.');
  const value = new BodyReader(tokens, selection, limits).read(selection, resource, false);
  if (tokens.next !== '') throw tokens.unexpected('the end');
  return value;
}

class BodyReader {
  readonly #keySelections = new Map<SchemaType, Selection>();
  /** The keys in the URL, as text. A list in the body may hold the same kind of map any number of times. */
  readonly #allowedKeys = new Map<MapSelection, ReadonlySet<string>>();

  constructor(
    private readonly tokens: JsonTokens,
    private readonly root: Selection,
    private readonly limits: ProjectionLimits,
  ) {}

  read(selection: Selection, name: string, nullable = !selection.required): unknown {
    const { tokens } = this;
    if (tokens.next === 'null' && !isPassedThrough(selection)) {
      if (!nullable) throw tokens.fault(`${name} is required, and cannot be null.`);
      tokens.expect('null');
      return null;
    }
    switch (selection.kind) {
      case 'primitive': {
        const { type } = selection;
        return tokens.take(`${describeType(type)} for ${name}`, (token) => readPrimitive(type, token));
      }
      case 'record':
        return selection.step ? this.#only(selection.fields) : this.#members(selection.fields, 'field', name);
      case 'entity':
        return selection.bare ? this.#only(selection.tags, name) : this.#members(selection.tags, 'tag', name);
      case 'list': {
        const items: unknown[] = [];
        this.#array(selection, name, () => items.push(this.read(selection.item, `${name}[${items.length}]`)));
        return items;
      }
      case 'map':
        return selection.step
          ? new Map([[selection.keys![0], this.read(selection.item, 'The value')]])
          : this.#entries(selection, name);
    }
  }

  #only(members: Selections, name?: string): object {
    const [member, selection] = entriesOf(members)[0]!;
    return { [member]: this.read(selection, name ?? member) };
  }

  #members(members: Selections, what: string, owner: string): object {
    const required = entriesOf(members).flatMap(([name, { required }]) => (required ? name : []));
    const values = this.#object(Object.keys(members), required, what, owner, (name) =>
      this.read(memberOf(members, name)!, name),
    );
    return Object.fromEntries(values);
  }

  #entries(selection: MapSelection, name: string): Map<unknown, unknown> {
    const { tokens } = this;
    const { key: keyType } = selection.type;
    if (selection.keys && !this.#allowedKeys.has(selection))
      this.#allowedKeys.set(selection, new Set(selection.keys.map((key) => printLiteral(keyType, key))));
    const allowed = this.#allowedKeys.get(selection);
    const seen = new Set<string>();
    const readKey = (): unknown => {
      const at = tokens.position;
      const key = this.read(this.#keySelection(keyType), 'the key K', false);
      const text = printLiteral(keyType, key);
      if (seen.has(text)) throw tokens.fault(`The key ${text} is repeated.`, at);
      if (allowed && !allowed.has(text)) throw tokens.fault(`The key ${text} is not among the keys in the URL.`, at);
      seen.add(text);
      return key;
    };
    const entries = new Map<unknown, unknown>();
    this.#array(selection, name, () => {
      const entry = this.#object(['K', 'V'], ['K', 'V'], 'field', `an entry of ${name}`, (part) =>
        part === 'K' ? readKey() : this.read(selection.item, 'the value V'),
      );
      entries.set(entry.get('K'), entry.get('V'));
    });
    return entries;
  }

  #array(selection: Selection, name: string, item: () => void): void {
    const { tokens, limits } = this;
    let count = 0;
    tokens.expect('[', `an array${selection.kind === 'map' ? ' of {"K":…,"V":…}' : ''} for ${name}`);
    tokens.itemsUntil(']', () => {
      if (++count > limits.keys && selection === this.root)
        throw tokens.fault(`There are more than the limit of ${limits.keys} entries.`);
      item();
    });
  }

  #object(
    offered: readonly string[],
    required: readonly string[],
    what: string,
    owner: string,
    readValue: (name: string) => unknown,
  ): Map<string, unknown> {
    const { tokens } = this;
    const start = tokens.position;
    const values = new Map<string, unknown>();
    tokens.expect('{', `an object for ${owner}`);
    tokens.itemsUntil('}', () => {
      const at = tokens.position;
      const name = tokens.take('a name in double quotes', ({ kind, text }) => (kind === 'string' ? text : undefined));
      if (!offered.includes(name)) throw tokens.fault(notOffered(what, name, owner, offered), at);
      if (values.has(name)) throw tokens.fault(`The ${what} ${name} is repeated.`, at);
      tokens.expect(':');
      values.set(name, readValue(name));
    });
    const missing = required.filter((name) => !values.has(name));
    if (missing.length === 0) return values;
    throw tokens.fault(`A required ${what} of ${owner} is missing: ${missing.join(', ')}.`, start);
  }

  /** A key has no projection: all of its type applies. */
  #keySelection(type: SchemaType): Selection {
    let selection = this.#keySelections.get(type);
    if (!selection) {
      selection = new Completion(new Scanner(''), 'create', this.limits).whole(type, {
        name: 'K',
        depth: 0,
        flagged: false,
      });
      this.#keySelections.set(type, selection);
    }
    return selection;
  }
}

/** Whether the body stands for something further down the path, so that a null is meant for that. */
function isPassedThrough(selection: Selection): boolean {
  if (selection.kind === 'entity') return selection.bare && isPassedThrough(entriesOf(selection.tags)[0]![1]);
  return 'step' in selection && selection.step;
}

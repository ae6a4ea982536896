import { messageOf, quote, UsageError } from '@strolch/errors';
import { overLimit, type ProjectionLimits } from '../limits.js';
import { writePrimitive } from '../primitives.js';
import { Refusal } from '../refusal.js';
import { Failure, WithMeta } from '../results.js';
import { describeType, memberOf, type SchemaType } from '../schema.js';
import { entriesOf } from '../selection.js';
import type { EntitySelection, ListSelection, MapSelection, ModelTypeSelection } from '../selection.js';
import type { RecordSelection, Selection } from '../selection.js';
import { printLiteral } from '../url/literals.js';

/** A value that lacks something required. Where it is optional it is dropped, unless it is a tag or on the path. */
class Unmet extends Failure {
  constructor(
    message: string,
    readonly isEntity = false,
  ) {
    super(412, message);
  }
}

/** What the path has led to. The values around it hand it on unchanged. */
class PathEnd {
  constructor(readonly outcome: string | Failure) {}
}

/** JSON text, an error, or undefined for what is absent. */
type Outcome = string | Failure | PathEnd | undefined;

const NULL = 'null';

/**
 * Prunes what a handler gave to what was asked for, applies the `+` rules, and gives the JSON at the end of the path,
 * or the error on it.
 */
export function writeAnswer(
  selection: Selection,
  value: unknown,
  limits: ProjectionLimits,
  afterWrite: boolean,
): string | Failure {
  const writer = new AnswerWriter(limits, afterWrite);
  try {
    return endOfPath(writer.write(selection, value)).outcome;
  } catch (cause) {
    if (cause instanceof Refusal) throw cause;
    throw new UsageError(
      `The result of the operation is wrong at ${writer.location || 'its root'}: ${messageOf(cause)}`,
      { cause },
    );
  }
}

export function jsonOf(outcome: string | Failure): string {
  if (typeof outcome === 'string') return outcome;
  const { status, message, violations } = outcome;
  return JSON.stringify({ ERROR: status, message, violations });
}

class AnswerWriter {
  readonly #path: string[] = [];
  #entries = 0;
  #length = 0;

  constructor(
    private readonly limits: ProjectionLimits,
    private readonly afterWrite: boolean,
  ) {}

  get location(): string {
    return this.#path.join('');
  }

  write(selection: Selection, value: unknown): Outcome {
    if (value === undefined) return undefined;
    if (selection.kind === 'entity') return this.#entity(selection, value);
    const data: unknown = value instanceof WithMeta ? value.data : value;
    if (data === null || data === undefined) return NULL;
    if (data instanceof Failure) return data;
    const outcome = this.#model(selection, data);
    if (!selection.meta || typeof outcome !== 'string') return outcome;
    const meta = this.#part('@', selection.meta, value instanceof WithMeta ? value.meta : undefined) ?? NULL;
    if (meta instanceof Unmet && selection.meta.required) return meta;
    return `{"META":${jsonOf(meta as string | Failure)},"DATA":${outcome}}`;
  }

  /** Writes a field, an entry or an item. If it is required, null and errors become `Unmet`. */
  #part(step: string, selection: Selection, value: unknown): Outcome {
    this.#path.push(step);
    this.#length += step.length;
    let outcome = this.write(selection, value);
    if (selection.required && !(outcome instanceof Unmet && outcome.isEntity))
      outcome = this.#demand(outcome, 'data') ?? outcome;
    this.#path.pop();
    return outcome instanceof Unmet ? new Unmet(outcome.message) : outcome;
  }

  #demand(outcome: Outcome, what: string, isEntity = false): Unmet | undefined {
    if (outcome !== undefined && outcome !== NULL && !(outcome instanceof Failure)) return undefined;
    const subject = `${this.location} : Required ${what}`.trimStart();
    if (outcome === undefined) throw new Refusal(`${subject} is missing. The operation did not supply it.`, 520);
    const reason = outcome instanceof Failure ? `a [${outcome.status}] error: ${outcome.message}` : NULL;
    return new Unmet(`${subject} is ${reason}`, isEntity);
  }

  #model(selection: ModelTypeSelection, data: unknown): Outcome {
    const { limits, afterWrite } = this;
    if (this.#length > limits.answerLength) return overLimit(limits, 'answerLength', afterWrite);
    if (selection.kind === 'primitive') {
      const text = writePrimitive(selection.type, data, JSON.stringify);
      return (this.#length += text.length) > limits.answerLength ? overLimit(limits, 'answerLength', afterWrite) : text;
    }
    if (selection.kind === 'record') return this.#record(selection, data);
    if (typeof data !== 'object' || !(Symbol.iterator in data!)) throw mistyped(selection.type, data);
    return selection.kind === 'list'
      ? this.#list(selection, data as Iterable<unknown>)
      : this.#map(selection, data as Iterable<readonly [unknown, unknown]>);
  }

  #entity({ type, tags, bare }: EntitySelection, value: unknown): Outcome {
    const hollow = value === null || value instanceof Failure;
    const members: string[] = [];
    for (const [name, tag] of entriesOf(tags)) {
      this.#path.push(`:${name}`);
      const outcome = this.write(tag, hollow ? value : propertyOf(type, value, name));
      this.#path.pop();
      const unmet = tag.required && this.#demand(outcome, `tag '${name}'`, true);
      if (unmet) return unmet;
      const kept = outcome instanceof Unmet ? new Failure(outcome.status, outcome.message) : (outcome ?? NULL);
      if (bare) return kept;
      members.push(`${JSON.stringify(name)}:${jsonOf(kept as string | Failure)}`);
    }
    return hollow ? (value ?? NULL) : `{${members.join(',')}}`;
  }

  #record({ type, fields, step }: RecordSelection, data: unknown): Outcome {
    const members: string[] = [];
    for (const [name, field] of entriesOf(fields)) {
      const outcome = this.#part(`/${name}`, field, propertyOf(type, data, name));
      if (step) return endOfPath(outcome);
      if (outcome instanceof Unmet && field.required) return outcome;
      if (isKept(outcome)) members.push(`${JSON.stringify(name)}:${jsonOf(outcome)}`);
    }
    return `{${members.join(',')}}`;
  }

  #list({ item }: ListSelection, data: Iterable<unknown>): Outcome {
    const items: string[] = [];
    const values = item.kind === 'primitive' ? [...data] : this.#counted(data);
    if (values instanceof Failure) return values;
    for (const [index, value] of values.entries()) {
      const outcome = this.#part(`[${index}]`, item, value ?? null);
      if (isKept(outcome)) items.push(jsonOf(outcome));
    }
    return `[${items.join(',')}]`;
  }

  #map({ type, keys, item, step }: MapSelection, data: Iterable<readonly [unknown, unknown]>): Outcome {
    const given = new Map<string, unknown>();
    if (keys) for (const [key, value] of data) given.set(printLiteral(type.key, key), value);
    const wanted = this.#counted(keys?.map((key) => [key, given.get(printLiteral(type.key, key))] as const) ?? data);
    if (wanted instanceof Failure) return wanted;
    const entries: string[] = [];
    for (const [key, value] of wanted) {
      if (value === undefined && !keys) continue;
      const outcome = this.#part(`[${printLiteral(type.key, key)}]`, item, value);
      if (step) return endOfPath(outcome);
      if (outcome instanceof Unmet && item.required) return outcome;
      if (isKept(outcome)) entries.push(`{"K":${keyJson(type.key, key)},"V":${jsonOf(outcome)}}`);
    }
    return `[${entries.join(',')}]`;
  }

  /** Stops at the limit, so that a handler may give an iterable of any length. */
  #counted<T>(source: Iterable<T>): T[] | Failure {
    const values: T[] = [];
    for (const value of source) {
      if (this.#entries + values.push(value) <= this.limits.entries) continue;
      this.#entries = this.limits.entries;
      return overLimit(this.limits, 'entries', this.afterWrite);
    }
    this.#entries += values.length;
    return values;
  }
}

function endOfPath(outcome: Outcome): PathEnd {
  return outcome instanceof PathEnd ? outcome : new PathEnd(outcome ?? NULL);
}

function isKept(outcome: Outcome): outcome is string | Failure {
  return outcome !== undefined && !(outcome instanceof Unmet);
}

function propertyOf(type: SchemaType, data: unknown, name: string): unknown {
  if (typeof data !== 'object' || Array.isArray(data) || data instanceof Promise) throw mistyped(type, data);
  const object = data as Record<string, unknown>;
  // A class may give its fields by getters, but a field called `constructor` is not inherited.
  return name in Object.prototype ? memberOf(object, name) : object[name];
}

function keyJson(type: SchemaType, key: unknown): string {
  if (key === null) return NULL;
  if (type.kind === 'primitive') return writePrimitive(type, key, JSON.stringify);
  if (type.kind === 'list') return `[${(key as unknown[]).map((item) => keyJson(type.item, item)).join(',')}]`;
  if (type.kind !== 'record') throw mistyped(type, key);
  const fields = Object.entries(type.fields).flatMap(([name, fieldType]) => {
    const field = propertyOf(type, key, name);
    return field === undefined ? [] : `${JSON.stringify(name)}:${keyJson(fieldType, field)}`;
  });
  return `{${fields.join(',')}}`;
}

function mistyped(type: SchemaType, data: unknown): UsageError {
  return new UsageError(
    `Expected ${describeType(type)}, but got ${data instanceof Promise ? 'a promise' : quote(data)}.`,
  );
}

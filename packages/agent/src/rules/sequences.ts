import { Resource, toLocator, type RootElement } from '@strolch/model';
import { heldAt, holdAt, type Schema, type SchemaField } from '@strolch/model/internal';
import { param } from '@strolch/query';
import type { Rulebook } from '../realm/rulebook.js';
import { SEQUENCE_TYPE, type Entry } from '../transaction/workspace.js';
import type { Writer } from '../transaction/writer.js';
import { matching } from './keys.js';
import { inTurns } from './turns.js';

/** One count: that of a field, or of a field in one year. */
interface Counter {
  readonly id: string;
  /** The highest that was given out before this transaction. */
  start: number;
  last: number;
  /** What its element has been left at. */
  stored: number;
}

/**
 * The numbers that one attempt at a transaction gives out. The counters are elements, and so are stored with it or not
 * at all, and two transactions that draw from one are put in order as any others are.
 */
export class Sequences {
  readonly #counters = new Map<string, Promise<Counter>>();
  /** What this transaction has given out, by element and field. */
  readonly #drawn = new Map<Entry, Map<string, string>>();
  readonly #numbered: [RootElement, SchemaField][] = [];

  constructor(private readonly writer: Writer) {}

  /** Gives a new element its numbers ahead of the commit. */
  async draw(schema: Schema, entry: Entry): Promise<void> {
    for (const field of schema.sequences)
      if (entry.element?.hasParameter(field.bagId, field.id)) await this.#give(schema, field, entry);
  }

  /**
   * Numbers all that need it, after any numbers that were brought along, as by an import. What was drawn ahead stays as
   * it is, unless that would leave a gap or a repeat.
   */
  async settle(book: Rulebook, entries: readonly Entry[]): Promise<void> {
    for (const counter of await Promise.all(this.#counters.values())) counter.last = counter.start;
    const wanting: [Schema, SchemaField, Entry][] = [];
    for (const entry of entries) {
      const { element, base } = entry;
      const schema = element && book.schemaFor(entry);
      for (const field of schema?.sequences ?? []) {
        const text = textAt(element, field);
        const brought = field.numbering!.read(text);
        if (text === '' && textAt(base, field) !== '') holdAt(element!, field, textAt(base, field));
        else if (text === '' || text === this.#drawn.get(entry)?.get(field.id)) wanting.push([schema!, field, entry]);
        else if (brought && text !== textAt(base, field)) {
          const counter = await this.#counter(schema!, field, brought.year);
          counter.last = Math.max(counter.last, brought.count);
        }
      }
    }
    // Stored elements come first and by age, when their template gains a sequence.
    const now = this.writer.context.clock.now();
    wanting.sort(([, , a], [, , b]) => birthOf(a, now) - birthOf(b, now));
    for (const [schema, field, entry] of wanting) await this.#give(schema, field, entry);
    for (const counter of await Promise.all(this.#counters.values())) await this.#store(counter);
  }

  /** Under a former template, a field may have had another id or pattern, or have been filled by hand. */
  async catchUp(schema: Schema, stored: readonly RootElement[]): Promise<void> {
    for (const field of schema.sequences) {
      const highest = new Map<number | undefined, number>();
      await inTurns(stored, (element) => {
        const number = field.numbering!.read(textAt(element, field));
        if (number) highest.set(number.year, Math.max(number.count, highest.get(number.year) ?? 0));
      });
      for (const [year, count] of highest) {
        const counter = await this.#counter(schema, field, year);
        counter.start = Math.max(counter.start, count);
        counter.last = Math.max(counter.last, count);
        await this.#store(counter);
      }
    }
  }

  /** A retry may add the same objects again, and must not take their numbers for ones that were brought along. */
  takeBack(): void {
    for (const [element, field] of this.#numbered.splice(0))
      if (!element.isReadOnly && element.hasParameter(field.bagId, field.id)) holdAt(element, field, field.initial);
  }

  async #store(counter: Counter): Promise<void> {
    const { id, last } = counter;
    if (last === counter.stored) return;
    const element =
      (await this.writer.get('Resource', SEQUENCE_TYPE, id)) ?? new Resource({ id, name: id, type: SEQUENCE_TYPE });
    this.writer.record('addOrUpdate', withLast(element, (counter.stored = last)));
  }

  async #give(schema: Schema, field: SchemaField, entry: Entry): Promise<void> {
    const numbering = field.numbering!;
    const year = numbering.isYearly
      ? new Date(birthOf(entry, this.writer.context.clock.now())).getFullYear()
      : undefined;
    const counter = await this.#counter(schema, field, year);
    const text = numbering.format(++counter.last, year);
    if (!entry.element) return;
    holdAt(entry.element, field, text);
    this.#numbered.push([entry.element, field]);
    this.#drawn.set(entry, (this.#drawn.get(entry) ?? new Map<string, string>()).set(field.id, text));
  }

  #counter(schema: Schema, field: SchemaField, year: number | undefined): Promise<Counter> {
    const idOf = (fieldId: string): string =>
      toLocator(schema.objectType, schema.type, fieldId, ...(year === undefined ? [] : [String(year)]));
    const [id, { renamedFrom }] = [idOf(field.id), field.rules];
    const load = async (): Promise<Counter> => {
      const ids = renamedFrom === undefined ? [id] : [id, idOf(renamedFrom)];
      const [stored, former] = await this.writer.getAll(
        ids.map((one) => ({ objectType: 'Resource', type: SEQUENCE_TYPE, id: one })),
      );
      const { base } = this.writer.workspace.entry('Resource', SEQUENCE_TYPE, id);
      const reached = stored ? Math.max(lastIn(stored), lastIn(base)) : await this.#highest(schema, field, year);
      const start = Math.max(reached, lastIn(former));
      return { id, start, last: start, stored: lastIn(stored) };
    };
    if (!this.#counters.has(id)) this.#counters.set(id, load());
    return this.#counters.get(id)!;
  }

  /** A count without a counter goes on from the numbers that there are. */
  async #highest(schema: Schema, field: SchemaField, year: number | undefined): Promise<number> {
    const numbering = field.numbering!;
    const prefix = numbering.prefixIn(year);
    const found = await matching(
      this.writer,
      schema,
      param(field.bagId, field.id).inRange({ from: `${prefix}0`, to: `${prefix}:` }),
    );
    return found.reduce((highest, element) => {
      const number = numbering.read(textAt(element, field));
      return number && number.year === year ? Math.max(highest, number.count) : highest;
    }, 0);
  }
}

/** An import or a revert may bring an earlier state of a counter, which would give numbers out again. */
export function keepFromFalling({ element, base }: Entry): void {
  if (element && lastIn(element) < lastIn(base)) withLast(element, lastIn(base));
}

/** Someone may have written it by hand, with another type. */
function withLast(counter: RootElement, last: number): RootElement {
  if (counter.getParameter('last')?.type !== 'Long') counter.removeParameter('last');
  return counter.setLong('last', BigInt(last));
}

function lastIn(counter: RootElement | undefined): number {
  return Number(counter?.getParameter('last')?.value) || 0;
}

function textAt(element: RootElement | undefined, field: SchemaField): string {
  const held = element && heldAt(element, field);
  return typeof held === 'string' ? held : '';
}

function birthOf({ base }: Entry, now: number): number {
  return base?.version?.createdTime ?? now;
}

import { describeKey } from '@strolch/engine/internal';
import { StrolchError, UsageError } from '@strolch/errors';
import { TEMPLATE, type HostTransaction, type RootElement } from '@strolch/model';
import { fitToSchema, haveSameParameters, keepColumns, violationsIn, type Schema } from '@strolch/model/internal';
import type { Rulebook } from '../realm/rulebook.js';
import { SEQUENCE_TYPE, type Entry } from '../transaction/workspace.js';
import type { Writer } from '../transaction/writer.js';
import { checkRules } from './checking.js';
import { refreshKeys } from './keys.js';
import { followRemovals } from './relations.js';
import { adopt, reshape } from './reshaping.js';
import { keepFromFalling, Sequences } from './sequences.js';
import { inTurns } from './turns.js';
import { Violations } from './violations.js';

/** Functions that change each other's elements come to rest long before. */
const MOST_ROUNDS = 100;

/**
 * Holds what one attempt at a transaction leaves against the rules of the templates. It first completes it, round by
 * round: templates reshape their elements, removals are followed, numbers given out and functions run. Then it checks.
 */
export class Judge {
  readonly sequences: Sequences;
  /** How each entry was when it was last completed; undefined for a removal. */
  readonly #completed = new Map<Entry, RootElement | undefined>();
  /** For each template that this transaction changes, the elements that it leaves as they are. */
  readonly #untouched = new Map<Schema, RootElement[]>();
  #judgedWrites = -1;

  constructor(
    private readonly writer: Writer,
    private book: Rulebook,
  ) {
    this.sequences = new Sequences(writer);
    writer.workspace.rulesVersion = book.version;
  }

  get isDone(): boolean {
    return this.#judgedWrites === this.writer.workspace.writeCount;
  }

  /** `flush` runs the commands that functions have added, and checks the intents. */
  async run(tx: HostTransaction, flush: () => Promise<void>): Promise<void> {
    for (let round = 1, open = this.#open(); open.length > 0; round++, open = this.#open()) {
      if (round > MOST_ROUNDS)
        throw new UsageError(`The beforeCommit functions keep changing ${describeKey(open[0]!)}.`);
      await this.#complete(open, tx);
      await flush();
    }
    this.#judgedWrites = this.writer.workspace.writeCount;
    await checkRules(this.writer, this.book, this.#untouched);
  }

  #open(): Entry[] {
    return this.writer.workspace.written.filter((entry) => this.#isOpen(entry));
  }

  #isOpen(entry: Entry): boolean {
    const { element: now, type } = entry;
    if (now && type !== TEMPLATE && type !== SEQUENCE_TYPE && !this.book.schemaFor(entry)) return false;
    if (!this.#completed.has(entry)) return true;
    const then = this.#completed.get(entry);
    if (!now || !then) return now !== then;
    return !haveSameParameters(now, then) || now.name !== then.name || stateOf(now) !== stateOf(then);
  }

  #markCompleted(entry: Entry): void {
    this.#completed.set(entry, entry.element?.getClone());
  }

  async #complete(open: readonly Entry[], tx: HostTransaction): Promise<void> {
    const { writer, book } = this;
    const misfits = new Violations();
    for (const entry of open) {
      if (entry.element?.isReadOnly) writer.record('addOrUpdate', entry.element.getClone(true));
      if (entry.type === TEMPLATE) await this.#adopt(entry, misfits);
      else if (entry.type === SEQUENCE_TYPE) keepFromFalling(entry);
    }
    if (this.book !== book) open = this.#open();
    await inTurns(open, (entry) => this.#fit(entry, misfits));
    misfits.throwAny();

    const removed = open.filter(({ element }) => !element);
    if (removed.length > 0) await followRemovals(writer, this.book, removed);
    for (const entry of writer.workspace.written) if (!entry.element) this.#markCompleted(entry);
    await writer.checkIntents();
    await this.#number();

    const { rules } = writer.context;
    for (const entry of rules.hasFunctions ? this.book.targetsFirst(open) : open) {
      if (rules.hasFunctions && entry.element) await this.#runFunction(entry, tx);
      // What a function has removed is still to be followed.
      if (entry.element) this.#markCompleted(entry);
    }
  }

  /** No function runs for an element that is only reshaped. */
  async #adopt(entry: Entry, misfits: Violations): Promise<void> {
    const key = { objectType: entry.objectType, type: entry.id };
    const former = this.book.schemaFor(key);
    this.book = adopt(this.writer, this.book, entry);
    const schema = this.book.schemaFor(key);
    if (schema === former) return;
    if (former) this.#untouched.delete(former);
    if (!schema) return;
    const { untouched, rewritten, own } = await reshape(this.writer, schema, misfits);
    this.#untouched.set(schema, untouched);
    for (const other of rewritten) this.#markCompleted(other);
    for (const other of own) this.#completed.delete(other);
    const bases = own.flatMap(({ base }) => base ?? []);
    await this.sequences.catchUp(schema, [...untouched, ...rewritten.map(({ element }) => element!), ...bases]);
  }

  #fit(entry: Entry, misfits: Violations): void {
    const [{ element }, schema] = [entry, this.book.schemaFor(entry)];
    if (!element || !schema) return;
    const faults = fitToSchema(schema, element);
    if (faults.length > 0) return misfits.addAll(faults);
    const unknown = this.writer.context.rules.unknownColumnsOf(schema);
    if (entry.base) keepColumns(element, entry.base, unknown);
    refreshKeys(schema, element);
  }

  /** A number is no cause to run a function again. */
  async #number(): Promise<void> {
    const { book } = this;
    const numbered = this.writer.workspace.written.filter((entry) => book.schemaFor(entry)?.sequences.length);
    if (numbered.length === 0) return;
    const done = numbered.filter((entry) => !this.#isOpen(entry));
    await this.sequences.settle(book, numbered);
    for (const entry of numbered) if (entry.element) refreshKeys(book.schemaFor(entry)!, entry.element);
    for (const entry of done) this.#markCompleted(entry);
  }

  async #runFunction(entry: Entry, tx: HostTransaction): Promise<void> {
    const [element, schema, found] = [entry.element!, this.book.schemaFor(entry), new Violations()];
    if (!schema) return;
    try {
      await this.writer.context.rules
        .definitionOf(entry)
        ?.options.beforeCommit?.(element as never, entry.base as never, tx);
    } catch (error) {
      // It has most likely stumbled over a value that the template does not allow.
      if (!(error instanceof StrolchError) && fitToSchema(schema, element).length === 0)
        found.addAll(violationsIn(schema, element, undefined));
      found.throwAny();
      throw error;
    }
    // The function of another element may have changed it too.
    this.#fit(entry, found);
    found.throwAny();
  }
}

function stateOf(element: RootElement): string | undefined {
  return element.objectType === 'Resource' ? undefined : element.state;
}

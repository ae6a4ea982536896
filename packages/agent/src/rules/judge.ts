import { CHANGES_PER_TURN, describeKey, letRequestsIn } from '@strolch/engine/internal';
import { RuleError, StrolchError, UsageError } from '@strolch/errors';
import { hasRules, TEMPLATE, type HostTransaction, type RootElement } from '@strolch/model';
import {
  copyParameters,
  fieldsText,
  fitToSchema,
  haveSameParameters,
  isPlainUpdate,
  violationsIn,
} from '@strolch/model/internal';
import type { Schema } from '@strolch/model/internal';
import { schemaOf, type Rulebook } from '../realm/rulebook.js';
import { SEQUENCE_TYPE, type Entry } from '../transaction/workspace.js';
import type { Writer } from '../transaction/writer.js';
import { refreshKeys } from './keys.js';
import { checkRemovals, checkTargets, followRemovals, type Subject } from './relations.js';
import { keepFromFalling, Sequences } from './sequences.js';
import { checkUniqueness } from './uniqueness.js';
import { Violations } from './violations.js';

/** Functions that change each other's elements come to rest long before. */
const MOST_ROUNDS = 100;

/** Passes a transaction that touches no rule, or only makes updates that are right by themselves, without waiting. */
export function passesAtOnce({ workspace, context: { rules } }: Writer): boolean {
  if (workspace.written.length === 0) return true;
  const book = rules.known;
  if (!book) return false;
  for (const entry of workspace.written) {
    const { element, base, type } = entry;
    if (type === TEMPLATE && (!entry.loaded || hasRules(element) || hasRules(base))) return false;
    if (book.schemas.length === 0) continue;
    if (type === SEQUENCE_TYPE || (!element && book.incomingTo(entry))) return false;
    const schema = element && book.schemaFor(entry);
    if (!schema) continue;
    if (!base || rules.definitionOf(entry)?.options.beforeCommit || !isPlainUpdate(schema, element, base)) return false;
    entry.judged = element.getClone();
  }
  workspace.rulesVersion = book.version;
  return true;
}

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
  #book: Rulebook | undefined;
  #judgedWrites = -1;

  constructor(private readonly writer: Writer) {
    this.sequences = new Sequences(writer);
  }

  get isDone(): boolean {
    return this.#judgedWrites === this.writer.workspace.writeCount;
  }

  /** `flush` runs the commands that functions have added, and checks the intents. */
  async run(book: Rulebook, tx: HostTransaction, flush: () => Promise<void>): Promise<void> {
    const { workspace } = this.writer;
    workspace.rulesVersion = (this.#book ??= book).version;
    for (let round = 1, open; (open = workspace.written.filter((entry) => this.#isOpen(entry))).length > 0; round++) {
      if (round > MOST_ROUNDS)
        throw new UsageError(`The beforeCommit functions keep changing ${describeKey(open[0]!)}.`);
      await this.#complete(open, tx);
      await flush();
    }
    await this.sequences.store();
    await this.#check();
  }

  #isOpen(entry: Entry): boolean {
    if (entry.element && entry.type !== TEMPLATE && entry.type !== SEQUENCE_TYPE && !this.#book!.schemaFor(entry))
      return false;
    if (!this.#completed.has(entry)) return true;
    const [now, then] = [entry.element, this.#completed.get(entry)];
    if (!now || !then) return now !== then;
    return !haveSameParameters(now, then) || now.name !== then.name || stateOf(now) !== stateOf(then);
  }

  #markCompleted(entry: Entry): void {
    this.#completed.set(entry, entry.element?.getClone());
  }

  async #complete(open: readonly Entry[], tx: HostTransaction): Promise<void> {
    const { writer } = this;
    const misfits = new Violations();
    for (const entry of open) {
      if (entry.element?.isReadOnly) writer.record('addOrUpdate', entry.element.getClone(true));
      if (entry.type === TEMPLATE) await this.#adopt(entry, misfits);
      else if (entry.type === SEQUENCE_TYPE) keepFromFalling(entry);
    }
    const book = this.#book!;
    await inTurns(open, (entry) => misfits.addAll(this.#fit(entry)));
    misfits.throwAny();
    await followRemovals(
      writer,
      book,
      open.filter(({ element }) => !element),
    );
    for (const entry of writer.workspace.written) if (!entry.element) this.#markCompleted(entry);
    await writer.checkIntents();
    await this.#number();
    for (const entry of open) {
      const schema = entry.element && book.schemaFor(entry);
      if (schema) await this.#runFunction(schema, entry, tx);
      // What a function has removed is still to be followed.
      if (entry.element) this.#markCompleted(entry);
    }
  }

  #fit(entry: Entry): ReturnType<typeof fitToSchema> {
    const schema = entry.element && this.#book!.schemaFor(entry);
    if (!schema) return [];
    const faults = fitToSchema(schema, entry.element!);
    if (faults.length === 0) refreshKeys(schema, entry.element!);
    return faults;
  }

  /** A number is no cause to run a function again. */
  async #number(): Promise<void> {
    const book = this.#book!;
    const numbered = this.writer.workspace.written.filter((entry) => book.schemaFor(entry)?.sequences.length);
    const done = numbered.filter((entry) => !this.#isOpen(entry));
    await this.sequences.settle(book, numbered);
    for (const entry of numbered) if (entry.element) refreshKeys(book.schemaFor(entry)!, entry.element);
    for (const entry of done) this.#markCompleted(entry);
  }

  async #runFunction(schema: Schema, entry: Entry, tx: HostTransaction): Promise<void> {
    const { options } = this.writer.context.rules.definitionOf(entry) ?? {};
    const [element, found] = [entry.element!, new Violations()];
    try {
      if (options?.beforeCommit) await options.beforeCommit(element as never, entry.base as never, tx);
    } catch (error) {
      // It has most likely stumbled over a value that the template does not allow.
      if (!(error instanceof StrolchError) && fitToSchema(schema, element).length === 0)
        found.addAll(violationsIn(schema, element, undefined));
      found.throwAny();
      throw error;
    }
    // The function of another element may have changed it too.
    if (this.writer.context.rules.hasFunctions) found.addAll(this.#fit(entry));
    found.throwAny();
  }

  /** Takes a changed template into the rules, and reshapes the stored elements of its type. No function runs for those. */
  async #adopt({ objectType, id: type, element, base }: Entry, misfits: Violations): Promise<void> {
    if (!hasRules(element) && !hasRules(base)) return;
    const { writer } = this;
    const known = this.#book!.schemaFor({ objectType, type });
    const isSame = element && known && fieldsText(element) === fieldsText(known.template);
    if (writer.context.rules.definitionOf({ objectType, type }) && !writer.definesTemplates) {
      if (!isSame)
        throw new RuleError(
          `The template ${objectType}/${type} is defined in code. Change it there, and leave it out here.`,
        );
      copyParameters(element, known.template);
    }
    if (isSame) return;
    const schema = hasRules(element) ? schemaOf(element.getClone().freeze()) : undefined;
    this.#book = this.#book!.with({ objectType, type }, schema);
    if (known) this.#untouched.delete(known);
    if (!schema) return;

    const untouched: RootElement[] = [];
    this.#untouched.set(schema, untouched);
    for await (const batch of writer.scan(objectType, [type], [])) {
      await inTurns(batch, (stored) => {
        if (!stored.isReadOnly) return void this.#completed.delete(writer.workspace.entry(objectType, type, stored.id));
        const copy = stored.getClone(true);
        const faults = fitToSchema(schema, copy, true);
        if (faults.length > 0) return misfits.addAll(faults);
        refreshKeys(schema, copy);
        const lacksNumber = schema.sequences.some(({ bagId, id }) => !copy.isParamSet(bagId, id));
        if (!lacksNumber && haveSameParameters(copy, stored)) return void untouched.push(stored);
        writer.record('update', copy);
        this.#markCompleted(writer.workspace.entry(objectType, type, stored.id));
      });
    }
  }

  async #check(): Promise<void> {
    const { writer } = this;
    const { workspace } = writer;
    const [book, found] = [this.#book!, new Violations()];
    const subjects = new Map<Schema, Subject[]>();
    for (const [schema, elements] of this.#untouched) {
      const written = new Set(
        workspace.written.filter((entry) => book.schemaFor(entry) === schema).map(({ id }) => id),
      );
      subjects.set(
        schema,
        elements.filter(({ id }) => !written.has(id)).map((element) => ({ element, before: undefined })),
      );
    }
    // What is checked is what is stored, whatever becomes of the caller's copy meanwhile.
    this.#judgedWrites = workspace.writeCount;
    for (const entry of workspace.written) {
      const schema = entry.element && book.schemaFor(entry);
      if (entry.element && entry.type === TEMPLATE) entry.judged = entry.element.getClone();
      if (!schema) continue;
      const subject = { element: (entry.judged = entry.element!.getClone()), before: entry.base };
      if (!subjects.get(schema)?.push(subject)) subjects.set(schema, [subject]);
    }
    for (const [schema, ofType] of subjects) {
      await inTurns(ofType, ({ element, before }) => found.addAll(violationsIn(schema, element, before)));
      const isNew = this.#untouched.has(schema);
      const toLookUp = isNew ? ofType.map(({ element }) => ({ element, before: undefined })) : ofType;
      await checkTargets(writer, schema, toLookUp, found);
      await checkUniqueness(writer, schema, toLookUp, isNew, found);
    }
    await checkRemovals(
      writer,
      book,
      workspace.written.filter(({ element, base }) => base && !element),
      found,
    );
    found.throwAny();
  }
}

function stateOf(element: RootElement): string | undefined {
  return element.objectType === 'Resource' ? undefined : element.state;
}

async function inTurns<T>(items: readonly T[], visit: (item: T) => void): Promise<void> {
  for (const [at, item] of items.entries()) {
    if (at > 0 && at % CHANGES_PER_TURN === 0) await letRequestsIn();
    visit(item);
  }
}

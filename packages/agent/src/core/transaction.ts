import { describeKey } from '@strolch/engine/internal';
import { RuleError } from '@strolch/errors';
import { Resource, type ElementKey, type ObjectType, type RootElement, type RootElements } from '@strolch/model';
import type { ElementOf, NewElementOf, TemplateDefinition } from '@strolch/model';
import { newElementOf } from '../rules/creation.js';
import { Judge } from '../rules/judge.js';
import { passesAtOnce } from '../rules/plain-commits.js';
import type { Writer } from '../transaction/writer.js';
import { ReadTransaction } from './read-transaction.js';
import type { Realm } from './realm.js';

declare module '@strolch/model' {
  interface TemplateHost {
    readonly transaction: Transaction;
  }
}

/** A reusable step of a use case. Commands run in order when the transaction is flushed or commits. */
export interface Command {
  /** Called just before `doCommand`. Throwing rolls the transaction back. */
  validate?(tx: Transaction): unknown;
  doCommand(tx: Transaction): unknown;
  /** Takes back what `doCommand` did outside the realm, when the transaction rolls back or is retried. */
  undo?(): unknown;
}

export interface TransactionReads {
  readonly keys: readonly ElementKey[];
  /** No types means all. */
  readonly ranges: readonly { readonly objectType: ObjectType; readonly types: readonly string[] }[];
}

/** A transaction that can change its realm. It sees its own changes, and others see none until it has committed. */
export class Transaction extends ReadTransaction {
  readonly #writer: Writer;
  #commands: Command[] | undefined;
  #nextCommand = 0;
  #started: Command[] | undefined;
  #failure: { readonly error: unknown } | undefined;
  #afterCommit: (() => unknown)[] | undefined;
  #judge: Judge | undefined;

  /** @internal */
  constructor(realm: Realm, writer: Writer) {
    super(realm, writer);
    this.#writer = writer;
  }

  /** @internal */
  get _reads(): TransactionReads {
    const { keys, ranges } = this.#writer.workspace;
    return {
      keys: keys.map(({ objectType, type, id }) => ({ objectType, type, id })),
      ranges: ranges.map(({ objectType, types }) => ({ objectType, types })),
    };
  }

  /** Adds an element of a defined template, and gives it back writable. Its id defaults to a new one, and its name to its id. */
  async create<D extends TemplateDefinition>(definition: D, values: NoInfer<NewElementOf<D>>): Promise<ElementOf<D>> {
    const writer = this.#writer;
    const { rules } = writer.context;
    const book = rules.known ?? (await rules.current());
    const { element, schema } = newElementOf(writer, book, definition, values);
    this.add(element);
    const entry = writer.workspace.entry(element.objectType, element.type, element.id);
    if (schema.sequences.length > 0) await (this.#judge ??= new Judge(writer, book)).sequences.draw(schema, entry);
    return element as ElementOf<D>;
  }

  /** The commit fails if the element exists. */
  add(element: RootElement): void {
    this.#writer.record('add', element);
  }

  /** Stores the element as it is at the commit, which fails if it does not exist or has moved on from its version. */
  update(element: RootElement): void {
    this.#writer.record('update', element);
  }

  addOrUpdate(element: RootElement): void {
    this.#writer.record('addOrUpdate', element);
  }

  /** Takes an element or just its key. The commit fails as for `update`. */
  remove(element: ElementKey): void {
    this.#writer.record('remove', element);
  }

  addCommand(command: Command): void {
    this.#writer.assertOpen();
    (this.#commands ??= []).push(command);
  }

  /** Runs the waiting commands, and checks the changes so far. If it fails, the transaction cannot commit. */
  async flush(): Promise<void> {
    if (this.#failure) throw this.#failure.error;
    this.#writer.assertOpen();
    try {
      while (this.#commands && this.#nextCommand < this.#commands.length) {
        const command = this.#commands[this.#nextCommand++]!;
        await command.validate?.(this);
        (this.#started ??= []).push(command);
        await command.doCommand(this);
      }
      const checking = this.#writer.checkIntents();
      if (checking) await checking;
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
  }

  /** Runs a side effect once, after the commit is durable. Its failure is logged, and undoes nothing. */
  afterCommit(effect: () => unknown): void {
    this.#writer.assertOpen();
    (this.#afterCommit ??= []).push(effect);
  }

  /**
   * Waits until no other transaction of this agent holds the element's lock, and keeps it to the end. Correctness
   * needs no locks; taken before the first read, one saves the retries of work that is costly to repeat.
   */
  lock(element: ElementKey): Promise<void> {
    return this.#writer.lock(element);
  }

  /** Locks an element, and then gets it. */
  async readLock<K extends ObjectType>(element: ElementKey<K>): Promise<RootElements[K]> {
    await this.lock(element);
    return this.getBy(element.objectType, element.type, element.id, true);
  }

  hasLock(element: ElementKey): boolean {
    return this.#writer.hasLock(element);
  }

  releaseLock(element: ElementKey): void {
    this.#writer.releaseLock(element);
  }

  /** The Resource `Configuration/configuration`, which is added if there is none. */
  async getConfiguration(): Promise<Resource> {
    const existing = await this.getResourceBy('Configuration', 'configuration');
    if (existing) return existing;
    const created = new Resource({ id: 'configuration', name: 'Configuration', type: 'Configuration' });
    this.add(created);
    return created;
  }

  /** Stores the content of an earlier version as a new one. It also brings back a removed element. */
  async revertToVersion<K extends ObjectType>(key: ElementKey<K>, version: number): Promise<RootElements[K]> {
    const old = await this.getVersion(key, version);
    if (old.version?.deleted)
      throw new RuleError(`Version ${version} of ${describeKey(key)} is its removal. Choose an earlier one.`);
    const restored = old.getClone() as RootElements[K];
    this.addOrUpdate(restored);
    return restored;
  }

  /** Keeps what this transaction replaces or removes out of the history, as suits logs and queues. */
  suppressHistory(): void {
    this.#writer.assertOpen();
    this.#writer.withoutHistory = true;
  }

  /** Keeps observers from hearing of this transaction. */
  suppressUpdates(): void {
    this.#writer.assertOpen();
    this.#writer.silent = true;
  }

  /** @internal Whether all commands have run, and the changes have passed the rules. It must then be sealed at once. */
  _isComplete(): boolean {
    if (this.#needsFlush) return false;
    return this.#judge ? this.#judge.isDone : passesAtOnce(this.#writer);
  }

  /** @internal A step towards `_isComplete`. */
  async _complete(): Promise<void> {
    await this.flush();
    const book = await this.#writer.context.rules.current();
    if (!this._isComplete()) await (this.#judge ??= new Judge(this.#writer, book)).run(this, () => this.flush());
  }

  /** @internal */
  _defineTemplates(): void {
    this.#writer.definesTemplates = true;
  }

  /** @internal */
  _whenStored(listener: () => void): void {
    this.#writer.onStored = listener;
  }

  /** @internal */
  get _hasEffects(): boolean {
    return this.#afterCommit !== undefined;
  }

  /** @internal */
  async _runEffects(): Promise<void> {
    await this.#runEach(this.#afterCommit?.splice(0) ?? [], 'An afterCommit function failed');
  }

  /** @internal */
  async _undo(): Promise<void> {
    this.#judge?.sequences.takeBack();
    const started = this.#started?.splice(0).reverse() ?? [];
    await this.#runEach(
      started.map((command) => () => command.undo?.()),
      'A command could not be undone',
    );
  }

  get #needsFlush(): boolean {
    return this.#nextCommand < (this.#commands?.length ?? 0) || this.#failure !== undefined;
  }

  async #runEach(steps: readonly (() => unknown)[], failure: string): Promise<void> {
    for (const step of steps) {
      try {
        await step();
      } catch (err) {
        this.#writer.context.logger.error({ err, action: this.action }, failure);
      }
    }
  }
}

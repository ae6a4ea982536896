import { CommitUnknownError, ConflictError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { innerScope, openScope, runInScope } from '../nesting.js';
import { LockOwner } from '../transaction/locks.js';
import { Writer } from '../transaction/writer.js';
import type { Realm } from './realm.js';
import { Transaction } from './transaction.js';

/** A transaction without retry, for `await using`. It is rolled back unless `commit` is called. */
export class OpenTransaction extends Transaction implements AsyncDisposable {
  readonly #writer: Writer;
  readonly #owner: LockOwner;
  #ending: Promise<void> | undefined;

  /** @internal */
  constructor(realm: Realm, certificate: Certificate, action: string) {
    const context = realm._admit(certificate);
    openScope(realm, true);
    const owner = new LockOwner();
    const writer = new Writer(context, certificate, action, 'single', () => owner);
    super(realm, writer);
    this.#writer = writer;
    this.#owner = owner;
  }

  /** Its commands are inside it, as a callback is inside its transaction. */
  override flush(): Promise<void> {
    return this.#inside(() => super.flush());
  }

  /** Throws `ConflictError` if something that the transaction read has changed. */
  async commit(): Promise<void> {
    await this.#ending?.catch(() => undefined);
    this.#writer.assertOpen();
    return (this.#ending ??= this.#commit());
  }

  /** Does nothing once the transaction has ended. */
  async rollback(): Promise<void> {
    await (this.#ending ??= this.#end('failed')).catch(() => undefined);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.rollback();
  }

  async #inside(work: () => Promise<void>): Promise<void> {
    const scope = innerScope(this.realm, true);
    try {
      await runInScope(scope, work, undefined);
    } finally {
      scope.active = false;
    }
  }

  async #commit(): Promise<void> {
    let committed: boolean;
    let submitted = false;
    try {
      await this.flush();
      while (!this._isComplete()) await this.#inside(() => this._complete());
      this.#writer.seal();
      await this.#writer.checkIntents();
      submitted = true;
      committed = await this.#writer.commit();
    } catch (error) {
      await this.#end(submitted && error instanceof CommitUnknownError ? 'unknown' : 'failed');
      throw error;
    }
    await this.#end(committed ? 'committed' : 'failed');
    if (!committed)
      throw new ConflictError('Another transaction has changed what this one read. Nothing was applied; run it again.');
  }

  async #end(outcome: 'committed' | 'failed' | 'unknown'): Promise<void> {
    const { locks, statistics } = this.#writer.context;
    this.#writer.close();
    statistics[outcome === 'committed' ? 'commits' : 'rollbacks']++;
    if (outcome === 'failed') await this._undo();
    locks.releaseAll(this.#owner);
    if (outcome === 'committed') await this._runEffects();
  }
}

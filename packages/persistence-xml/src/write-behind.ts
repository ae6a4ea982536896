import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@strolch/errors';
import { Checkpoint } from './checkpoint.js';
import type { Contents } from './contents.js';
import { HURRIED_LANES, QUIET_LANES } from './durable-files.js';
import type { Warn } from './element-files.js';
import type { Entry } from './entries.js';
import { OWN } from './folder.js';
import { Journal } from './journal.js';
import { takeLock } from './locks.js';

export interface WriteBehindLimits {
  /** Files are written once there has been no commit for so long, */
  readonly quietMillis: number;
  /** or once a commit has waited so long. */
  readonly delayMillis: number;
  /** Commits wait for the files when the backlog takes so much memory, */
  readonly backlogBytes: number;
  /** or the journal so much disk. */
  readonly journalBytes: number;
}

const WAIT_MILLIS = 10;
const RETRY_MILLIS = 5000;

/** Makes entries durable in the journal, and decides when the files follow. */
export class WriteBehind {
  readonly #journal: Journal;
  readonly #timer: NodeJS.Timeout;
  /** The last call to the journal, which takes one at a time. */
  #journalCall: Promise<unknown> = Promise.resolve();
  #running: Promise<boolean> | undefined;
  #lastCommit = 0;
  #lastCaughtUp = performance.now();
  #lastFailure: number | undefined;

  constructor(
    private readonly contents: Contents,
    private readonly limits: WriteBehindLimits,
    private readonly warn: Warn,
  ) {
    this.#journal = new Journal(join(contents.root, OWN.journal));
    this.#timer = setInterval(() => this.#look(), Math.min(limits.quietMillis, limits.delayMillis) / 4).unref();
  }

  /** `onApplied` runs in one step with the change of the contents. */
  async commit(entry: Entry, onApplied: () => void): Promise<void> {
    while (this.#load >= 1 && this.#isBehind) {
      // Room is made file by file, so there is no need to wait for the end.
      if ((await Promise.race([this.#catchUp(), sleep(WAIT_MILLIS)])) === false) await sleep(WAIT_MILLIS);
    }
    await this.#inTurn(async () => {
      await this.#journal.append(entry);
      this.contents.apply(entry);
      onApplied();
    });
    this.#lastCommit = performance.now();
  }

  /** If the files cannot be written now, the journal stays for the next start. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#lastCommit = 0;
    await this.#running?.catch(() => undefined);
    try {
      await this.#inTurn(() => this.#journal.endSegment());
      if (this.#isBehind && !(await this.#catchUp())) throw new Error('another process is reading them');
    } catch (error) {
      this.#report(error, 'The next start does it');
    } finally {
      this.#journal.close();
    }
  }

  get #isBehind(): boolean {
    return this.contents.settled < this.contents.sequence;
  }

  /** 1 at the limits. */
  get #load(): number {
    const { backlogBytes, journalBytes } = this.limits;
    return Math.max(this.contents.backlog.bytes / backlogBytes, this.#journal.bytes / journalBytes);
  }

  get #isQuiet(): boolean {
    return this.#lastCommit === 0 || performance.now() - this.#lastCommit >= this.limits.quietMillis;
  }

  #look(): void {
    const now = performance.now();
    if (!this.#isBehind) this.#lastCaughtUp = now;
    if (!this.#isBehind || this.#running || now < (this.#lastFailure ?? -Infinity) + RETRY_MILLIS) return;
    if (!this.#isQuiet && this.#load < 0.25 && now - this.#lastCaughtUp < this.limits.delayMillis) return;
    this.#catchUp().then(
      () => (this.#lastFailure = undefined),
      (error: unknown) => {
        if (this.#lastFailure === undefined) this.#report(error, 'It is tried again');
        this.#lastFailure = performance.now();
      },
    );
  }

  /** Gives false if a reader in another process needs the files to stay as they are. */
  #catchUp(): Promise<boolean> {
    return (this.#running ??= this.#checkpoint().finally(() => (this.#running = undefined)));
  }

  async #checkpoint(): Promise<boolean> {
    const release = takeLock(join(this.contents.root, OWN.filesLock));
    if (!release) return false;
    try {
      const checkpoint = await this.#inTurn(async () => {
        await this.#journal.endSegment();
        return new Checkpoint(this.contents);
      });
      await checkpoint.run(() => (this.#isQuiet || this.#load > 0.5 ? HURRIED_LANES : QUIET_LANES));
      await this.#journal.dropUpTo(checkpoint.sequence);
      this.#lastCaughtUp = performance.now();
      return true;
    } finally {
      release();
    }
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#journalCall.then(work);
    this.#journalCall = done.catch(() => undefined);
    return done;
  }

  #report(error: unknown, next: string): void {
    const problem = `The files of ${this.contents.root} could not be brought up to date: ${messageOf(error)}`;
    this.warn(`${problem}. All commits are safe in the journal. ${next}.`);
  }
}

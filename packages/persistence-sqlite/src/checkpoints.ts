import { Worker } from 'node:worker_threads';
import type { Database } from './driver.js';

/** A changed row is about one page of the log. */
const ROWS_PER_CHECKPOINT = 1000;
/** SQLite's own. */
const USUAL_LOG_PAGES = 1000;
/** The log can start over only when a checkpoint has caught up, which under a steady load takes one between commits. */
const MOST_LOG_PAGES = 16_000;

/**
 * Copies SQLite's log into the database on another thread, where it holds up no request. Durability does not depend on
 * it. A store that is seldom written to starts no thread, and if the thread fails, SQLite does the work as it would have.
 */
export class Checkpoints {
  #rows = 0;
  #busy = false;
  #thread: { readonly worker: Worker; readonly ended: Promise<unknown> } | undefined;

  constructor(private readonly database: Database) {}

  noteWritten(rows: number): void {
    if ((this.#rows += rows) < ROWS_PER_CHECKPOINT || this.#busy) return;
    this.#rows = 0;
    this.#busy = true;
    try {
      (this.#thread ??= this.#start()).worker.postMessage('checkpoint');
    } catch {
      // The commit is durable, and must not be reported as failed because there is no thread to be had.
    }
  }

  async close(): Promise<void> {
    this.#thread?.worker.ref();
    this.#thread?.worker.postMessage('close');
    await this.#thread?.ended;
  }

  #start(): { worker: Worker; ended: Promise<unknown> } {
    const url = new URL('checkpoint-worker.js', import.meta.url);
    const worker = new Worker(url, { workerData: this.database.name, execArgv: [] });
    worker.on('message', () => (this.#busy = false));
    worker.on('error', () => this.database.pragma(`wal_autocheckpoint = ${USUAL_LOG_PAGES}`));
    worker.unref();
    this.database.pragma(`wal_autocheckpoint = ${MOST_LOG_PAGES}`);
    return { worker, ended: new Promise((resolve) => worker.once('exit', resolve)) };
  }
}

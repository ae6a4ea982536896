import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { MissingRowError } from '@strolch/engine';
import type { ElementKey } from '@strolch/model';
import type { Writes } from '@strolch/persistence-sql';

export interface BulkJob {
  readonly file: string;
  readonly realm: string;
  readonly sequence: number;
}

export type BulkRequest = 'begin' | Writes | 'commit' | 'close';
export type BulkAnswer = boolean | BulkFailure;

/** An error loses its class and its fields on the way between threads. */
export interface BulkFailure {
  readonly name: string;
  readonly message: string;
  readonly code: string | undefined;
  /** Of a row that is missing. */
  readonly key: ElementKey | undefined;
}

/** Commits on a thread of its own, since SQLite would hold up all requests for as long as a large batch takes. */
export async function commitInBackground(job: BulkJob, parts: Iterable<Writes>): Promise<boolean> {
  const worker = new Worker(new URL('bulk-worker.js', import.meta.url), { workerData: job, execArgv: [] });
  let alive = true;
  worker.on('error', () => (alive = false));
  const ask = async (request: BulkRequest): Promise<boolean> => {
    worker.postMessage(request);
    const [answer] = (await once(worker, 'message')) as [BulkAnswer];
    if (typeof answer === 'boolean') return answer;
    throw answer.key ? new MissingRowError(job.file, answer.key) : Object.assign(new Error(answer.message), answer);
  };
  try {
    if (!(await ask('begin'))) return false;
    for (const writes of parts) await ask(writes);
    return await ask('commit');
  } finally {
    if (alive) await ask('close').catch(() => undefined);
    await worker.terminate();
  }
}

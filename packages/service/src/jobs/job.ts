import { UsageError } from '@strolch/errors';
import type { ServiceContext } from '../service.js';

/** A job runs as the system user `agent`. */
export interface JobContext extends ServiceContext {
  /** Aborted when the agent stops, or can no longer be sure that it alone runs the job. Long work should end then. */
  readonly signal: AbortSignal;
}

/** Work that the agent does by itself. */
export interface Job {
  /** What the model's `className` calls it, and the value that roles allow under the privilege `Job`. */
  readonly name: string;
  /** Further names, such as that of the Java class that it replaces. */
  readonly aliases?: readonly string[] | undefined;
  readonly run: (context: JobContext) => unknown;
}

export function defineJob(job: Job): Job {
  if (!isJob(job)) throw new UsageError('A job needs a name and a run function.');
  return Object.freeze({ ...job });
}

export function isJob(value: unknown): value is Job {
  const { name, run } = Object(value) as Partial<Job>;
  return typeof value === 'object' && typeof name === 'string' && name !== '' && typeof run === 'function';
}

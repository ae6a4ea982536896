import type { Realm, StrolchComponent } from '@strolch/agent';
import { messageOf } from '@strolch/errors';
import { toLocator } from '@strolch/model';
import { Context } from '../context.js';
import { describeError } from '../operations-log/message.js';
import { OperationsLog } from '../operations-log/operations-log.js';
import type { Job } from './job.js';
import { StoredRecord, type JobRecord } from './record.js';
import type { JobMode, Schedule } from './schedule.js';

const RETRY_MILLIS = 5000;

export interface JobEntry extends Pick<JobStatus, 'id' | 'name' | 'configureMethod'> {
  readonly realm: Realm;
  readonly className: string;
  readonly schedule: Schedule;
  /** Throws if the model names a job that is unknown, or gives it a timing that is wrong. */
  readonly findJob: () => Promise<Job>;
}

/** Delays and durations are in milliseconds. */
export interface JobStatus {
  readonly id: string;
  readonly name: string;
  readonly configureMethod: 'Programmatic' | 'Model';
  readonly realm: string;
  /** The name of the code that it runs, and then its aliases: the values for the privilege `Job`. */
  readonly classNames: readonly string[];
  readonly mode: JobMode;
  readonly cron: string | undefined;
  readonly initialDelay: number | undefined;
  readonly delay: number | undefined;
  readonly cancelled: boolean;
  /** On this agent. */
  readonly running: boolean;
  readonly nrOfExecutions: number;
  readonly totalDuration: number;
  readonly lastDuration: number | undefined;
  readonly lastExecution: Date | undefined;
  readonly nextExecution: Date | undefined;
  /** Why the last run failed, or why the job cannot run at all. */
  readonly lastException: string | undefined;
}

/** Runs work when no other run of the same job is under way, on any agent. */
export type TakeTurn = (work: (term: AbortSignal) => Promise<void>) => Promise<void>;

/**
 * One job's timer on one agent. Every agent has such a timer. The first to get its turn runs the job and records that,
 * and the others then find that it is no longer due.
 */
export class ScheduledJob {
  readonly #record: StoredRecord;
  /** Undefined while it is not scheduled. */
  #since: number | undefined;
  #cancelTimer: (() => void) | undefined;
  #running = false;
  /** A run that the store could not record must not be repeated at once. */
  #unrecordedEnd: number | undefined;

  constructor(
    public entry: JobEntry,
    private readonly owner: StrolchComponent,
    private readonly takeTurn: TakeTurn,
  ) {
    this.#record = new StoredRecord(owner.agent, entry.realm, entry.id);
  }

  /** The record can only put a run off, so it is enough to read it when the timer fires. */
  start(): void {
    this.#since = this.#now;
    this.#arm(this.#next({}));
  }

  stop(): void {
    this.#since = undefined;
    this.#arm(undefined);
  }

  runNow(): Promise<void> {
    return this.takeTurn(async (term) => {
      try {
        await this.#run(term);
      } finally {
        this.#arm(this.#next({ lastEnd: this.#now }));
      }
    });
  }

  async setCancelled(cancelled: boolean): Promise<void> {
    await this.#record.change(({ done }) => ({ cancelled, done: done && cancelled }));
    this.#unrecordedEnd = undefined;
    if (this.#since !== undefined) this.start();
  }

  async status(): Promise<JobStatus> {
    const { id, name, realm, configureMethod, className, schedule, findJob } = this.entry;
    const record = await this.#record.read();
    const { lastStart, lastEnd } = record;
    const { aliases, problem } = await findJob().then(
      (job) => ({ aliases: [job.name, ...(job.aliases ?? [])], problem: undefined }),
      (error: unknown) => ({ aliases: [], problem: messageOf(error) }),
    );
    return {
      id,
      name,
      realm: realm.name,
      configureMethod,
      classNames: [...new Set([...aliases, className])],
      mode: schedule.mode,
      cron: schedule.cron,
      initialDelay: schedule.initialDelay,
      delay: schedule.delay,
      cancelled: record.cancelled,
      running: this.#running,
      nrOfExecutions: record.executions,
      totalDuration: record.totalDuration,
      lastDuration: lastEnd === undefined ? undefined : lastEnd - lastStart!,
      lastExecution: dateOf(lastStart),
      nextExecution: dateOf(this.#next(record)),
      lastException: problem ?? (record.lastException || undefined),
    };
  }

  get #now(): number {
    return this.owner.agent.clock.now();
  }

  #next(record: Partial<JobRecord>): number | undefined {
    const lastEnd = this.#unrecordedEnd;
    if (lastEnd !== undefined)
      record = { ...record, done: true, lastEnd: Math.max(lastEnd, record.lastEnd ?? lastEnd) };
    return this.#since === undefined ? undefined : this.entry.schedule.next(this.#since, record);
  }

  #arm(time: number | undefined): void {
    this.#cancelTimer?.();
    if (time === undefined || this.#since === undefined) return;
    this.#cancelTimer = this.owner.agent.clock.schedule(time, () => this.#runIfDue());
  }

  async #runIfDue(): Promise<void> {
    try {
      await this.takeTurn(async (term) => {
        const due = this.#next(await this.#record.read());
        // A failure has been logged and recorded.
        if (due !== undefined && due <= this.#now) await this.#run(term).catch(() => undefined);
        if (!term.aborted) this.#arm(this.#next(await this.#record.read()));
        else this.#arm(this.#now + RETRY_MILLIS);
      });
    } catch (err) {
      if (this.#since !== undefined) this.owner.logger.warn({ err }, `The job ${this.entry.name} is put off`);
      this.#arm(this.#now + RETRY_MILLIS);
    }
  }

  async #run(signal: AbortSignal): Promise<void> {
    const { agent, logger } = this.owner;
    const { realm, findJob } = this.entry;
    const start = this.#now;
    this.#running = true;
    try {
      const job = await findJob();
      await agent.privileges.runAsAgent((certificate) => {
        const { transaction, read } = new Context(agent, certificate, logger, job.name, realm.name);
        return job.run({ agent, certificate, realm, logger, transaction, read, signal });
      });
      await this.#finish(start, '');
    } catch (error) {
      // A run that gave up because it was told to is still owed, by this agent or another.
      if (!signal.aborted) await this.#fail(start, error);
      throw error;
    } finally {
      this.#running = false;
    }
  }

  #fail(start: number, error: unknown): Promise<void> {
    const { id, name, realm } = this.entry;
    this.owner.logger.error({ err: error }, `The job ${name} failed`);
    this.owner.agent.findComponent(OperationsLog)?.addMessage({
      realm: realm.name,
      locator: toLocator('Job', id),
      severity: 'Exception',
      key: 'job.failed',
      message: `The job ${name} failed.`,
      values: { job: name },
      error,
    });
    return this.#finish(start, describeError(error) || 'It failed.');
  }

  async #finish(lastStart: number, lastException: string): Promise<void> {
    const lastEnd = (this.#unrecordedEnd = this.#now);
    const add = ({ executions, totalDuration }: JobRecord): Partial<JobRecord> => ({
      done: true,
      executions: executions + 1,
      totalDuration: totalDuration + lastEnd - lastStart,
      lastStart,
      lastEnd,
      lastException,
    });
    try {
      await this.#record.change(add);
      this.#unrecordedEnd = undefined;
    } catch (err) {
      this.owner.logger.warn({ err }, `A run of the job ${this.entry.name} could not be recorded`);
    }
  }
}

function dateOf(time: number | undefined): Date | undefined {
  return time === undefined ? undefined : new Date(time);
}

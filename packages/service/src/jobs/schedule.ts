import { messageOf, quote, ValidationError } from '@strolch/errors';
import { Duration } from '@strolch/model';
import { Cron } from 'croner';
import { readJavaCron, type CronTimes } from './java-cron.js';
import type { JobRecord } from './record.js';

export type JobMode = 'Manual' | 'Once' | 'Recurring';
export const JOB_MODES: readonly JobMode[] = ['Manual', 'Once', 'Recurring'];

const LONGEST_DELAY = 100 * 366 * 864e5;

/** When a job runs. A delay is a `Duration`, its text such as `PT10M`, or milliseconds. */
export interface JobTiming {
  /** Defaults to `Recurring` with a `cron` or a `delay`, to `Once` with only an `initialDelay`, and else to `Manual`. */
  readonly mode?: JobMode | undefined;
  /** Five fields, or six with the seconds first, in the agent's time zone. */
  readonly cron?: string | undefined;
  /** It does not run by itself before this. */
  readonly startDate?: Date | undefined;
  /** From the start to the first run. Defaults to none. */
  readonly initialDelay?: Duration | string | number | undefined;
  /** From the end of one run to the start of the next. */
  readonly delay?: Duration | string | number | undefined;
}

/** A checked timing. Times are in milliseconds. */
export class Schedule {
  readonly mode: JobMode;
  readonly cron: string | undefined;
  readonly startDate: Date | undefined;
  readonly initialDelay: number | undefined;
  readonly delay: number | undefined;
  readonly #cron: CronTimes | undefined;

  constructor({ mode, cron, startDate, initialDelay, delay }: JobTiming, source: 'code' | 'model' = 'code') {
    const repeats = cron !== undefined || delay !== undefined;
    this.mode = mode ?? (repeats ? 'Recurring' : initialDelay !== undefined || startDate ? 'Once' : 'Manual');
    this.cron = cron;
    this.startDate = startDate;
    this.initialDelay = millisOf('initialDelay', initialDelay);
    this.delay = millisOf('delay', delay);
    const asInJava = cron !== undefined && source === 'model' ? readJavaCron(cron) : undefined;
    this.#cron = asInJava ?? (cron === undefined ? undefined : parseCron(cron));
    if (this.#cron?.nextRun() === null) throw refusal('cron', `${quote(cron)} names a day that never comes.`);
    if (!JOB_MODES.includes(this.mode)) throw refusal('mode', `${quote(mode)} is not one of ${JOB_MODES.join(', ')}.`);
    if (startDate && Number.isNaN(startDate.getTime())) throw refusal('startDate', 'It is not a date.');
    if (cron !== undefined && (this.delay ?? this.initialDelay) !== undefined)
      throw refusal('cron', 'Give either a cron or delays.');
    if (this.mode === 'Recurring' && cron === undefined && !this.delay)
      throw refusal('delay', 'A recurring job needs a cron, or a delay above zero.');
  }

  /**
   * When the job is due, if it has been scheduled since a time. What was missed before that is not made up for.
   * @internal
   */
  next(since: number, { cancelled, done, lastEnd = -Infinity }: Partial<JobRecord>): number | undefined {
    if (this.mode === 'Manual' || cancelled || (this.mode === 'Once' && done)) return undefined;
    const earliest = this.startDate?.getTime() ?? -Infinity;
    if (this.#cron) return this.#cron.nextRun(new Date(Math.max(since, lastEnd, earliest - 1)))?.getTime();
    const first = since + (this.initialDelay ?? 0);
    if (this.mode === 'Once') return Math.max(first, earliest);
    return Math.max(lastEnd >= since ? -Infinity : first, lastEnd + this.delay!, earliest);
  }
}

function parseCron(pattern: string): Cron {
  try {
    // croner would read a text with a colon as a date.
    if (pattern.includes(':')) throw new Error('it has a colon');
    return new Cron(pattern.trim(), { mode: '5-or-6-parts', sloppyRanges: true });
  } catch (error) {
    throw refusal('cron', `${quote(pattern)} is not of the form "30 2 * * MON-FRI" (${messageOf(error)}).`);
  }
}

function millisOf(field: string, delay: JobTiming['delay']): number | undefined {
  if (delay === undefined) return undefined;
  let millis: number;
  try {
    millis = typeof delay === 'number' ? delay : (typeof delay === 'string' ? Duration.parse(delay) : delay).toMillis();
  } catch (error) {
    throw refusal(field, messageOf(error));
  }
  if (millis >= 0 && millis <= LONGEST_DELAY) return Math.ceil(millis);
  throw refusal(field, `${millis} ms is not between zero and 100 years.`);
}

export function refusal(field: string, problem: string): ValidationError {
  return new ValidationError(`${field}: ${problem}`, { field });
}

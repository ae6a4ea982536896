import { quote } from '@strolch/errors';
import type { Resource } from '@strolch/model';
import { JOB_MODES, refusal, Schedule, type JobMode } from './schedule.js';

/** The type of the Resources that configure jobs. */
export const STROLCH_JOB = 'StrolchJob';

const UNIT_MILLIS = new Map([
  ['NANOSECONDS', 1e-6],
  ['MICROSECONDS', 1e-3],
  ['MILLISECONDS', 1],
  ['SECONDS', 1e3],
  ['MINUTES', 6e4],
  ['HOURS', 36e5],
  ['DAYS', 864e5],
]);

export function classNameOf(resource: Resource): string {
  return textOf(resource, 'className') ?? '';
}

/** A template may hold all the parameters, so an empty one counts as missing, and a cron wins over the delays. */
export function scheduleOf(resource: Resource): Schedule {
  const written = textOf(resource, 'mode');
  const mode = JOB_MODES.find((known) => known.toLowerCase() === written?.toLowerCase()) ?? (written as JobMode);
  const cron = textOf(resource, 'cron');
  const startDate = resource.isParamSet('startDate') ? resource.getDate('startDate') : undefined;
  if (cron) return new Schedule({ mode, cron, startDate }, 'model');
  const [initialDelay, delay] = [delayOf(resource, 'initialDelay'), delayOf(resource, 'delay')];
  return new Schedule({ mode, startDate, initialDelay, delay });
}

function textOf(resource: Resource, id: string): string | undefined {
  const value = resource.getParameter(id)?.value;
  return (typeof value === 'string' && value.trim()) || undefined;
}

function delayOf(resource: Resource, id: string): number | undefined {
  if (!resource.isParamSet(id)) return undefined;
  const { type, value, uom } = resource.getParameter(id, true);
  if (type === 'Duration') return resource.getDuration(id).toMillis();
  const unit = UNIT_MILLIS.get(uom.trim().toUpperCase());
  if (typeof value !== 'number' && typeof value !== 'bigint') throw refusal(id, 'It must be a number or a Duration.');
  if (!unit) throw refusal(id, `Its Uom must be one of ${[...UNIT_MILLIS.keys()].join(', ')}, not ${quote(uom)}.`);
  return Number(value) * unit;
}

import type { Parameter } from '../api/elements';
import { formatDay, formatDuration, formatTime } from '../components/format';

/** A value as people read it. One that is unset is empty. */
export function textOf({ type, value, optional }: Parameter): string {
  if (value === null) return '';
  if (type === 'Boolean') return value === 'true' ? 'Yes' : 'No';
  if (type === 'Duration') return formatDuration(value);
  if (type === 'Day') return formatDay(value);
  return type === 'Date' ? formatTime(value, optional) : value;
}

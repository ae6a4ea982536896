const COUNT = new Intl.NumberFormat();
const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });

export const formatCount = (count: number): string => COUNT.format(count);

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

/** Epoch milliseconds, or undefined for what Strolch writes as an unset time: `-` or the epoch. */
export function timeOf(text: string | undefined): number | undefined {
  return (text && text !== '-' && Date.parse(text)) || undefined;
}

/** The epoch stands for no time, but not in a field that can be unset. */
export function formatTime(time: string | number | undefined, optional = false): string {
  const millis = typeof time === 'number' ? time : timeOf(time);
  return millis || optional ? TIME.format(millis ?? 0) : '–';
}

/** A Day is read and written in UTC, and so is the same in every zone. */
export const formatDay = (day: string): string => DAY.format(Date.parse(`${day}T00:00Z`));

export function formatBytes(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

const SPANS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

export function formatSpan(millis: number): string {
  const [unit, size] = SPANS.find(([, size]) => millis >= size) ?? ['ms', 1];
  return `${Number((millis / size).toFixed(1))} ${unit}`;
}

const DURATION = /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/i;
const DURATION_UNITS = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second'];

/** An ISO 8601 duration in words. One that is negative or malformed stays as it is. */
export function formatDuration(text: string): string {
  const amounts = DURATION.exec(text.trim())?.slice(1) ?? [];
  return (
    amounts
      .flatMap((amount, index) => (Number(amount) >= 0 ? counted(Number(amount), DURATION_UNITS[index]!) : []))
      .join(' ') || text
  );
}

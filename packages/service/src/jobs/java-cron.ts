import { Cron } from 'croner';

export interface CronTimes {
  /** The first time after the one given, which defaults to now. */
  nextRun(after?: Date): Date | null;
}

interface Scale {
  readonly first: number;
  readonly last: number;
  readonly names?: readonly string[];
}

type DayTest = (day: Date) => boolean;

const MINUTES: Scale = { first: 0, last: 59 };
const HOURS: Scale = { first: 0, last: 23 };
const DAYS: Scale = { first: 1, last: 31 };
const MONTHS: Scale = { first: 1, last: 12, names: 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ') };
const WEEKDAYS: Scale = { first: 1, last: 7, names: 'MON TUE WED THU FRI SAT SUN'.split(' ') };
const [MONDAY, FRIDAY] = [1, 5];

/** The longest wait for 29 February to fall on a given weekday. */
const HORIZON_DAYS = 40 * 366;

/**
 * A cron as Java Strolch means it, or undefined if Java would refuse it. Its days differ from croner's: both the day of
 * the month and the weekday must match, a week begins with Monday, and `3L` is three days before the last.
 */
export function readJavaCron(pattern: string): CronTimes | undefined {
  const fields = pattern.trim().toUpperCase().split(/\s+/);
  if (fields.length !== 5) return undefined;
  const [minutes, hours, months] = [
    valuesOf(fields[0]!, MINUTES),
    valuesOf(fields[1]!, HOURS),
    valuesOf(fields[3]!, MONTHS),
  ];
  const [days, weekdays] = [itemsOf(fields[2]!, readDay), itemsOf(fields[4]!, readWeekday)];
  if (!minutes || !hours || !months || !days || !weekdays) return undefined;
  const daily = new Cron(`${minutes.join()} ${hours.join()} * * *`);
  const isDue: DayTest = (day) =>
    months.includes(day.getMonth() + 1) && days.some((test) => test(day)) && weekdays.some((test) => test(day));

  return {
    nextRun(after = new Date()) {
      for (let offset = 0; offset < HORIZON_DAYS; offset++) {
        const day = dayAfter(after, offset);
        const time = isDue(day) && daily.nextRun(offset === 0 ? after : new Date(day.getTime() - 1));
        if (time && time < dayAfter(day, 1)) return time;
      }
      return null;
    },
  };
}

/** Undefined if one item of the list cannot be read. */
function itemsOf<T>(field: string, read: (item: string) => T | undefined): T[] | undefined {
  const items = [...new Set(field.replace(/,+$/, '').split(','))].map(read);
  return items.every((item) => item !== undefined) ? items : undefined;
}

function valuesOf(field: string, scale: Scale): number[] | undefined {
  const lists = itemsOf(field, (item) => readRange(item, scale));
  return lists && [...new Set(lists.flat())];
}

/** `*`, `5` or `1-5`, each with an optional step. A single value with a step runs to the end of the scale. */
function readRange(item: string, scale: Scale): number[] | undefined {
  const [, start, end, step] = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(item) ?? [undefined, ''];
  const from = start === undefined ? scale.first : readValue(start, scale);
  const to = end ? readValue(end, scale) : start === undefined || step ? scale.last : from;
  const stride = Number(step ?? 1);
  if (from === undefined || to === undefined || from > to || stride === 0) return undefined;
  return Array.from({ length: to - from + 1 }, (_, index) => from + index).filter(
    (value) => (value - from) % stride === 0,
  );
}

function readValue(text: string, scale: Scale): number | undefined {
  if (scale === WEEKDAYS && text === '0') return WEEKDAYS.last;
  const value = /^\d\d?$/.test(text) ? Number(text) : scale.first + (scale.names?.indexOf(text) ?? -1);
  return value >= scale.first && value <= scale.last ? value : undefined;
}

function readDay(item: string): DayTest | undefined {
  if (item === '?') return () => true;
  if (item === 'L') return (day) => daysLeft(day) === 0;
  const [, number = '', modifier] = /^(\d+)([LW])$/.exec(item) ?? [];
  const value = readValue(number, DAYS);
  if (value && modifier === 'L') return (day) => daysLeft(day) === value;
  // The nearest working day, which may be in another month.
  if (value)
    return (day) => {
      const weekday = weekdayOf(day);
      const neighbour = dayAfter(day, weekday === FRIDAY ? 1 : weekday === MONDAY ? -1 : 0);
      return weekday <= FRIDAY && (day.getDate() === value || neighbour.getDate() === value);
    };
  const values = readRange(item, DAYS);
  return values && ((day) => values.includes(day.getDate()));
}

function readWeekday(item: string): DayTest | undefined {
  if (item === '?') return () => true;
  const [, name = '', week] = /^(\w+)(?:L|#(\d+))$/.exec(item) ?? [];
  const value = readValue(name, WEEKDAYS);
  const isInWeek: DayTest = (day) => (week ? Math.ceil(day.getDate() / 7) === Number(week) : daysLeft(day) < 7);
  if (value) return (day) => weekdayOf(day) === value && isInWeek(day);
  const values = readRange(item, WEEKDAYS);
  return values && ((day) => values.includes(weekdayOf(day)));
}

/** Its start, in the agent's time zone. */
function dayAfter(date: Date, days: number): Date {
  return new Date(date.getFullYear(), date.getMonth(), date.getDate() + days);
}

function daysLeft(day: Date): number {
  return new Date(day.getFullYear(), day.getMonth() + 1, 0).getDate() - day.getDate();
}

function weekdayOf(day: Date): number {
  return day.getDay() || WEEKDAYS.last;
}

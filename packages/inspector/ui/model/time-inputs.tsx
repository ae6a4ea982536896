import type { ReactNode } from 'react';
import type { ControlProps } from '../components/controls';
import { timeOf } from '../components/format';

interface TimeInputProps extends ControlProps {
  value: string;
  onChange: (value: string) => void;
  min?: string | undefined;
  max?: string | undefined;
}

/** The control's text is the Day's own, so no time zone comes between them. */
export function DayInput({ onChange, min, max, ...input }: TimeInputProps & { required: boolean }): ReactNode {
  return (
    <input
      {...input}
      type="date"
      className={input.value ? undefined : 'unset'}
      min={min}
      max={max ?? '9999-12-31'}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

/** A time in the browser's zone. Empty stands for Strolch's empty date, or for no value if the time is `optional`. */
export function DateInput({
  value,
  onChange,
  optional,
  min,
  max,
  ...control
}: TimeInputProps & { optional?: boolean | undefined }): ReactNode {
  const time = optional && value !== '' ? Date.parse(value) : timeOf(value);
  // The control counts its steps from `min`, so that has to be a whole second.
  const bound = (text: string | undefined): string | undefined => text && wallClock(new Date(text));
  return (
    <input
      {...control}
      type="datetime-local"
      className={time === undefined ? 'unset' : undefined}
      step="1"
      min={bound(min)}
      max={bound(max) ?? '9999-12-31T23:59:59'}
      value={time === undefined ? '' : wallClock(new Date(time))}
      onChange={({ target }) => onChange(target.value ? new Date(target.value).toISOString() : optional ? '' : '-')}
    />
  );
}

function wallClock(date: Date): string {
  const pad = (part: number, digits = 2): string => String(part).padStart(digits, '0');
  const day = `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
  // The control drops zero seconds itself, and would be reset in the middle of typing if we disagreed.
  return `${day}T${pad(date.getHours())}:${pad(date.getMinutes())}${date.getSeconds() ? `:${pad(date.getSeconds())}` : ''}`;
}

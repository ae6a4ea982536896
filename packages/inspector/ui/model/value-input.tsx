import type { ReactNode } from 'react';
import { itemsOf, listValue, targetOf, type Parameter, type Value } from '../api/elements';
import type { ControlProps } from '../components/controls';
import { timeOf } from '../components/format';
import { ListInput } from '../components/list-input';
import { RelationInput } from './relation-input';

const WHOLE = { pattern: '\\s*[+\\-]?\\d+\\s*', title: 'A whole number' };
const FLOAT = {
  pattern: '\\s*[+\\-]?((\\d+\\.?\\d*|\\.\\d+)([eE][+\\-]?\\d+)?|NaN|Infinity)\\s*',
  title: 'A number with a decimal point, such as 1.5',
};
const DURATION = { pattern: '\\s*[+\\-]?[Pp].+', title: 'A duration such as P3D, PT90M or P1DT12H' };
const ITEM_RULES: Readonly<Record<string, object>> = { IntegerList: WHOLE, LongList: WHOLE, FloatList: FLOAT };

/** The agent would read `010` as octal. */
const withoutLeadingZeros = (text: string): string => text.replace(/^(\s*[+-]?)0+(?=\d)/, '$1');

interface ValueInputProps extends ControlProps {
  realm: string;
  parameter: Parameter;
  onChange: (value: Value) => void;
}

/** The control that fits a parameter's type. Values stay text, so that a Long or a Float loses no digit. */
export function ValueInput({ realm, parameter, onChange, ...control }: ValueInputProps): ReactNode {
  const { type, value } = parameter;
  const set = (text: string): void => onChange({ value: text, items: undefined });
  const text = { ...control, value, onChange: (event: { target: { value: string } }) => set(event.target.value) };
  const target = targetOf(realm, parameter);
  if (target) {
    const many = type === 'StringList';
    return (
      <RelationInput
        {...control}
        target={target}
        many={many}
        ids={itemsOf(parameter)}
        onChange={(ids) => (many ? onChange(listValue(ids)) : set(ids[0] ?? ''))}
      />
    );
  }
  if (type.endsWith('List')) {
    const clean = type === 'IntegerList' ? withoutLeadingZeros : String;
    return (
      <ListInput
        {...control}
        {...ITEM_RULES[type]}
        items={itemsOf(parameter)}
        onChange={(items) => onChange(listValue(items.map((item) => clean(item))))}
      />
    );
  }
  switch (type) {
    case 'Boolean':
      return (
        <input
          {...control}
          type="checkbox"
          role="switch"
          checked={value === 'true'}
          onChange={(event) => set(String(event.target.checked))}
        />
      );
    case 'Integer':
      return (
        <input
          {...text}
          type="number"
          required
          min={-(2 ** 31)}
          max={2 ** 31 - 1}
          onChange={(event) => set(withoutLeadingZeros(event.target.value))}
        />
      );
    case 'Long':
      return <input {...text} {...WHOLE} inputMode="numeric" required />;
    case 'Float':
      return <input {...text} {...FLOAT} inputMode="decimal" required />;
    case 'Duration':
      return <input {...text} {...DURATION} placeholder="PT90M" required />;
    case 'Date':
      return <DateInput {...control} value={value} onChange={set} />;
    default:
      // An input would drop the line breaks.
      return isLongText(parameter) ? <textarea {...text} /> : <input {...text} />;
  }
}

export const isLongText = ({ type, value }: Parameter): boolean =>
  type === 'Text' || (type === 'String' && /[\r\n]/.test(value));

/** A time in the browser's zone. Empty stands for Strolch's empty date. */
export function DateInput({
  value,
  onChange,
  ...control
}: ControlProps & { value: string; onChange: (value: string) => void }): ReactNode {
  const time = timeOf(value);
  return (
    <input
      {...control}
      type="datetime-local"
      step="1"
      max="9999-12-31T23:59:59"
      value={time === undefined ? '' : wallClock(new Date(time))}
      onChange={({ target }) => onChange(target.value === '' ? '-' : new Date(target.value).toISOString())}
    />
  );
}

function wallClock(date: Date): string {
  const pad = (part: number, digits = 2): string => String(part).padStart(digits, '0');
  const day = `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
  // The control drops zero seconds itself, and would be reset in the middle of typing if we disagreed.
  return `${day}T${pad(date.getHours())}:${pad(date.getMinutes())}${date.getSeconds() ? `:${pad(date.getSeconds())}` : ''}`;
}

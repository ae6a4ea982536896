import { Decimal, type Rules } from '@strolch/model';
import type { ReactNode } from 'react';
import { itemsOf, listValue, targetOf, type Parameter, type Value } from '../api/elements';
import { Select, type ControlProps } from '../components/controls';
import { counted } from '../components/format';
import { ChoicesInput, ListInput } from '../components/list-input';
import { RelationInput, RelationLinks } from './relation-input';
import { DateInput, DayInput } from './time-inputs';
import { textOf } from './value-text';

const WHOLE = { pattern: '\\s*[+\\-]?\\d+\\s*', title: 'A whole number' };
const FLOAT = {
  pattern: '\\s*[+\\-]?((\\d+\\.?\\d*|\\.\\d+)([eE][+\\-]?\\d+)?|NaN|Infinity)\\s*',
  title: 'A number with a decimal point, such as 1.5',
};
const DURATION = { pattern: '\\s*[+\\-]?[Pp].+', title: 'A duration such as P3D, PT90M or P1DT12H' };
const ITEM_RULES: Readonly<Record<string, object>> = { IntegerList: WHOLE, LongList: WHOLE, FloatList: FLOAT };
const FLAGS: Readonly<Record<string, string>> = { '': '', true: 'Yes', false: 'No' };

/** The agent would read `010` as octal. */
const withoutLeadingZeros = (text: string): string => text.replace(/^(\s*[+-]?)0+(?=\d)/, '$1');

interface ValueProps extends ControlProps {
  realm: string;
  parameter: Parameter;
}

/**
 * The control that fits a parameter's type. Values stay text, so that no number loses a digit. Whether one is required
 * is left to the agent, where a template's function may yet fill it in.
 */
export function ValueInput({
  realm,
  parameter,
  rules,
  onChange,
  ...control
}: ValueProps & { rules: Rules; onChange: (value: Value) => void }): ReactNode {
  const { type, optional = false } = parameter;
  const { min, max, choices } = rules;
  const value = parameter.value ?? '';
  const set = (text: string): void => onChange({ value: optional && text === '' ? null : text, items: undefined });
  const setItems = (items: string[]): void => (items.length === 0 ? set('') : onChange(listValue(items)));
  const text = { ...control, value, onChange: (event: { target: { value: string } }) => set(event.target.value) };
  // Only text has an empty value of its own.
  const required = !optional;
  const target = targetOf(realm, parameter);
  if (target) {
    const many = type === 'StringList';
    return (
      <RelationInput
        {...control}
        target={target}
        many={many}
        ids={itemsOf(parameter)}
        onChange={(ids) => (many ? setItems(ids) : set(ids[0] ?? ''))}
      />
    );
  }
  if (type.endsWith('List')) {
    if (choices) return <ChoicesInput {...control} choices={choices} items={itemsOf(parameter)} onChange={setItems} />;
    const clean = type === 'IntegerList' ? withoutLeadingZeros : String;
    return (
      <ListInput
        {...control}
        {...ITEM_RULES[type]}
        items={itemsOf(parameter)}
        onChange={(items) => setItems(items.map((item) => clean(item)))}
      />
    );
  }
  if (choices)
    return <Select {...control} options={optional ? ['', ...choices] : choices} value={value} onChange={set} />;
  switch (type) {
    case 'Boolean':
      return optional ? (
        <Select {...control} options={Object.keys(FLAGS)} labels={FLAGS} value={value} onChange={set} />
      ) : (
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
          required={required}
          min={min ?? -(2 ** 31)}
          max={max ?? 2 ** 31 - 1}
          onChange={(event) => set(withoutLeadingZeros(event.target.value))}
        />
      );
    case 'Long':
      return <input {...text} {...WHOLE} inputMode="numeric" required={required} />;
    case 'Float':
      return <input {...text} {...FLOAT} inputMode="decimal" required={required} />;
    case 'Decimal': {
      const tidy = ({ validity }: HTMLInputElement): void => {
        const scaled = validity.valid ? withScale(value, parameter) : value;
        if (scaled !== value) set(scaled);
      };
      return (
        <input
          {...text}
          {...decimalRule(parameter)}
          className="number"
          inputMode="decimal"
          required={required}
          onBlur={({ currentTarget }) => tidy(currentTarget)}
          onKeyDown={({ key, currentTarget }) => key === 'Enter' && tidy(currentTarget)}
        />
      );
    }
    case 'Duration':
      return <input {...text} {...DURATION} placeholder="PT90M" required={required} />;
    case 'Date':
      return <DateInput {...control} {...{ value, optional, min, max }} onChange={set} />;
    case 'Day':
      return <DayInput {...control} {...{ value, required, min, max }} onChange={set} />;
    default:
      // An input would drop the line breaks.
      return isLongText(parameter) ? <textarea {...text} /> : <input {...text} />;
  }
}

function decimalRule({ scale = 0 }: Parameter): { pattern: string; title: string } {
  return {
    pattern: `\\s*([+\\-]?(?=\\.?\\d)\\d{0,60}(\\.\\d{0,${scale}}0{0,60})?\\s*)?`,
    title: scale === 0 ? WHOLE.title : `A number with at most ${counted(scale, 'decimal')} after a point`,
  };
}

/** For text that fits `decimalRule`, which so gains or loses only zeros. */
function withScale(text: string, { scale = 0 }: Parameter): string {
  return text.trim() && String(Decimal.of(text).round(scale));
}

/** A value that is not the user's to change: one that is fixed and set, or the number of a sequence. */
export function FixedValue({ realm, parameter, ...control }: ValueProps): ReactNode {
  const target = targetOf(realm, parameter);
  if (target) return <RelationLinks {...control} target={target} ids={itemsOf(parameter)} />;
  const fixed = { ...control, readOnly: true, value: textOf(parameter) };
  if (isLongText(parameter)) return <textarea {...fixed} />;
  return (
    <input {...fixed} className={parameter.type === 'Decimal' ? 'number' : undefined} placeholder="Given when saved" />
  );
}

export const isLongText = ({ type, value }: Parameter): boolean =>
  type === 'Text' || (type === 'String' && /[\r\n]/.test(value ?? ''));

import { Search, type LucideIcon } from 'lucide-react';
import { useEffect, useId, useRef, useState, type ComponentProps, type ReactNode } from 'react';
import { useAddress } from './address';

const TYPING_PAUSE = 200;

interface IconButtonProps extends ComponentProps<'button'> {
  label: string;
  icon: LucideIcon;
}

export function IconButton({ label, icon: Icon, ...button }: IconButtonProps): ReactNode {
  return (
    <button type="button" className="icon" aria-label={label} title={label} {...button}>
      <Icon size={16} />
    </button>
  );
}

/** The value, once it has stopped changing. */
export function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** Edits the `q` of the address. The key `/` moves to it. */
export function SearchBox({ placeholder }: { placeholder: string }): ReactNode {
  const { query, change } = useAddress();
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<number>(undefined);
  const sent = useRef(query);

  useEffect(() => {
    if (query !== sent.current) input.current!.value = sent.current = query;
  }, [query]);
  useEffect(() => {
    const focus = (event: KeyboardEvent): void => {
      if (event.key !== '/' || (event.target as Element).closest('input:not([type=checkbox]), textarea, dialog'))
        return;
      event.preventDefault();
      input.current!.select();
      input.current!.focus();
    };
    addEventListener('keydown', focus);
    return () => {
      removeEventListener('keydown', focus);
      clearTimeout(timer.current);
    };
  }, []);

  const search = (text: string): void => {
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      // One entry in the history for a search, not one for each pause in typing it.
      const replace = sent.current !== '';
      change({ q: (sent.current = text) }, { replace });
    }, TYPING_PAUSE);
  };
  return (
    <label className="search grow">
      <Search size={15} />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder={placeholder}
        defaultValue={query}
        onChange={(event) => search(event.target.value)}
      />
      <kbd aria-hidden>/</kbd>
    </label>
  );
}

/** What ties a control to its label, hint and error. */
export interface ControlProps {
  id: string;
  'aria-describedby': string;
  'aria-invalid': boolean;
  'aria-required'?: boolean | undefined;
  'aria-label'?: string;
}

interface FieldProps {
  label: string;
  /** Stands opposite the label: a type or a unit. */
  note?: string | undefined;
  hint?: ReactNode;
  error?: string | undefined;
  changed?: boolean;
  wide?: boolean;
  required?: boolean | undefined;
  children: (control: ControlProps) => ReactNode;
}

export function Field({ label, note, hint, error, changed, wide, required, children }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className={`field${wide ? ' wide' : ''}${changed ? ' changed' : ''}`}>
      <div className="field-head">
        <span className="caption">
          <label htmlFor={id}>{label}</label>
          {required && <RequiredMark />}
        </span>
        {note && <span className="note">{note}</span>}
      </div>
      {children({
        id,
        'aria-describedby': `${id}-hint`,
        'aria-invalid': error !== undefined,
        'aria-required': required,
      })}
      <Hint of={id} error={error}>
        {hint}
      </Hint>
    </div>
  );
}

/** The line below the control with this id. An error takes its place. */
export function Hint({
  of,
  error,
  children,
}: {
  of: string;
  error: string | undefined;
  children?: ReactNode;
}): ReactNode {
  return (
    <div id={`${of}-hint`} className={error ? 'hint error' : 'hint'}>
      {error ?? children}
    </div>
  );
}

export function RequiredMark(): ReactNode {
  return (
    <span className="required" title="Required" aria-hidden>
      *
    </span>
  );
}

interface TextFieldProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  label: string;
  hint?: ReactNode;
  error?: string | undefined;
  changed?: boolean;
  onChange?: (text: string) => void;
}

export function TextField({ label, hint, error, changed, onChange, ...input }: TextFieldProps): ReactNode {
  return (
    <Field label={label} hint={hint} error={error} changed={changed}>
      {(control) => <input {...control} {...input} onChange={(event) => onChange?.(event.target.value)} />}
    </Field>
  );
}

interface SelectProps extends Omit<ComponentProps<'select'>, 'onChange'> {
  options: readonly string[];
  /** What to show in place of the options. */
  labels?: Readonly<Record<string, string>>;
  value: string;
  onChange: (value: string) => void;
}

export function Select({ options, labels, onChange, ...select }: SelectProps): ReactNode {
  return (
    <select {...select} onChange={(event) => onChange(event.target.value)}>
      {[...new Set([...options, select.value])].map((option) => (
        <option key={option} value={option}>
          {labels?.[option] ?? option}
        </option>
      ))}
    </select>
  );
}

interface CheckProps {
  label: ReactNode;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Check({ label, checked, onChange }: CheckProps): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.target.checked)} />
      <span>{label}</span>
    </label>
  );
}

/** The list with or without an item. */
export function toggled<T>(items: readonly T[], item: T, wanted: boolean): T[] {
  const others = items.filter((other) => other !== item);
  return wanted ? [...others, item] : others;
}

/** Edits the `from` and `to` of the address, which are whole days. */
export function DayRange(): ReactNode {
  const { params, change } = useAddress();
  return (['from', 'to'] as const).map((name) => (
    <TextField
      key={name}
      label={name === 'from' ? 'From' : 'To'}
      type="date"
      max="9999-12-31"
      value={params.get(name) ?? ''}
      onChange={(day) => change({ [name]: day }, { replace: params.has(name) })}
    />
  ));
}

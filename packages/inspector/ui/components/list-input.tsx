import { X } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import type { ControlProps } from './controls';
import { Picker } from './picker';

export function Chip(props: { label: string; onRemove: () => void; children?: ReactNode }): ReactNode {
  return (
    <span className="chip">
      {props.children ?? <span>{props.label}</span>}
      <button type="button" className="plain" aria-label={`Remove ${props.label}`} onClick={props.onRemove}>
        <X size={12} />
      </button>
    </span>
  );
}

interface ListInputProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  items: readonly string[];
  onChange: (items: string[]) => void;
}

/** A list of texts. What is typed becomes an item on Enter or on leaving the field, if it fits `pattern`. */
export function ListInput({ items, onChange, ...input }: ListInputProps): ReactNode {
  const [text, setText] = useState('');
  const add = (): void => {
    if (text.trim() !== '') onChange([...items, text.trim()]);
    setText('');
  };
  return (
    <div className="chips">
      {items.map((item, index) => (
        <Chip key={index} label={item} onRemove={() => onChange(items.toSpliced(index, 1))} />
      ))}
      <input
        placeholder="Add an item"
        {...input}
        value={text}
        onChange={(event) => setText(event.target.value)}
        onBlur={(event) => event.target.validity.valid && add()}
        onKeyDown={(event) => {
          if (event.key === 'Backspace' && text === '' && !event.repeat) onChange(items.slice(0, -1));
          if (event.key !== 'Enter' || text === '') return;
          event.preventDefault();
          if (event.currentTarget.reportValidity()) add();
        }}
      />
    </div>
  );
}

interface ChoicesInputProps extends ControlProps {
  choices: readonly string[];
  items: readonly string[];
  onChange: (items: string[]) => void;
}

/** A list whose items are picked from given ones. */
export function ChoicesInput({ choices, items, onChange, ...control }: ChoicesInputProps): ReactNode {
  const [text, setText] = useState<string>();
  const fits = (choice: string): boolean => choice.toLowerCase().includes(text?.trim().toLowerCase() ?? '');
  return (
    <Picker
      {...control}
      placeholder="Choose"
      text={text}
      onText={setText}
      choices={choices.filter((choice) => fits(choice) && !items.includes(choice)).map((id) => ({ id, name: id }))}
      onPick={({ id }) => onChange([...items, id])}
    >
      {items.map((item, index) => (
        <Chip key={index} label={item} onRemove={() => onChange(items.toSpliced(index, 1))} />
      ))}
    </Picker>
  );
}

import { useEffect, useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { ControlProps } from './controls';

export interface Choice {
  id: string;
  name: string;
}

interface PickerProps extends ControlProps {
  placeholder: string;
  /** What was typed; undefined while the list is closed. */
  text: string | undefined;
  onText: (text: string | undefined) => void;
  /** Undefined while those for `text` are being fetched. */
  choices: readonly Choice[] | undefined;
  /** A line below the choices. */
  remark?: string | undefined;
  onPick: (choice: Choice) => void;
  /** The chips of what has been picked. */
  children: ReactNode;
}

/** A search box with a list to pick from, by mouse or by the arrow keys and Enter. */
export function Picker({ text, onText, choices, remark, onPick, children, ...input }: PickerProps): ReactNode {
  const listId = useId();
  const list = useRef<HTMLDivElement>(null);
  const [wanted, setActive] = useState(0);
  const count = choices?.length ?? 0;
  const active = Math.min(wanted, count - 1);
  const open = text !== undefined;
  useEffect(() => void list.current?.children[active]?.scrollIntoView({ block: 'nearest' }), [active, open]);

  const type = (next: string | undefined): void => {
    setActive(0);
    onText(next);
  };
  const pick = (choice: Choice | undefined): void => {
    if (!choice) return;
    onPick(choice);
    type(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'ArrowDown' && !open) type('');
    else if (!open) return;
    else if (event.key === 'ArrowDown') setActive(active + 1);
    else if (event.key === 'ArrowUp') setActive(Math.max(0, active - 1));
    else if (event.key === 'Enter') pick(choices?.[active]);
    else if (event.key === 'Escape') type(undefined);
    else return;
    event.preventDefault();
  };
  return (
    <div className="chips">
      {children}
      <input
        {...input}
        role="combobox"
        autoComplete="off"
        aria-expanded={open}
        aria-controls={listId}
        aria-activedescendant={open && active >= 0 ? `${listId}-${active}` : undefined}
        value={text ?? ''}
        onChange={(event) => type(event.target.value)}
        onClick={() => type(text ?? '')}
        onBlur={() => type(undefined)}
        onKeyDown={onKeyDown}
      />
      {open && (
        <div
          ref={list}
          id={listId}
          role="listbox"
          tabIndex={-1}
          className="options"
          onMouseDown={(event) => event.preventDefault()}
        >
          {choices?.map((choice, index) => (
            <div
              key={choice.id}
              id={`${listId}-${index}`}
              role="option"
              aria-selected={index === active}
              onMouseMove={() => setActive(index)}
              onClick={() => pick(choice)}
            >
              <span className="grow clip">{choice.name}</span>
              {choice.id !== choice.name && (
                <>
                  {' '}
                  <span className="mono muted clip">{choice.id}</span>
                </>
              )}
            </div>
          ))}
          {(remark ?? count === 0) && <p className="muted">{remark ?? (choices ? 'No matches' : 'Searching…')}</p>}
        </div>
      )}
    </div>
  );
}

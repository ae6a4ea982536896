import type { Rules } from '@strolch/model';
import { useId, type ReactNode } from 'react';
import { targetOf, unitOf, type Parameter, type Value } from '../api/elements';
import { Hint, RequiredMark } from '../components/controls';
import { ValueInput } from './value-input';

interface ColumnProps {
  realm: string;
  parameter: Parameter;
  rules: Rules;
}

export function ColumnCaption({ realm, parameter, rules }: ColumnProps): ReactNode {
  const unit = !targetOf(realm, parameter) && unitOf(parameter);
  return (
    <>
      {parameter.name}
      {unit && <span className="muted"> in {unit}</span>}
      {rules.required && <RequiredMark />}
    </>
  );
}

interface RowCellProps extends ColumnProps {
  /** The row's place in its list. */
  at: number;
  /** Whether it needs a caption of its own, for want of the table's head. */
  captioned: boolean;
  error: string | undefined;
  onChange: (value: Value) => void;
}

export function RowCell({ at, captioned, error, onChange, ...column }: RowCellProps): ReactNode {
  const id = useId();
  return (
    <td>
      {captioned && (
        <label htmlFor={id}>
          <ColumnCaption {...column} />
        </label>
      )}
      <ValueInput
        {...column}
        id={id}
        aria-label={`${column.parameter.name}, row ${at + 1}`}
        aria-describedby={`${id}-hint`}
        aria-invalid={error !== undefined}
        aria-required={column.rules.required}
        onChange={onChange}
      />
      <Hint of={id} error={error} />
    </td>
  );
}

import { STATES } from '@strolch/model';
import { useState, type ReactNode } from 'react';
import { parametersOf, targetOf, unitOf, type Bag } from '../api/elements';
import { ApiError } from '../api/http';
import { Field, Select, TextField } from '../components/controls';
import { counted, formatDuration } from '../components/format';
import { Card } from '../components/page';
import type { Draft, Path } from './draft';
import { DateInput, isLongText, ValueInput } from './value-input';

interface FieldsProps {
  realm: string;
  draft: Draft;
  /** Of the last attempt to save. It shows at the field that it names. */
  error: Error | null;
}

function statusOf({ draft, error }: FieldsProps, path: Path): { changed: boolean; error: string | undefined } {
  const field = error instanceof ApiError ? error.field : undefined;
  const named = field !== undefined && [path.join('.'), `${path.join('.')}.value`].includes(field);
  return { changed: draft.isChanged(path), error: named ? error!.message.replace(`${field}: `, '') : undefined };
}

export function ElementFields({ isNew, ...props }: FieldsProps & { isNew?: boolean }): ReactNode {
  const { element, set } = props.draft;
  const bind = (key: 'id' | 'name' | 'state' | 'date') => ({
    value: element[key] ?? '',
    onChange: (value: string) => set([key], value),
  });
  return (
    <>
      <section className="card card-body fields">
        <TextField label="Name" required autoFocus={isNew} {...bind('name')} {...statusOf(props, ['name'])} />
        <TextField
          label="Id"
          readOnly={!isNew}
          placeholder="Made up if left empty"
          {...bind('id')}
          {...statusOf(props, ['id'])}
        />
        {element.objectType === 'Order' && (
          <>
            <Field label="State" {...statusOf(props, ['state'])}>
              {(control) => <Select {...control} options={STATES} {...bind('state')} />}
            </Field>
            <Field label="Date" {...statusOf(props, ['date'])}>
              {(control) => <DateInput {...control} {...bind('date')} />}
            </Field>
          </>
        )}
      </section>
      {Object.values(element.parameterBags ?? {}).map((bag) => (
        <BagFields key={bag.id} bag={bag} {...props} />
      ))}
    </>
  );
}

function BagFields({ bag, ...props }: FieldsProps & { bag: Bag }): ReactNode {
  const { realm, draft } = props;
  const [showHidden, setShowHidden] = useState(false);
  const parameters = parametersOf(bag);
  const hidden = parameters.filter((parameter) => parameter.hidden).length;
  const aside = hidden > 0 && (
    <button type="button" className="plain link" aria-expanded={showHidden} onClick={() => setShowHidden(!showHidden)}>
      {showHidden ? 'Hide' : 'Show'} {counted(hidden, 'hidden parameter')}
    </button>
  );
  const title = (
    <>
      {bag.name} {bag.id !== bag.name.toLowerCase() && <code className="muted">{bag.id}</code>}
    </>
  );
  return (
    <Card title={title} aside={aside}>
      <div className="fields">
        {parameters.length === 0 && <p className="muted">No parameters</p>}
        {parameters
          .filter((parameter) => showHidden || !parameter.hidden)
          .map((parameter) => {
            const path = ['parameterBags', bag.id, 'parameters', parameter.id];
            const unit = unitOf(parameter);
            const kind = targetOf(realm, parameter)
              ? `→ ${unit!}`
              : unit
                ? `${parameter.type} in ${unit}`
                : parameter.type;
            return (
              <Field
                key={parameter.id}
                label={parameter.name}
                note={`${parameter.id} · ${kind}`}
                hint={parameter.type === 'Duration' && formatDuration(parameter.value)}
                wide={isLongText(parameter)}
                {...statusOf(props, path)}
              >
                {(control) => (
                  <ValueInput
                    {...control}
                    realm={realm}
                    parameter={parameter}
                    onChange={(value) => draft.set(path, { ...parameter, ...value })}
                  />
                )}
              </Field>
            );
          })}
      </div>
    </Card>
  );
}

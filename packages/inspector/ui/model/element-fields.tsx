import { STATES, TEMPLATE } from '@strolch/model';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { hasRules, rulesOf } from '../api/bags';
import { isBlank, parametersOf, targetOf, unitOf, type Bag, type Parameter, type RootElement } from '../api/elements';
import { Field, Select, TextField } from '../components/controls';
import { counted, formatDuration } from '../components/format';
import { Card } from '../components/page';
import type { Draft } from './draft';
import type { Refusal } from './refusal';
import { RowsField } from './rows-field';
import { hintOf } from './rule-hints';
import { sectionsOf, type Section } from './sections';
import { DateInput } from './time-inputs';
import { FixedValue, isLongText, ValueInput } from './value-input';

export interface FieldsProps {
  realm: string;
  /** Of an element that has its rows inside it. */
  draft: Draft;
  /** What the rules come from. A template is its own, and its values are the defaults. */
  template: RootElement | undefined;
  /** Of the last attempt to save. */
  refusal: Refusal;
  isNew?: boolean;
}

export function ElementFields(props: FieldsProps): ReactNode {
  const { draft, template, refusal, isNew } = props;
  const { element } = draft;
  const needsName = element.type === TEMPLATE || !hasRules(template);
  const bind = (key: 'id' | 'name' | 'state' | 'date') => ({
    value: element[key] ?? '',
    onChange: (value: string) => draft.set([key], value),
  });
  const statusOf = (key: string) => ({ changed: draft.isChanged([key]), error: refusal.at('', key) });

  const head = useRef<HTMLElement>(null);
  useEffect(() => {
    const form = refusal.error && head.current!.closest('form');
    const first = form?.querySelector<HTMLElement>('[aria-invalid=true], [data-refused]');
    first?.focus();
    // The notice may cover the foot of the page.
    first?.scrollIntoView({ block: 'center' });
  }, [refusal.error]);

  return (
    <>
      <section ref={head} className="card card-body fields">
        <TextField
          label="Name"
          required={needsName}
          placeholder={needsName ? undefined : 'Optional'}
          autoFocus={isNew}
          {...bind('name')}
          {...statusOf('name')}
        />
        <TextField
          label="Id"
          readOnly={!isNew}
          placeholder="Made up if left empty"
          {...bind('id')}
          {...statusOf('id')}
        />
        {element.objectType === 'Order' && (
          <>
            <Field label="State" {...statusOf('state')}>
              {(control) => <Select {...control} options={STATES} {...bind('state')} />}
            </Field>
            <Field label="Date" {...statusOf('date')}>
              {(control) => <DateInput {...control} {...bind('date')} />}
            </Field>
          </>
        )}
      </section>
      {sectionsOf(element).map((section) => (
        <SectionFields key={section.bag?.id ?? ''} section={section} {...props} />
      ))}
    </>
  );
}

function SectionFields({ section: { bag, entries }, ...props }: FieldsProps & { section: Section }): ReactNode {
  const isTemplate = props.draft.element.type === TEMPLATE;
  const hidden = entries.flatMap(({ bag, parameter }) =>
    (parameter ? [parameter] : parametersOf(bag)).filter(({ hidden }) => hidden).map(({ id }) => [bag.id, id]),
  );
  const [showHidden, setShowHidden] = useState(false);
  const isRefused = ([bagId, id]: string[]): boolean =>
    props.refusal.faults.some(({ place }) => place[0] === bagId && place.at(-1) === id);
  if (!showHidden && hidden.some(isRefused)) setShowHidden(true);

  const aside = hidden.length > 0 && (
    <button type="button" className="plain link" aria-expanded={showHidden} onClick={() => setShowHidden(!showHidden)}>
      {showHidden ? 'Hide' : 'Show'} {counted(hidden.length, 'hidden parameter')}
    </button>
  );
  const title = bag ? (
    <>
      {bag.name} {bag.id !== bag.name.toLowerCase() && <code className="muted">{bag.id}</code>}
    </>
  ) : isTemplate ? (
    'Defaults'
  ) : (
    'Details'
  );
  const fieldOf = (bag: Bag, parameter: Parameter): ReactNode =>
    (showHidden || !parameter.hidden) && (
      <ParameterField key={JSON.stringify([bag.id, parameter.id])} {...props} bag={bag} parameter={parameter} />
    );
  return (
    <Card title={title} aside={aside}>
      <div className="fields">
        {entries.length === 0 && <p className="muted">No parameters</p>}
        {entries.map(({ bag, parameter }) => {
          if (parameter) return fieldOf(bag, parameter);
          if (!isTemplate) return <RowsField key={bag.id} {...props} list={bag} showHidden={showHidden} />;
          return (
            <fieldset key={bag.id} className="field wide blank-row">
              <legend>A new row of {bag.name}</legend>
              <div className="fields">{parametersOf(bag).map((column) => fieldOf(bag, column))}</div>
            </fieldset>
          );
        })}
      </div>
    </Card>
  );
}

function ParameterField({ bag, parameter, ...props }: FieldsProps & { bag: Bag; parameter: Parameter }): ReactNode {
  const { realm, draft, template, refusal, isNew } = props;
  const { id, name, type, value } = parameter;
  const path = ['parameterBags', bag.id, 'parameters', id];
  const rules = rulesOf(template, bag, parameter);
  const isDefault = draft.base.type === TEMPLATE;
  const stored = isNew || isDefault ? undefined : draft.base.parameterBags?.[bag.id]?.parameters?.[id];
  const isLocked = rules.sequence !== undefined || (rules.fixed === true && stored !== undefined && !isBlank(stored));
  const unit = unitOf(parameter);
  const kind = targetOf(realm, parameter) ? `→ ${unit!}` : unit ? `${type} in ${unit}` : type;
  const hints = [type === 'Duration' && value && formatDuration(value), hintOf(parameter, rules)];
  return (
    <Field
      label={name}
      note={`${id} · ${kind}`}
      hint={hints.filter(Boolean).join(' · ')}
      required={rules.required && !rules.sequence && !isDefault}
      wide={isLongText(parameter)}
      changed={draft.isChanged(path)}
      error={refusal.at(bag.id, id)}
    >
      {(control) =>
        isLocked ? (
          <FixedValue {...control} realm={realm} parameter={parameter} />
        ) : (
          <ValueInput
            {...control}
            {...{ realm, parameter }}
            // A template's value may be one that only stands there until another is given.
            rules={isDefault ? { choices: rules.choices } : rules}
            onChange={(value) => draft.set(path, { ...parameter, ...value })}
          />
        )
      }
    </Field>
  );
}

import { TEMPLATE } from '@strolch/model';
import { Check, Minus } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';
import { listsOf, plainBagsOf, rowsOf } from '../api/bags';
import {
  isNumber,
  itemsOf,
  linkTo,
  parametersOf,
  targetOf,
  unitOf,
  type Parameter,
  type RootElement,
  type TypeKey,
} from '../api/elements';
import { counted, formatTime } from '../components/format';
import { StateBadge } from '../components/page';
import type { Column } from '../components/table';
import { textOf } from './value-text';

const MOST_VALUES = 6;
const MOST_RELATIONS = 2;
const MOST_LISTS = 2;
const MOST_LINKS = 3;
const MOST_CHARACTERS = 200;

/** The columns of a type's table. Their ids are what the API orders by; parameters are those of the samples. */
export function columnsOf(key: TypeKey, samples: readonly RootElement[]): Column<RootElement>[] {
  const name = (element: RootElement): ReactNode => (
    <Link className="row-link" to={linkTo({ ...key, id: element.id })}>
      {element.name}
    </Link>
  );
  const columns: Column<RootElement>[] = [
    { id: 'name', label: 'Name', cell: name },
    { id: 'id', label: 'Id', className: 'mono muted', cell: ({ id }) => id },
  ];
  if (key.objectType !== 'Resource')
    columns.push({ id: 'state', label: 'State', cell: ({ state = '' }) => <StateBadge state={state} /> });
  if (key.objectType === 'Order') columns.push({ id: 'date', label: 'Date', cell: ({ date }) => formatTime(date) });
  columns.push(...parameterColumns(key.realm, samples));
  if (key.type !== TEMPLATE) columns.push(...listColumns(samples));
  columns.push({
    id: 'updated',
    label: 'Updated',
    className: 'muted',
    cell: ({ version }) => formatTime(version?.updated),
  });
  return columns.map((column) => ({ sortable: true, ...column }));
}

function parameterColumns(realm: string, samples: readonly RootElement[]): Column<RootElement>[] {
  const values = new Map<string, Column<RootElement>>();
  const relations = new Map<string, Column<RootElement>>();
  for (const bag of samples.flatMap(plainBagsOf)) {
    for (const parameter of parametersOf(bag)) {
      const id = `${bag.id}:${parameter.id}`;
      const columns = targetOf(realm, parameter) ? relations : values;
      if (parameter.hidden || columns.has(id)) continue;
      columns.set(id, {
        id,
        label: parameter.name,
        className: isNumber(parameter) ? 'number' : parameter.type === 'Text' ? 'text' : undefined,
        sortable: !parameter.type.endsWith('List') && !bag.id.includes(':'),
        cell: ({ parameterBags }) => {
          const own = parameterBags?.[bag.id]?.parameters?.[parameter.id];
          return own?.value !== undefined && <ValueCell realm={realm} parameter={own} />;
        },
      });
    }
  }
  return [...[...values.values()].slice(0, MOST_VALUES), ...[...relations.values()].slice(0, MOST_RELATIONS)];
}

function listColumns(samples: readonly RootElement[]): Column<RootElement>[] {
  const lists = new Map(samples.flatMap(listsOf).map(({ id, name }) => [id, name]));
  return [...lists].slice(0, MOST_LISTS).map(([id, label]) => ({
    id: `rows of ${id}`,
    label,
    className: 'number muted',
    sortable: false,
    cell: (element) => counted(rowsOf(element, id).length, 'row'),
  }));
}

function ValueCell({ realm, parameter }: { realm: string; parameter: Parameter }): ReactNode {
  const { type, value } = parameter;
  if (value === null) return null;
  const target = targetOf(realm, parameter);
  if (target) {
    const ids = itemsOf(parameter);
    return (
      <>
        {ids.slice(0, MOST_LINKS).map((id, index) => (
          <Fragment key={index}>
            {index > 0 && ', '}
            <Link to={linkTo({ ...target, id })}>{id}</Link>
          </Fragment>
        ))}
        {ids.length > MOST_LINKS && <span className="muted"> +{ids.length - MOST_LINKS}</span>}
      </>
    );
  }
  if (['Duration', 'Date', 'Day'].includes(type)) return textOf(parameter);
  if (type === 'Boolean')
    return value === 'true' ? (
      <Check size={15} aria-label="Yes" />
    ) : (
      <Minus size={15} className="muted" aria-label="No" />
    );
  const unit = value !== '' && unitOf(parameter);
  return (
    <>
      {value.slice(0, MOST_CHARACTERS)}
      {unit && <span className="muted"> {unit}</span>}
    </>
  );
}

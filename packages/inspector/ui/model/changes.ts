import { TEMPLATE } from '@strolch/model';
import { listsOf, plainBagsOf } from '../api/bags';
import { comparedText, parametersOf, type AnyElement } from '../api/elements';
import { formatTime } from '../components/format';
import { rowChangesBetween } from './row-changes';

export interface Change {
  label: string;
  /** Undefined where there was, or is, no such field, or where it is unset. */
  before: string | undefined;
  after: string | undefined;
}

type Fields = Map<string, { label: string; value: string }>;

/** The fields that differ between two versions of an element, those of an activity's steps included. */
export function changesBetween(older: AnyElement | undefined, newer: AnyElement): Change[] {
  const [before, after]: [Fields, Fields] = [new Map(), new Map()] as [Fields, Fields];
  if (older) collect(older, before, [], []);
  collect(newer, after, [], []);
  return [...new Map([...after, ...before])]
    .map(([key, { label }]): Change => ({ label, before: before.get(key)?.value, after: after.get(key)?.value }))
    .concat(rowChangesBetween(older, newer))
    .filter((change) => change.before !== change.after);
}

function collect(element: AnyElement, fields: Fields, ids: string[], names: string[]): void {
  const add = (key: string[], label: string[], value: string | null | undefined): void => {
    if (typeof value === 'string')
      fields.set(JSON.stringify([ids, key]), { label: [...names, ...label].join(' › '), value });
  };
  add(['name'], ['Name'], element.name);
  add(['state'], ['State'], element.state);
  add(['date'], ['Date'], element.date);
  add(['timeOrdering'], ['Time ordering'], element.timeOrdering);
  add(['resource'], ['Resource'], element.resourceId && `${element.resourceType ?? ''} ${element.resourceId}`);
  // In a template, a blank row holds defaults.
  for (const bag of [...plainBagsOf(element), ...(element.type === TEMPLATE ? listsOf(element) : [])]) {
    const prefix = bag.id === 'parameters' || bag.holds === 'Fields' ? [] : [bag.name];
    for (const parameter of parametersOf(bag))
      add(['bag', bag.id, parameter.id], [...prefix, parameter.name], comparedText(parameter));
  }
  for (const { id, name, values } of Object.values(element.timedStates ?? {})) {
    for (const { time, value } of values) add(['timed', id, time], [name, formatTime(time)], value);
  }
  for (const [type, policy] of Object.entries(element.policies ?? {})) add(['policy', type], ['Policy', type], policy);
  for (const step of element.elements ?? []) collect(step, fields, [...ids, step.id], [...names, step.name]);
}

/** Full JSON as people edit and compare it, without what the agent derives. */
export function sourceOf(element: AnyElement): string {
  const isDerived = (key: string, value: unknown): boolean => key === 'locator' && typeof value === 'string';
  return JSON.stringify(
    { ...element, version: undefined },
    (key, value: unknown) => (isDerived(key, value) ? undefined : value),
    2,
  );
}

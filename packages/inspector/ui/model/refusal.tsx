// Finds the fields of a form that a refused save has named.
import type { ReactNode } from 'react';
import { listsOf, plainBagsOf, rowId } from '../api/bags';
import { keyAt, parametersOf, type RootElement } from '../api/elements';
import { ApiError, type Violation } from '../api/http';
import { counted } from '../components/format';
import { ErrorNotice, Notice } from '../components/states';
import { ViolationList } from '../components/violations';

const MOST_NAMED = 6;

/** `[bag, parameter]`, `[list]` or `[list, row, column]`; or `['', key]` for what every element has, such as its name. */
export type Place = readonly string[];

interface FormField {
  place: Place;
  label: string;
  /** What the agent calls it: in a violation, and in a flat or a full body that it cannot read. */
  names: string[];
  value: unknown;
}

export interface Refusal {
  error: Error | null;
  /** The fields at fault that have not been edited since. */
  faults: { place: Place; label: string; message: string }[];
  /** What has no field in the form. */
  others: Violation[];
  at: (...place: Place) => string | undefined;
}

const keyOf = (place: Place): string => JSON.stringify(place);

/** Both elements have their rows inside them: the one that was `sent`, and the one that the form has `now`. */
export function refusalOf(error: Error | null, sent: RootElement | undefined, now: RootElement): Refusal {
  const faults = new Map<string, Refusal['faults'][number]>();
  const others: Violation[] = [];
  if (error instanceof ApiError && sent) {
    const fields = fieldsOf(sent);
    const values = new Map(fieldsOf(now).map(({ place, value }) => [keyOf(place), value]));
    const blame = (name: string, message: string, given?: string | null): boolean => {
      const named = fields.filter(({ names }) => names.includes(name));
      // Two bags may have a parameter of the same id.
      const field = named.find(({ value }) => value === given) ?? named[0];
      if (!field) return false;
      const [{ place, label }, key] = [field, keyOf(field.place)];
      const earlier = faults.get(key)?.message;
      if (values.get(key) === field.value)
        faults.set(key, { place, label, message: earlier ? `${earlier} ${message}` : message });
      return true;
    };
    for (const violation of error.violations) {
      const { locator, field, message, value } = violation;
      if (!isAbout(locator, sent) || !blame(field, message, value)) others.push(violation);
    }
    if (error.violations.length === 0 && error.field !== undefined)
      blame(error.field, error.message.replace(`${error.field}: `, ''));
  }
  return { error, faults: [...faults.values()], others, at: (...place) => faults.get(keyOf(place))?.message };
}

/** A new element's id may not be known yet. */
function isAbout(locator: string, { objectType, type, id }: RootElement): boolean {
  const key = keyAt(locator);
  return key?.objectType === objectType && key.type === type && ['', key.id.trim()].includes(id.trim());
}

function fieldsOf(element: RootElement): FormField[] {
  const full = (bagId: string, id: string): string[] =>
    ['', '.value'].map((end) => `parameterBags.${bagId}.parameters.${id}${end}`);
  const fields: FormField[] = plainBagsOf(element).flatMap((bag) =>
    parametersOf(bag).map(({ id, name, value }) => {
      return { place: [bag.id, id], label: name, names: [id, `${bag.id}:${id}`, ...full(bag.id, id)], value };
    }),
  );
  for (const { id: listId, name: listName, rows = [] } of listsOf(element)) {
    fields.push({ place: [listId], label: listName, names: [listId], value: rows.length });
    for (const [at, row] of rows.entries()) {
      for (const { id, name, value } of parametersOf(row)) {
        const names = [`${listId}[${at}].${id}`, ...full(rowId(listId, at), id)];
        fields.push({ place: [listId, row.id, id], label: `${listName} › ${at + 1} › ${name}`, names, value });
      }
    }
  }
  const own = (['id', 'name', 'state', 'date'] as const).map((key) => {
    return { place: ['', key], label: key[0]!.toUpperCase() + key.slice(1), names: [key], value: element[key] };
  });
  return [...own.filter(({ value }) => value !== undefined), ...fields];
}

/** Names the fields that have their faults beside them, and tells the rest in full. */
export function RefusalNotice({ refusal: { error, faults, others } }: { refusal: Refusal }): ReactNode {
  if (!(error instanceof ApiError) || error.violations.length === 0) return <ErrorNotice error={error} />;
  if (faults.length + others.length === 0) return null;
  const labels = faults.slice(0, MOST_NAMED).map(({ label }) => label);
  if (faults.length > MOST_NAMED) labels.push(counted(faults.length - MOST_NAMED, 'more field'));
  return (
    <Notice tone="danger">
      <strong>Not saved.</strong> {faults.length > 0 && `Check ${labels.join(', ')}.`}
      {others.length > 0 && <ViolationList violations={others} />}
    </Notice>
  );
}

// From the values of an entry into an element.
import type { Transaction } from '@strolch/agent';
import { AccessDeniedError, quote, StrolchError, ValidationError } from '@strolch/errors';
import { hasRules, parseState } from '@strolch/model';
import type { Order, Parameter, ParameterValue, RootElement } from '@strolch/model';
import { Faults, fillOwnValues, rowBagIdsOf, type RelationTarget } from '@strolch/model/internal';
import { keyOf } from './loader.js';
import { fromWire } from './values.js';
import type { Field, RowsField, View } from './views.js';

export type Values = Readonly<Record<string, unknown>>;

/** Under rules, it gives the values that were refused, to be told with the rules that the others break. */
export async function fill(
  tx: Transaction,
  view: View,
  element: RootElement,
  values: Values,
): Promise<Faults | undefined> {
  const faults = hasRules(view.template) ? new Faults() : undefined;
  for (const [name, value] of Object.entries(values)) {
    const field = view.fields.get(name)!;
    try {
      if (field.source !== 'rows') await setField(tx, view, element, field, value);
      else if (value !== null) await setRows(tx, element, field, value as Values[], faults);
    } catch (error) {
      if (!(error instanceof StrolchError) || error.code !== 'INVALID_INPUT') throw error;
      const reason = error.reason.startsWith(`${name}: `) ? error.reason : `${name}: ${error.reason}`;
      const fault = new ValidationError(reason, { field: name });
      if (!faults) throw fault;
      faults.all.push(fault);
    }
  }
  return faults;
}

/** Null empties a relation, and unsets what can be unset. Any other field keeps its value. */
async function setField(
  tx: Transaction,
  view: View,
  element: RootElement,
  field: Field,
  value: unknown,
): Promise<void> {
  if (field.source === 'relation') {
    const { parameter, target } = field;
    const ids = idsIn(value);
    const current = element.getParameter(parameter.bagId, parameter.id);
    if (value === null && (!current || current.hidden)) return;
    const missing = await missingTargets(tx, target, ids, [current]);
    // Under rules, the commit refuses it.
    if (missing.length > 0 && !hasRules(view.template))
      throw new ValidationError(`${target.type} ${quote(missing[0])} does not exist.`);
    setParameter(view, element, parameter, parameter.type === 'StringList' ? ids : (ids[0] ?? ''));
  } else if (field.source === 'parameter') {
    const { parameter } = field;
    if (value !== null || parameter.optional)
      setParameter(view, element, parameter, value === null ? null : fromWire(parameter.type, value));
  } else if (value === null || field.source !== 'own') return;
  else if (field.name === 'name') element.name = value as string;
  else if (field.name === 'date') (element as Order).date = fromWire('Date', value) as Date;
  else if (field.name === 'state') (element as Order).state = parseState(value as string);
}

/** As flat JSON sets them, which also keeps the hidden columns. A null that cannot unset gives way to the default. */
async function setRows(
  tx: Transaction,
  element: RootElement,
  { bagId, columns }: RowsField,
  rows: readonly Values[],
  faults: Faults | undefined,
): Promise<void> {
  for (const [id, column] of columns) {
    if (column.source !== 'relation') continue;
    const current = rowBagIdsOf(element, bagId).map((rowId) => element.getParameter(rowId, id));
    await missingTargets(
      tx,
      column.target,
      rows.flatMap((row) => (Object.hasOwn(row, id) ? idsIn(row[id]) : [])),
      current,
    );
  }
  const flatCell = ([id, value]: [string, unknown]): [string, unknown] => {
    const { source, parameter } = columns.get(id)!;
    if (source === 'relation') return [id, parameter.type === 'StringList' ? idsIn(value) : (idsIn(value)[0] ?? '')];
    return [id, value ?? (parameter.optional ? null : undefined)];
  };
  const flat = rows.map((row) => Object.fromEntries(Object.entries(row).map(flatCell)));
  fillOwnValues(element, { [bagId]: flat }, { optional: true, ignoreHidden: true }, faults);
}

function idsIn(links: unknown): string[] {
  return ([links ?? []].flat() as { id: string }[]).map(({ id }) => id);
}

/** Looks at the ids that are not among the `current` ones, and throws unless the caller may read their elements. */
async function missingTargets(
  tx: Transaction,
  target: RelationTarget,
  ids: readonly string[],
  current: readonly (Parameter | undefined)[],
): Promise<string[]> {
  const kept = new Set(
    current.flatMap((parameter): unknown => (parameter && !parameter.hidden ? parameter.value : [])),
  );
  const keys = [...new Set(ids)].filter((id) => !kept.has(id)).map((id) => keyOf(target, id));
  const found = await tx.getAll(keys);
  keys.forEach((key, index) => tx.assertHasPrivilege('Get', found[index] ?? key));
  return keys.filter((_, index) => !found[index]).map(({ id }) => id);
}

/** An element that is older than its template gets the parameter as the template declares it. */
function setParameter(
  { template }: View,
  element: RootElement,
  declared: Parameter,
  value: ParameterValue | null,
): void {
  const { bagId, id, type, interpretation, uom } = declared;
  let parameter = element.getParameter(bagId, id);
  if (parameter?.hidden)
    throw new AccessDeniedError(`${id} of ${element.type} ${quote(element.id)} cannot be changed.`);
  const isReference = interpretation.endsWith('-Ref');
  if (
    parameter?.type !== type ||
    (value === null && !parameter.optional) ||
    (isReference && (parameter.interpretation !== interpretation || parameter.uom !== uom))
  ) {
    if (parameter) element.removeParameter(bagId, id);
    if (!element.hasParameterBag(bagId))
      element.addParameterBag({ ...template.getParameterBag(bagId, true).toInit(), parameters: [] });
    parameter = element.addParameter(bagId, declared.toInit());
  }
  if (value === null) parameter.unset();
  else parameter.value = value;
}

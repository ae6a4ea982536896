import type { Transaction } from '@strolch/agent';
import { AccessDeniedError, NotFoundError, quote, StrolchError, ValidationError } from '@strolch/errors';
import { fromTemplate, parseState } from '@strolch/model';
import type { Order, Parameter, ParameterValue, RootElement } from '@strolch/model';
import type { RelationTarget } from '@strolch/model/internal';
import { assertCurrent, defineService, type Service } from '@strolch/service';
import { keyOf } from './loader.js';
import { fromWire } from './values.js';
import type { Field, View } from './views.js';

export type Values = Readonly<Record<string, unknown>>;

export interface EntryServices {
  readonly create: Service<{ readonly values: Values }, RootElement>;
  readonly update: Service<{ readonly id: string; readonly values: Values }, RootElement>;
  readonly delete: Service<{ readonly id: string }, void>;
}

/** Each call is one entry of a batch and one transaction. The arguments have been checked against the projection. */
export function servicesFor(view: View): EntryServices {
  const { check } = view.exposure;
  return {
    create: defineService({
      name: 'strolch.ProjectionCreate',
      run: ({ values }, context) =>
        context.transaction(async (tx) => {
          const element = fromTemplate(view.template);
          if (typeof values.id === 'string') element.id = values.id;
          if (element.objectType === 'Order') element.date = new Date(context.agent.clock.now());
          await fill(tx, view, element, values);
          tx.assertHasPrivilege('Add', element);
          await check?.({ kind: 'create', element, previous: undefined, tx });
          tx.add(element);
          return element;
        }),
    }),

    update: defineService({
      name: 'strolch.ProjectionUpdate',
      run: ({ id, values }, context) =>
        context.transaction(async (tx) => {
          // The answer is the element, so the user must also be allowed to see it.
          const previous = await stored(tx, view, id, 'Update', 'Get');
          if (typeof values.id === 'string' && values.id !== id)
            throw new ValidationError(`id: It cannot be changed from ${quote(id)}.`, { field: 'id' });
          assertCurrent(previous, { version: (values.version ?? undefined) as number | undefined });
          const element = previous.getClone(true);
          await fill(tx, view, element, values);
          tx.assertHasPrivilege('Update', element);
          await check?.({ kind: 'update', element, previous, tx });
          tx.update(element);
          return element;
        }),
    }),

    delete: defineService({
      name: 'strolch.ProjectionDelete',
      run: ({ id }, context) =>
        context.transaction(async (tx) => {
          const element = await stored(tx, view, id, 'Remove');
          await check?.({ kind: 'delete', element, previous: undefined, tx });
          tx.remove(element);
        }),
    }),
  };
}

async function stored(
  tx: Transaction,
  view: View,
  id: string,
  ...needed: ('Get' | 'Update' | 'Remove')[]
): Promise<RootElement> {
  const key = keyOf(view, id);
  const [element] = await tx.getAll([key]);
  for (const operation of needed) tx.assertHasPrivilege(operation, element ?? key);
  if (!element) throw new NotFoundError(`${view.type} ${quote(id)} does not exist.`);
  return element;
}

async function fill(tx: Transaction, view: View, element: RootElement, values: Values): Promise<void> {
  for (const [name, value] of Object.entries(values)) {
    try {
      await setField(tx, view, element, view.fields.get(name)!, value);
    } catch (error) {
      if (!(error instanceof StrolchError) || error.code !== 'INVALID_INPUT') throw error;
      const reason = error.reason.startsWith(`${name}: `) ? error.reason : `${name}: ${error.reason}`;
      throw new ValidationError(reason, { field: name });
    }
  }
}

/** Null empties a relation, which is also read as null then. Any other field keeps its value. */
async function setField(
  tx: Transaction,
  view: View,
  element: RootElement,
  field: Field,
  value: unknown,
): Promise<void> {
  if (field.source === 'relation') {
    const { parameter, target } = field;
    const ids = ([value ?? []].flat() as { id: string }[]).map(({ id }) => id);
    const current = element.getParameter(parameter.bagId, parameter.id);
    if (value === null && (!current || current.hidden)) return;
    const kept = new Set(current && !current.hidden ? [current.value].flat() : []);
    await assertTargets(
      tx,
      target,
      ids.filter((id) => !kept.has(id)),
    );
    setParameter(view, element, parameter, parameter.type === 'StringList' ? ids : (ids[0] ?? ''));
  } else if (value === null || field.source === 'keyedBag') return;
  else if (field.source === 'parameter')
    setParameter(view, element, field.parameter, fromWire(field.parameter.type, value));
  else if (field.name === 'name') element.name = value as string;
  else if (field.name === 'date') (element as Order).date = fromWire('Date', value) as Date;
  else if (field.name === 'state') (element as Order).state = parseState(value as string);
}

async function assertTargets(tx: Transaction, target: RelationTarget, ids: readonly string[]): Promise<void> {
  const keys = ids.map((id) => keyOf(target, id));
  const found = await tx.getAll(keys);
  keys.forEach((key, index) => {
    tx.assertHasPrivilege('Get', found[index] ?? key);
    if (!found[index]) throw new ValidationError(`${key.type} ${quote(key.id)} does not exist.`);
  });
}

/** An element that is older than its template gets the parameter as the template declares it. */
function setParameter({ template }: View, element: RootElement, declared: Parameter, value: ParameterValue): void {
  const { bagId, id, type, interpretation, uom } = declared;
  let parameter = element.getParameter(bagId, id);
  if (parameter?.hidden)
    throw new AccessDeniedError(`${id} of ${element.type} ${quote(element.id)} cannot be changed.`);
  const isReference = interpretation.endsWith('-Ref');
  if (
    parameter?.type !== type ||
    (isReference && (parameter.interpretation !== interpretation || parameter.uom !== uom))
  ) {
    if (parameter) element.removeParameter(bagId, id);
    if (!element.hasParameterBag(bagId))
      element.addParameterBag({ ...template.getParameterBag(bagId, true).toInit(), parameters: [] });
    parameter = element.addParameter(bagId, declared.toInit());
  }
  parameter.value = value;
}

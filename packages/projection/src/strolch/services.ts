import type { Transaction } from '@strolch/agent';
import { writeInput } from '@strolch/agent/internal';
import { NotFoundError, quote, ValidationError } from '@strolch/errors';
import { fromTemplate, type RootElement } from '@strolch/model';
import { assertCurrent, defineService, type Service } from '@strolch/service';
import { fill, type Values } from './filling.js';
import { keyOf } from './loader.js';
import type { View } from './views.js';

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
          const faults = await fill(tx, view, element, values);
          tx.assertHasPrivilege('Add', element);
          await writeInput(tx, element, faults, {
            check: () => check?.({ kind: 'create', element, previous: undefined, tx }),
            write: () => tx.add(element),
          });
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
          const faults = await fill(tx, view, element, values);
          tx.assertHasPrivilege('Update', element);
          await writeInput(tx, element, faults, {
            check: () => check?.({ kind: 'update', element, previous, tx }),
            write: () => tx.update(element),
          });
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

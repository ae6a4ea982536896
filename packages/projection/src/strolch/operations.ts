import { ActivitySearch, OrderSearch, ResourceSearch, type Realm, type StrolchAgent } from '@strolch/agent';
import type { ReadTransaction, StrolchSearch } from '@strolch/agent';
import { quote } from '@strolch/errors';
import type { ObjectType, RootElement } from '@strolch/model';
import { ServiceHandler, type Service } from '@strolch/service';
import { eachEntry } from '../batch.js';
import * as t from '../builders.js';
import { createOperation, deleteOperation, readOperation, updateOperation, type Operation } from '../operations.js';
import { Refusal } from '../refusal.js';
import { Failure, WithMeta } from '../results.js';
import type { RecordSelection } from '../selection.js';
import type { Caller, WriteKind } from './exposure.js';
import { Loader } from './loader.js';
import { servicesFor } from './services.js';
import type { View, Views } from './views.js';

/** The value that roles allow under the privilege `Search`. */
const LIST_SEARCH = 'strolch.ProjectionList';
const SEARCHES = { Resource: ResourceSearch, Order: OrderSearch, Activity: ActivitySearch };
const READING = { action: 'strolch.ProjectionRead' };

/** All that can be done with the elements of one view. */
export function operationsFor(
  agent: StrolchAgent,
  realm: Realm,
  views: Views,
  view: View,
): Record<'read' | 'list' | WriteKind, Operation<Caller>> {
  const services = servicesFor(view);
  const unkeyed = t.map(t.string, view.record, { keys: 'forbidden' });

  async function doService<A, R>(caller: Caller, service: Service<A, R>, argument: A): Promise<R> {
    const call = [service as Service<unknown, unknown>, argument, { realm: realm.name }] as const;
    if (caller.doService) return (await caller.doService(...call)) as R;
    return (await agent.getComponent(ServiceHandler).doService(caller.certificate, ...call)).orThrow() as R;
  }

  /** The entries of a map, in the given order. */
  async function load(
    loader: Loader,
    selection: RecordSelection,
    elements: readonly (string | RootElement)[],
  ): Promise<Map<string, never>> {
    const links = elements.map((element) => loader.wish(view, selection, element));
    await loader.finish();
    return new Map(links.map(({ id, record }) => [id, record as never]));
  }

  return {
    read: readOperation({
      output: t.map(t.string, view.record, { keys: 'required' }),
      run: ({ context, selection: { item, keys }, ...call }) =>
        realm.read(context.certificate, (tx) => load(new Loader(tx, views, call), item, keys), READING),
    }),

    list: readOperation({
      name: 'list',
      output: t.withMeta(
        t.withParams(unkeyed, { offset: t.withDefault(t.integer, 0), limit: t.required(t.integer) }),
        t.record({ total: t.integer }),
      ),
      run({ context, selection: { item, params }, ...call }) {
        const { offset, limit } = params;
        if (offset < 0) throw new Refusal(`The parameter offset cannot be negative, as ${offset} is.`);
        if (limit < 1 || limit > call.limits.keys)
          throw new Refusal(`The parameter limit must be from 1 to ${call.limits.keys}, not ${limit}.`);
        const search = Object.assign(new SEARCHES[view.objectType](), {
          name: LIST_SEARCH,
        }) as StrolchSearch<ObjectType>;
        return realm.read(
          context.certificate,
          async (tx) => {
            const visible = search
              .types(view.type)
              .search(tx)
              .filter((element) => tx.hasPrivilege('Get', element));
            const { data, size } = await visible.orderById().toPaging(offset, limit);
            return new WithMeta(await load(new Loader(tx, views, call), item, data), { total: size });
          },
          READING,
        );
      },
    }),

    create: createOperation({
      input: t.list(t.required(views.inputOf(view, 'create'))),
      output: t.list(t.string),
      run: (call) =>
        eachEntry(call, call.input, async (values) => (await doService(call.context, services.create, { values })).id),
    }),

    update: updateOperation({
      input: t.map(t.string, views.inputOf(view, 'update'), { keys: 'required' }),
      output: unkeyed,
      async run(call) {
        const { input, context, selection } = call;
        const results = await eachEntry(call, input, ([id, values]) =>
          doService(context, services.update, { id, values: values ?? {} }),
        );
        const updated = results.filter((result): result is RootElement => !(result instanceof Failure));
        let records = new Map<string, never>();
        try {
          const read = (tx: ReadTransaction): Promise<typeof records> =>
            load(new Loader(tx, views, call, true), selection.item, updated);
          if (updated.length > 0) records = await realm.read(context.certificate, read, READING);
        } catch (error) {
          // The error's own answer could claim that nothing was changed.
          call.report(error);
          const stored = updated.map(({ id }) => quote(id)).join(', ');
          throw new Refusal(`The answer could not be read, but these entries were stored: ${stored}.`, 500);
        }
        return [...input.keys()].map((id, index) => [id, records.get(id) ?? (results[index] as Failure)] as const);
      },
    }),

    delete: deleteOperation({
      target: t.map(t.string, t.record({}), { keys: 'required' }),
      output: t.map(t.string, t.record({}), { keys: 'forbidden' }),
      async run(call) {
        const { keys } = call.target;
        const results = await eachEntry(call, keys, (id) => doService(call.context, services.delete, { id }));
        return keys.map((id, index) => [id, results[index] ?? undefined] as const);
      },
    }),
  };
}

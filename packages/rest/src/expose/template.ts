import type { ReadTransaction, Transaction } from '@strolch/agent';
import { writeInput } from '@strolch/agent/internal';
import { ConfigurationError } from '@strolch/errors';
import type { ElementOf, JsonSchemaOptions, RootElements, TemplateDefinition } from '@strolch/model';
import type { FlatInputOptions, JsonOptions, Order, Resource } from '@strolch/model';
import { assertCurrent } from '@strolch/service';
import type { FastifyInstance } from 'fastify';
import { dataEnvelope, SUCCESS } from '../envelopes.js';
import { takeId, withDateOfNewOrder } from '../flat-input.js';
import { intakeFor } from '../intake.js';
import { ExpandQuery, Expansion } from '../listing/expand.js';
import { VISIBLE } from '../listing/forms.js';
import { listPage, listQuery } from '../listing/list.js';
import { IdParams, NoQuery } from '../queries.js';
import { DataOf, ListOf, SuccessAnswer } from '../schemas.js';
import type { SchemaTypes } from '../types.js';
import { sendExpanded } from '../versions.js';
import { warn } from '../warnings.js';
import { assertAddressable, otherIdOf } from './addresses.js';
import { fill } from './template-input.js';
import { assertDefined, expandable, templateSchema, type Exposed, type Kind } from './template-schemas.js';

export interface TemplateRouteOptions<K extends 'Resource' | 'Order' = 'Resource', T extends string = string> {
  /** Defaults to `Resource`. */
  readonly objectType?: K | undefined;
  /** Which parameters a client may leave out, must fill, or cannot set. */
  readonly input?: Pick<FlatInputOptions, 'optional' | 'nonEmpty' | 'ignoreParameters' | 'ignoreBags'> | undefined;
  /** Called before an element is stored, for the rules that a template cannot state. It refuses by throwing. */
  readonly check?: ((element: RootElements<T>[K], tx: Transaction) => unknown) | undefined;
}

export interface DefinitionRouteOptions<D extends TemplateDefinition> extends Pick<TemplateRouteOptions, 'input'> {
  /** Called before the commit computes values and checks the rules. It refuses by throwing. */
  readonly check?: ((element: ElementOf<D>, tx: Transaction) => unknown) | undefined;
}

interface RouteOptions extends Pick<TemplateRouteOptions<Kind>, 'objectType' | 'input'> {
  readonly check?: ((element: never, tx: Transaction) => unknown) | undefined;
}

const OUTPUT: JsonOptions = { without: ['hidden'] };

/**
 * The elements of a type as flat JSON: `GET` and `POST` at the path, and `GET`, `PUT`, `PATCH` and `DELETE` below it.
 * Each needs its element privilege, such as `UpdateResource`. Hidden parameters are neither shown nor set.
 */
export function exposeTemplate<D extends TemplateDefinition<'Resource' | 'Order'>>(
  server: FastifyInstance,
  path: string,
  definition: D,
  options?: DefinitionRouteOptions<D>,
): void;
export function exposeTemplate<T extends string, K extends 'Resource' | 'Order' = 'Resource'>(
  server: FastifyInstance,
  path: string,
  type: T,
  options?: TemplateRouteOptions<K, T>,
): void;
export function exposeTemplate(
  server: FastifyInstance,
  path: string,
  named: string | TemplateDefinition<Kind>,
  { objectType: kind = 'Resource', input = {}, check }: RouteOptions = {},
): void {
  const app = server.withTypeProvider<SchemaTypes>();
  const exposed =
    typeof named === 'string' ? { objectType: kind, type: named, definition: undefined } : byDefinition(named);
  const { objectType, type } = exposed;
  if (exposed.definition) server.addHook('onReady', () => assertDefined(server.agent, exposed));
  const [tags, onePath] = [[type], `${path.replace(/\/$/, '')}/:id`];
  const schemaOf = (options: JsonSchemaOptions): ReturnType<typeof templateSchema> =>
    templateSchema(server, exposed, options);
  const output = schemaOf({ use: 'answer' });
  const one = { tags, params: IdParams, querystring: NoQuery, response: { 200: DataOf(output) } };

  /** The type is checked first, so that a user without the privilege does not learn which ids exist. */
  const load = async (
    tx: ReadTransaction,
    operation: 'Get' | 'Update' | 'Remove',
    id: string,
  ): Promise<Resource | Order> => {
    tx.assertHasPrivilege(operation, { objectType, type });
    const otherId = otherIdOf(id);
    const meant = otherId === undefined || (await tx.has({ objectType, type, id })) ? id : otherId;
    const element = await tx.getBy(objectType, type, meant, true);
    tx.assertHasPrivilege(operation, element);
    return element;
  };

  const shown = templateSchema(server, exposed, { use: 'answer' }, expandable);
  const listed = { objectType, type, name: 'strolch.TypeSearch', usualOrder: 'name', isInspected: false };
  const listing = { tags, querystring: listQuery(20), response: { 200: ListOf(shown) } };
  app.get(path, { schema: { ...listing, summary: `Searches each ${type}` } }, (request, reply) =>
    request.read((tx) => {
      tx.assertHasPrivilege('Get', { objectType, type });
      return listPage(tx, reply, listed, request.query, VISIBLE);
    }),
  );

  const getting = { ...one, querystring: ExpandQuery, response: { 200: DataOf(shown) } };
  app.get(onePath, { schema: { ...getting, summary: `One ${type}` } }, async (request, reply) => {
    const [{ id }, { expand }] = [request.params, request.query];
    if (expand === undefined) return reply.element(await request.read((tx) => load(tx, 'Get', id)), OUTPUT);
    const [json] = await request.read(async (tx) => {
      const element = await load(tx, 'Get', id);
      return new Expansion(tx, element, expand).toJson([element], VISIBLE);
    });
    return sendExpanded(reply, dataEnvelope(json));
  });

  app.post(
    path,
    {
      schema: {
        summary: `Adds one ${type}`,
        tags,
        querystring: NoQuery,
        documentedBody: schemaOf({ ...input, use: 'create' }),
        response: one.response,
      },
    },
    async (request, reply) => {
      const [added, warnings] = await request.transaction(async (tx) => {
        tx.assertHasPrivilege('Add', { objectType, type });
        const element = await tx.getTemplate(objectType, type, true);
        const intake = await intakeFor(tx, element, 'create', input);
        const warnings = await fill(tx, element, withDateOfNewOrder(tx, element, request.body), intake);
        if ((request.body as { id?: unknown }).id !== null) takeId(element, request.body, intake.faults);
        await writeInput(tx, element, intake.faults, {
          check: () => check?.(element as never, tx),
          write() {
            assertAddressable(request, element.id);
            tx.assertHasPrivilege('Add', element);
            tx.add(element);
          },
        });
        return [element, warnings] as const;
      });
      warn(reply, warnings);
      return reply.written(added, OUTPUT);
    },
  );

  for (const [method, summary, options] of [
    ['PUT', `Replaces the values of one ${type}`, input],
    ['PATCH', `Changes some values of one ${type}`, { ...input, optional: true }],
  ] as const) {
    app.route({
      method,
      url: onePath,
      schema: { ...one, summary, documentedBody: schemaOf({ ...options, use: 'update' }) },
      async handler(request, reply) {
        const [changed, warnings] = await request.transaction(async (tx) => {
          const element = await load(tx, 'Update', request.params.id);
          assertCurrent(element, request.precondition);
          const intake = await intakeFor(tx, element, 'update', { ...options, sameId: true });
          const warnings = await fill(tx, element, request.body, intake);
          await writeInput(tx, element, intake.faults, {
            check: () => check?.(element as never, tx),
            write() {
              // A policy may depend on the values, so it must also allow what the element has become.
              tx.assertHasPrivilege('Update', element);
              tx.update(element);
            },
          });
          return [element, warnings] as const;
        });
        warn(reply, warnings);
        return reply.written(changed, OUTPUT);
      },
    });
  }

  app.delete(
    onePath,
    { schema: { ...one, summary: `Removes one ${type}`, response: { 200: SuccessAnswer } } },
    async (request) => {
      await request.transaction(async (tx) => {
        const element = await load(tx, 'Remove', request.params.id);
        assertCurrent(element, request.precondition);
        tx.remove(element);
      });
      return SUCCESS;
    },
  );
}

function byDefinition(definition: TemplateDefinition): Exposed {
  const { objectType, type } = definition;
  if (objectType === 'Activity')
    throw new ConfigurationError(`${type} is an Activity. exposeTemplate serves Resources and Orders.`);
  return { objectType, type, definition: definition as TemplateDefinition<Kind> };
}

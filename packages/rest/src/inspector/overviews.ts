import type { ReadTransaction, Realm } from '@strolch/agent';
import { RealmHandler } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import { OBJECT_TYPES, toFullJson, type JsonObject, type ObjectType, type RootElement } from '@strolch/model';
import { Type } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { enterRealm } from '../access.js';
import { dataEnvelope } from '../envelopes.js';
import { FULL, type Form } from '../listing/forms.js';
import { listPage, listQuery } from '../listing/list.js';
import { DataOf, ExpandedElement, Flag, ListOf, OneOf, Texts } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { admit, KindParams, RealmParams, TAGS, TypeParams } from './address.js';
import { countOf, inspected, typeIn } from './searches.js';

const objectType = OneOf(OBJECT_TYPES);
const count = Type.Integer({ minimum: 0 });
const listOf = (fields: Parameters<typeof Type.Object>[0]): ReturnType<typeof Type.Array> =>
  Type.Array(Type.Object(fields));

const OVERVIEW: Form = { toJson: rowOf, spotsIn: () => [] };

/** From the realms down to a page of one type. */
export const overviewRoutes: StrolchRoutes = async (app) => {
  const features = { versioning: Flag, audit: Flag, observers: Flag, shared: Flag };
  app.get(
    '/realms',
    {
      schema: {
        summary: "The caller's realms and what they keep",
        tags: TAGS,
        response: { 200: DataOf(listOf({ name: Type.String(), mode: Type.String(), ...features })) },
      },
    },
    async (request) =>
      dataEnvelope(
        realmsOf(request).map(({ settings: { name, mode, versioning, audit, observers }, isShared: shared }) => {
          return { name, mode, versioning, audit, observers, shared };
        }),
      ),
  );

  app.get(
    '/inspector',
    {
      schema: {
        summary: "The size of each of the caller's realms",
        tags: TAGS,
        response: { 200: Type.Object({ realms: listOf({ name: Type.String(), size: count }) }) },
      },
    },
    async (request) => {
      const sizes = realmsOf(request).map(async (realm) => ({
        name: realm.name,
        size: await realm.read(request.certificate, (tx) => countOf(tx, OBJECT_TYPES)),
      }));
      return { realms: await Promise.all(sizes) };
    },
  );

  app.get(
    '/inspector/:realm',
    {
      schema: {
        summary: 'The types of each kind',
        tags: TAGS,
        params: RealmParams,
        response: { 200: Type.Object({ elementMaps: listOf({ objectType, nrOfElements: count, types: Texts }) }) },
      },
    },
    async (request) => {
      request.certificate.assertAllowed('Inspector', 'getRealmOverview');
      const realm = await enterRealm(request, request.params.realm);
      return realm.read(request.certificate, async (tx) => {
        const overviews = await Promise.all(OBJECT_TYPES.map((kind) => overviewOf(tx, kind)));
        return {
          elementMaps: overviews.map(({ objectType, size, types }) => {
            return { objectType, nrOfElements: size, types: types.map(({ type }) => type) };
          }),
        };
      });
    },
  );

  app.get(
    '/inspector/:realm/:kind',
    {
      schema: {
        summary: 'How many elements each type has',
        tags: TAGS,
        params: KindParams,
        response: {
          200: Type.Object({ objectType, size: count, types: listOf({ type: Type.String(), size: count }) }),
        },
      },
    },
    async (request) => {
      const { realm, objectType } = await admit(request, (_, kinds) => `get${kinds}Overview`);
      return realm.read(request.certificate, (tx) => overviewOf(tx, objectType));
    },
  );

  app.get(
    '/inspector/:realm/:kind/:type',
    {
      schema: {
        summary: 'Searches the elements of a type, or with * of all',
        tags: TAGS,
        params: TypeParams,
        querystring: Type.Object({ ...listQuery(50).properties, overview: Flag }),
        response: { 200: ListOf(ExpandedElement) },
      },
    },
    async (request, reply) => {
      const { realm, objectType } = await admit(request, (_, kinds) => `query${kinds}ByType`);
      const { orderBy, descending, overview, expand } = request.query;
      if (overview && expand !== undefined)
        throw new ValidationError('expand: An overview shows no relations.', { field: 'expand' });
      const type = typeIn(request.params.type);
      const page = await realm.read(request.certificate, (tx) =>
        listPage(tx, reply, inspected(tx, objectType, type), request.query, overview ? OVERVIEW : FULL),
      );
      return { ...page, sortBy: orderBy, descending };
    },
  );
};

function realmsOf({ server, certificate }: FastifyRequest): Realm[] {
  certificate.assertAllowed('Inspector', 'getAgentOverview');
  return (server.agent.findComponent(RealmHandler)?.realms ?? []).filter((realm) => realm.admits(certificate));
}

async function overviewOf(
  tx: ReadTransaction,
  objectType: ObjectType,
): Promise<{ objectType: ObjectType; size: number; types: { type: string; size: number }[] }> {
  const types = [...(await tx.getTypes(objectType))].map(([type, size]) => ({ type, size }));
  return { objectType, size: types.reduce((sum, { size }) => sum + size, 0), types };
}

function rowOf(element: RootElement): JsonObject {
  const { objectType, id, name, type, locator } = element;
  const row = { objectType, id, name, type, locator };
  if (element.objectType === 'Resource') return row;
  const state = element.state.toUpperCase();
  return element.objectType === 'Order'
    ? { ...row, state, date: toFullJson(element).date }
    : { ...row, state, timeOrdering: element.timeOrdering.toUpperCase() };
}

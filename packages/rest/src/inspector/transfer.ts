import type { ReadTransaction, Realm } from '@strolch/agent';
import type { WarningListener } from '@strolch/errors';
import { OBJECT_TYPES, writeModelXml, type RootElement } from '@strolch/model';
import { importModelService, ServiceHandler, Type } from '@strolch/service';
import { selectElements } from '@strolch/service/internal';
import type { FastifyReply } from 'fastify';
import { componentFor, enterRealm } from '../access.js';
import { asAttachment, openBody } from '../download.js';
import { HttpError } from '../errors.js';
import { matchesOf, MatchQuery } from '../listing/matches.js';
import { settingsOf } from '../restful-handler.js';
import { Flag } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { warn } from '../warnings.js';
import { admit, KindParams, RealmParams, TAGS, TypeParams } from './address.js';
import { countOf, inspected, typeIn } from './searches.js';
import { XML, XmlBody } from './xml-body.js';

/** The number of elements in an export, from which a client can show its progress. */
const COUNT_HEADER = 'strolch-count';

const ModelDocument = { description: 'A StrolchModel', content: { [XML]: { schema: Type.String() } } };

const ImportQuery = Type.Object({
  ...{ addResources: Flag, addOrders: Flag, addActivities: Flag },
  ...{ updateResources: Flag, updateOrders: Flag, updateActivities: Flag, failOnUpdate: Flag },
});

const place = Type.Optional(Type.Integer());
const ImportAnswer = Type.Object({
  msg: Type.String(),
  ...{ added: Type.Integer(), updated: Type.Integer(), skipped: Type.Integer() },
  warnings: Type.Array(Type.Object({ message: Type.String(), line: place, column: place })),
});

/** Model XML into and out of a realm. */
export const transferRoutes: StrolchRoutes = async (app) => {
  const exporting = { tags: TAGS, response: { 200: ModelDocument } };

  app.get(
    '/inspector/:realm/xml',
    { schema: { ...exporting, summary: 'Exports a realm', params: RealmParams } },
    async (request, reply) => {
      request.certificate.assertAllowed('Inspector', 'exportRealmToXml');
      const realm = await enterRealm(request, request.params.realm);
      return sendModel(reply, realm, [], async (tx) => [await countOf(tx, OBJECT_TYPES), selectElements(tx)]);
    },
  );

  app.get(
    '/inspector/:realm/:kind/xml',
    { schema: { ...exporting, summary: 'Exports the elements of a kind', params: KindParams } },
    async (request, reply) => {
      const { realm, objectType } = await admit(request, (_, kinds) => `export${kinds}ToXml`);
      return sendModel(reply, realm, [request.params.kind], async (tx) => [
        await tx.getCount(objectType),
        selectElements(tx, { [objectType]: true }),
      ]);
    },
  );

  app.get(
    '/inspector/:realm/:kind/:type/xml',
    {
      schema: {
        ...exporting,
        summary: 'Exports the elements of a type that match',
        params: TypeParams,
        querystring: MatchQuery,
      },
    },
    async (request, reply) => {
      const { realm, objectType } = await admit(request, (_, kinds) => `export${kinds}OfTypeToXml`);
      const type = typeIn(request.params.type);
      return sendModel(reply, realm, [request.params.kind, type ?? []].flat(), async (tx) => {
        const matches = matchesOf(tx, inspected(tx, objectType, type), request.query);
        return [await matches.count(), matches];
      });
    },
  );

  app.post(
    '/inspector/:realm/import',
    {
      schema: {
        summary: 'Imports a model, all or nothing',
        tags: TAGS,
        params: RealmParams,
        querystring: ImportQuery,
        documentedBody: ModelDocument,
        response: { 200: ImportAnswer },
      },
    },
    async (request) => {
      request.certificate.assertAllowed('Inspector', 'importAsXml');
      const { body, query } = request;
      const realm = await enterRealm(request, request.params.realm);
      if (!(body instanceof XmlBody)) throw new HttpError(415, `Send the model as ${XML}.`);
      componentFor(request, ServiceHandler);
      const argument = {
        xml: body.read(settingsOf(app.agent).importLimit),
        add: { Resource: query.addResources, Order: query.addOrders, Activity: query.addActivities },
        update: { Resource: query.updateResources, Order: query.updateOrders, Activity: query.updateActivities },
        failOnUpdate: query.failOnUpdate,
      };
      const { added, updated, skipped, warnings } = await request.doService(importModelService, argument, {
        realm: realm.name,
      });
      return {
        msg: `${added} added, ${updated} updated, ${skipped} skipped.`,
        ...{ added, updated, skipped },
        warnings: warnings.map(({ message, position }) => ({ message, ...position })),
      };
    },
  );
};

/** The headers leave with the first piece, so they have only its losses. The log has the sum. */
async function* writeTellingLosses(reply: FastifyReply, elements: AsyncIterable<RootElement>): AsyncGenerator<string> {
  let early: string[] | undefined = [];
  let count = 0;
  const onWarning: WarningListener = ({ message }) => {
    count++;
    early?.push(message);
  };
  for await (const piece of writeModelXml(elements, { onWarning })) {
    if (early) warn(reply, early);
    early = undefined;
    yield piece;
  }
  if (count === 0) return;
  reply.server.agent.logger.warn(
    `Java Strolch misreads ${count} of the values that ${reply.request.certificate.username} has exported. ` +
      'Comments in the XML name all.',
  );
}

/** Streams from one snapshot. */
async function sendModel(
  reply: FastifyReply,
  realm: Realm,
  nameParts: readonly string[],
  select: (tx: ReadTransaction) => Promise<[count: number, elements: AsyncIterable<RootElement>]>,
): Promise<FastifyReply> {
  const body = await openBody(reply, (send) => {
    const write = async (tx: ReadTransaction): Promise<void> => {
      const [count, elements] = await select(tx);
      void reply.header(COUNT_HEADER, count);
      await send(writeTellingLosses(reply, elements));
    };
    return realm.read(reply.request.certificate, write, { action: 'export' });
  });
  return asAttachment(reply, `${[realm.name, ...nameParts].join('-')}.xml`)
    .type(`${XML}; charset=utf-8`)
    .send(body);
}

import { pageOf, type Audit } from '@strolch/agent';
import { schemaIn, toPage } from '@strolch/agent/internal';
import { NotFoundError } from '@strolch/errors';
import { OBJECT_TYPES, toJsonSchema, toLocator } from '@strolch/model';
import { assertCurrent, Type, updateElementsService, addElementsService } from '@strolch/service';
import { enterRealm } from '../access.js';
import { pageEnvelope } from '../envelopes.js';
import { FULL } from '../listing/forms.js';
import { pagedQuery, PeriodQuery, periodOf, RealmQuery } from '../queries.js';
import { fieldsOf, FullElement, OneOf, OptionalText, PageOf, Texts } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { admitTo, ElementParams, TAGS } from './address.js';
import { changeAs } from './changes.js';
import { ElementDocument, FormQuery, sendWritten } from './representation.js';

const ELEMENT_PATH = '/inspector/:realm/:kind/:type/:id';
const accessType = OneOf<Audit['accessType']>(['READ', 'CREATE', 'UPDATE', 'DELETE', 'EXECUTE']);
const AUDIT_FILTERS = ['username', 'elementType', 'elementSubType', 'elementAccessed', 'action'] as const;

/** What there is to know of an element beside its content: its versions, its schema, and who did what. */
export const historyRoutes: StrolchRoutes = async (app) => {
  const { offset, limit } = pagedQuery(50);

  app.get(
    `${ELEMENT_PATH}/versions`,
    {
      schema: {
        summary: "An element's versions and removals, newest first",
        tags: TAGS,
        params: ElementParams,
        querystring: Type.Object({ offset, limit }),
        response: { 200: PageOf(FullElement) },
      },
    },
    async (request) => {
      const { realm, key } = await admitTo(request, (kind) => `get${kind}AsJson`);
      const versions = await realm.read(request.certificate, (tx) => tx.getVersions(key));
      if (versions.length === 0)
        throw new NotFoundError(`${toLocator(key.objectType, key.type, key.id)} does not exist.`);
      const page = pageOf(versions.toReversed(), request.query.offset, request.query.limit, versions.length);
      return pageEnvelope({ ...page, data: page.data.map(FULL.toJson) });
    },
  );

  app.post(
    `${ELEMENT_PATH}/versions/:version/revert`,
    {
      schema: {
        summary: 'Stores an earlier version as a new one, unless If-Match is stale',
        tags: TAGS,
        params: Type.Object({ ...ElementParams.properties, version: Type.Integer({ minimum: 0 }) }),
        querystring: FormQuery,
        response: { 200: ElementDocument },
      },
    },
    async (request, reply) => {
      const { realm, key } = await admitTo(request, (kind) => `update${kind}AsJson`);
      const exists = await realm.read(request.certificate, (tx) => tx.has(key));
      // To bring an element back is to add it.
      if (!exists) request.certificate.assertAllowed('Inspector', `add${key.objectType}AsJson`);
      const restored = await changeAs(
        exists ? updateElementsService : addElementsService,
        request,
        realm,
        [key],
        async (tx) => {
          const element = (await tx.getVersions(key)).at(-1);
          if (element) assertCurrent(element, request.precondition);
          return tx.revertToVersion(key, request.params.version);
        },
      );
      return sendWritten(reply, restored);
    },
  );

  app.get(
    `${ELEMENT_PATH}/schema`,
    {
      schema: {
        summary: 'The JSON Schema of the flat form of a template or an element',
        tags: TAGS,
        params: ElementParams,
        response: { 200: Type.Object({ title: Type.String(), properties: Type.Object({}), required: Texts }) },
      },
    },
    async (request) => {
      const { realm, key } = await admitTo(request, (kind) => `get${kind}AsJson`);
      const source = await realm.read(request.certificate, async (tx) => {
        const element = await tx.getBy(key.objectType, key.type, key.id, true);
        return (await schemaIn(tx, key))?.template ?? element;
      });
      return toJsonSchema(source, { distinctKeys: true });
    },
  );

  app.get(
    '/audits',
    {
      schema: {
        summary: 'The audit trail, newest first',
        tags: TAGS,
        querystring: Type.Object({
          ...RealmQuery.properties,
          ...fieldsOf(AUDIT_FILTERS, Type.Optional(Type.String({ pattern: '^[^\\u0000]*$' }))),
          accessType: Type.Optional(accessType),
          ...PeriodQuery.properties,
          offset: Type.Integer({ default: 0, minimum: 0, maximum: 2 ** 31 }),
          limit: Type.Integer({ default: 50, minimum: 1, maximum: 10_000 }),
        }),
        response: {
          200: PageOf(
            Type.Object({
              ...fieldsOf(['id', 'date', ...AUDIT_FILTERS], Type.String()),
              ...fieldsOf(['firstname', 'lastname'], OptionalText),
              accessType,
            }),
          ),
        },
      },
    },
    async (request) => {
      request.certificate.assertAllowed('Inspector', 'getAudits');
      const { query } = request;
      const realm = await enterRealm(request, query.realm);
      const filters = Object.fromEntries([...AUDIT_FILTERS, 'accessType' as const].map((key) => [key, query[key]]));
      const { audits, size } = await realm.read(request.certificate, (tx) =>
        tx.getAudits({ ...filters, ...periodOf(query), offset: query.offset, limit: query.limit }),
      );
      return pageEnvelope(toPage(audits, query.offset, query.limit, size));
    },
  );

  app.get(
    '/audits/types',
    {
      schema: {
        summary: 'The kinds of element that have audits',
        tags: TAGS,
        querystring: RealmQuery,
        response: { 200: Texts },
      },
    },
    async (request) => {
      const realm = await enterRealm(request, request.query.realm);
      return realm.read(request.certificate, async (tx) => {
        const pages = await Promise.all(OBJECT_TYPES.map((elementType) => tx.getAudits({ elementType, limit: 1 })));
        return OBJECT_TYPES.filter((_, index) => pages[index]!.size > 0);
      });
    },
  );
};

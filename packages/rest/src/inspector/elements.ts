import type { ReadTransaction } from '@strolch/agent';
import { writeInput } from '@strolch/agent/internal';
import { ValidationError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import {
  addElementsService,
  assertCurrent,
  removeElementsService,
  Type,
  updateElementsService,
  type Static,
} from '@strolch/service';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { SUCCESS } from '../envelopes.js';
import { takeId, withDateOfNewOrder } from '../flat-input.js';
import { intakeFor } from '../intake.js';
import { ExpandQuery, Expansion } from '../listing/expand.js';
import { SuccessAnswer } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { sendExpanded } from '../versions.js';
import { warn } from '../warnings.js';
import { admit, admitTo, decodeLabel, ElementParams, KindParams, TAGS, TypeParams } from './address.js';
import { changeAs } from './changes.js';
import { assertNotFlat, ElementDocument, elementInBody, fillFlat, formatOfBody, FormQuery } from './representation.js';
import { ExpandedDocument, formAskedBy, sendElementAsAsked, sendWritten } from './representation.js';
import { wantsXml } from './xml-body.js';

const ReadQuery = Type.Object({ ...FormQuery.properties, ...ExpandQuery.properties });

type Request<Params> = FastifyRequest<{ Params: Params; Querystring: Static<typeof ReadQuery> }>;
type ElementRequest = Request<Static<typeof ElementParams>>;

const TYPE_PATH = '/inspector/:realm/:kind/:type';

/** Reads, adds, replaces and removes elements. */
export const elementRoutes: StrolchRoutes = async (app) => {
  const reading = { tags: TAGS, querystring: ReadQuery, response: { 200: ExpandedDocument } };
  const writing = {
    tags: TAGS,
    querystring: FormQuery,
    documentedBody: ElementDocument,
    response: { 200: ElementDocument },
  };
  const removing = { tags: TAGS, response: { 200: SuccessAnswer } };

  for (const [method, schema, handler] of [
    ['GET', { ...reading, summary: 'An element' }, get],
    ['PUT', { ...writing, summary: 'Replaces an element, unless If-Match or its version is stale' }, update],
    ['DELETE', { ...removing, summary: 'Removes an element, unless If-Match is stale' }, remove],
  ] as const) {
    const run = (request: FastifyRequest, reply: FastifyReply): Promise<unknown> =>
      handler(request as ElementRequest, reply);
    app.route({ method, url: `${TYPE_PATH}/:id`, schema: { ...schema, params: ElementParams }, handler: run });
    // Strolch's own inspector does not escape the slashes in an id.
    app.route({
      method,
      url: `${TYPE_PATH}/*`,
      schema: { ...schema, params: TypeParams, hide: true },
      handler(request, reply) {
        const params = request.params as Record<string, string | undefined>;
        params.id = params['*'];
        return run(request, reply);
      },
    });
  }

  app.post(
    '/inspector/:realm/:kind',
    { schema: { ...writing, summary: 'Adds an element', params: KindParams } },
    (request, reply) => add(request, reply, undefined),
  );

  app.post(
    TYPE_PATH,
    { schema: { ...writing, summary: 'Adds an element; with flat, from its template', params: TypeParams } },
    async (request, reply) => add(request, reply, decodeLabel(request.params.type, 'type')),
  );

  const ids = Type.Array(Type.String(), { description: 'Separated by commas. Encode an id that has one.' });
  app.delete(
    TYPE_PATH,
    {
      schema: {
        ...removing,
        summary: 'Removes several elements, all or none',
        params: TypeParams,
        querystring: Type.Object({ ids }),
      },
    },
    async (request) => {
      const { realm, objectType } = await admit(request, (_, kinds) => `remove${kinds}ByType`);
      const type = decodeLabel(request.params.type, 'type');
      const given = request.query.ids.flatMap((list) => list.split(',')).filter((id) => id.trim() !== '');
      if (given.length === 0) throw new ValidationError('ids: Name at least one.', { field: 'ids' });
      const keys = [...new Set(given.map((id) => decodeLabel(id.trim(), 'ids')))].map((id) => {
        return { objectType, type, id };
      });
      await changeAs(removeElementsService, request, realm, keys, (tx) => keys.forEach((key) => tx.remove(key)));
      return SUCCESS;
    },
  );
};

async function get(request: ElementRequest, reply: FastifyReply): Promise<unknown> {
  const { realm, key } = await admitTo(request, (kind) => `get${kind}As${wantsXml(request) ? 'Xml' : 'Json'}`);
  const load = (tx: ReadTransaction): Promise<RootElement> => tx.getBy(key.objectType, key.type, key.id, true);
  const { expand } = request.query;
  if (expand === undefined) return sendElementAsAsked(reply, await realm.read(request.certificate, load));
  if (wantsXml(request))
    throw new ValidationError('expand: XML has no place for it. Ask for JSON.', { field: 'expand' });
  const [json] = await realm.read(request.certificate, async (tx) =>
    new Expansion(tx, key, expand).toJson([await load(tx)], formAskedBy(request)),
  );
  return sendExpanded(reply, json);
}

async function update(request: ElementRequest, reply: FastifyReply): Promise<unknown> {
  const format = formatOfBody(request);
  const { realm, key } = await admitTo(request, (kind) => `update${kind}As${format}`);
  const sent = request.query.flat && format === 'Json' ? undefined : await elementInBody(reply, realm, key);
  const { version = sent?.version?.version, ...headers } = request.precondition ?? {};
  const [stored, warnings] = await changeAs(updateElementsService, request, realm, [key], async (tx) => {
    const current = await tx.getBy(key.objectType, key.type, key.id, true);
    assertCurrent(current, { ...headers, version });
    if (sent) assertNotFlat(request.body, current);
    const element = sent?.getClone() ?? current;
    const intake = sent ? undefined : await intakeFor(tx, element, 'update', { sameId: true });
    const warnings = intake ? fillFlat(element, request.body, intake) : [];
    await writeInput(tx, element, intake?.faults, { write: () => tx.update(element) });
    return [element, warnings] as const;
  });
  warn(reply, warnings);
  return sendWritten(reply, stored);
}

async function remove(request: ElementRequest): Promise<unknown> {
  const { realm, key } = await admitTo(request, (kind) => `remove${kind}`);
  await changeAs(removeElementsService, request, realm, [key], async (tx) => {
    assertCurrent(await tx.getBy(key.objectType, key.type, key.id, true), request.precondition);
    tx.remove(key);
  });
  return SUCCESS;
}

async function add(
  request: Request<Static<typeof KindParams>>,
  reply: FastifyReply,
  type: string | undefined,
): Promise<unknown> {
  const format = formatOfBody(request);
  const typedJson = type !== undefined && format === 'Json';
  const { realm, objectType } = await admit(request, (kind) => `add${kind}As${format}${typedJson ? 'Flat' : ''}`);
  const sent = typedJson && request.query.flat ? undefined : await elementInBody(reply, realm, { objectType, type });
  const keys = [sent ?? { objectType, type: type!, id: '' }];
  const [stored, warnings] = await changeAs(addElementsService, request, realm, keys, async (tx) => {
    const element = sent?.getClone() ?? (await tx.getTemplate(objectType, type!, true));
    const intake = sent ? undefined : await intakeFor(tx, element, 'create', {});
    const warnings = intake ? fillFlat(element, withDateOfNewOrder(tx, element, request.body), intake) : [];
    if (intake) takeId(element, request.body, intake.faults);
    await writeInput(tx, element, intake?.faults, { write: () => tx.add(element) });
    return [element, warnings] as const;
  });
  warn(reply, warnings);
  return sendWritten(reply, stored);
}

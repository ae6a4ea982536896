import { quote, ValidationError } from '@strolch/errors';
import { fillFromFlatJson, fromFullJson, streamModelXml, toFlatJson, toFullJson, toXml } from '@strolch/model';
import type { ElementKey, RootElement } from '@strolch/model';
import { Type } from '@strolch/service';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { settingsOf } from '../restful-handler.js';
import { Flag, FullElement, OneOf } from '../schemas.js';
import { sendVersioned } from '../versions.js';
import { wantsXml, XML, XmlBody } from './xml-body.js';

export const FormQuery = Type.Object({
  flat: Flag,
  format: Type.Optional(OneOf(['json', 'xml'], { description: 'Overrides Accept' })),
});

/** For OpenAPI. */
export const ElementDocument = {
  description: 'The element: full JSON, flat JSON or XML',
  content: { 'application/json': { schema: FullElement }, [XML]: { schema: Type.String() } },
};

export function formatOfBody(request: FastifyRequest): 'Xml' | 'Json' {
  return request.body instanceof XmlBody ? 'Xml' : 'Json';
}

export function sendElementAsAsked(reply: FastifyReply, element: RootElement): FastifyReply {
  const { request } = reply;
  const toJson = (request.query as { flat?: boolean }).flat ? toFlatJson : toFullJson;
  return sendVersioned(reply.header('vary', 'Accept'), element, () => {
    if (!wantsXml(request)) return toJson(element, { withLocator: true });
    void reply.type(`${XML}; charset=utf-8`);
    return toXml(element);
  });
}

/** The element in a body of full JSON or XML, which must be what the path says. */
export async function elementInBody(request: FastifyRequest, path: Partial<ElementKey>): Promise<RootElement> {
  const { body } = request;
  const limit = settingsOf(request.server.agent).bodyLimit;
  const element = body instanceof XmlBody ? await onlyElement(body.read(limit)) : fromFullJson(body);
  for (const field of ['objectType', 'type', 'id'] as const) {
    if (path[field] === undefined || path[field] === element[field]) continue;
    const reason = `${field}: The path says ${quote(path[field])}, but the body ${quote(element[field])}.`;
    throw new ValidationError(reason, { field });
  }
  return element;
}

export function fillFlat(element: RootElement, body: unknown, sameId: boolean): RootElement {
  if (element.objectType !== 'Activity') return fillFromFlatJson(element, body, { sameId });
  throw new ValidationError('flat: An Activity cannot be written as flat JSON. Send full JSON.', { field: 'flat' });
}

async function onlyElement(xml: AsyncIterable<string | Uint8Array>): Promise<RootElement> {
  const elements: RootElement[] = [];
  for await (const batch of streamModelXml(xml)) elements.push(...batch.map(({ element }) => element));
  if (elements.length === 1) return elements[0]!;
  throw new ValidationError(`body: It must hold one element, not ${elements.length}.`, { field: 'body' });
}

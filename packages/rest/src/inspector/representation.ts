import type { Realm } from '@strolch/agent';
import { quote, ValidationError, type WarningListener } from '@strolch/errors';
import { fromFullJson, streamModelXml, toFlatJson, toModelXml, toXml } from '@strolch/model';
import type { ElementKey, RootElement } from '@strolch/model';
import { Type } from '@strolch/service';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { mayReadBack } from '../access.js';
import { keyJson } from '../envelopes.js';
import { fillFromBody, warningOfLeftovers } from '../flat-input.js';
import type { Intake } from '../intake.js';
import { flatForm, FULL, type Form } from '../listing/forms.js';
import { settingsOf } from '../restful-handler.js';
import { ExpandedElement, Flag, FullElement, OneOf } from '../schemas.js';
import { sendVersioned } from '../versions.js';
import { unknownName, warn } from '../warnings.js';
import { withTraits } from './traits.js';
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

export const ExpandedDocument = {
  ...ElementDocument,
  content: { ...ElementDocument.content, 'application/json': { schema: ExpandedElement } },
};

const FLAT = flatForm({ withLocator: true });
const FULL_KEYS = [...Object.keys((FullElement as { properties: object }).properties), 'start', 'end'];

export function formatOfBody(request: FastifyRequest): 'Xml' | 'Json' {
  return request.body instanceof XmlBody ? 'Xml' : 'Json';
}

export function formAskedBy({ query }: FastifyRequest): Form {
  return (query as { flat?: boolean }).flat ? FLAT : FULL;
}

export function sendElementAsAsked(reply: FastifyReply, element: RootElement): FastifyReply {
  const { request } = reply;
  return sendVersioned(reply.header('vary', 'Accept'), element, () => {
    if (!wantsXml(request)) return formAskedBy(request).toJson(element);
    void reply.type(`${XML}; charset=utf-8`);
    const losses: string[] = [];
    toModelXml([element], { onWarning: ({ message }) => void losses.push(message) });
    warn(reply, losses);
    return toXml(element);
  });
}

/** As `sendElementAsAsked`, but only its key and version if the caller could not fetch it. */
export function sendWritten(reply: FastifyReply, element: RootElement): FastifyReply {
  const operations = ['Json', 'Xml'].map((format) => `get${element.objectType}As${format}`);
  if (mayReadBack(reply.request, element, operations)) return sendElementAsAsked(reply, element);
  return sendVersioned(reply, element, () => keyJson(element));
}

/** The element in a body of full JSON or XML, which must be what the path says. */
export async function elementInBody(
  reply: FastifyReply,
  realm: Realm,
  path: Partial<ElementKey>,
): Promise<RootElement> {
  const { request } = reply;
  const { body } = request;
  const limit = settingsOf(request.server.agent).bodyLimit;
  const warnings: string[] = [];
  const onWarning: WarningListener = ({ message }) => void warnings.push(message);
  const element =
    body instanceof XmlBody
      ? await onlyElement(body.read(limit), onWarning)
      : fromFullJson(await withTraits(body, realm, request.certificate));
  warn(reply, [...warnings, ...unknownKeysOf(body).map((key, index) => unknownName('field', key, FULL_KEYS, index))]);
  for (const field of ['objectType', 'type', 'id'] as const) {
    if (path[field] === undefined || path[field] === element[field]) continue;
    const reason = `${field}: The path says ${quote(path[field])}, but the body ${quote(element[field])}.`;
    throw new ValidationError(reason, { field });
  }
  return element;
}

/** A flat body that is read as a full one has no bags, and so would wipe out the values that it was meant to set. */
export function assertNotFlat(body: unknown, stored: RootElement): void {
  const keys = unknownKeysOf(body);
  if (keys.length === 0 || 'parameterBags' in (body as object)) return;
  const flat = toFlatJson(stored, { distinctKeys: true, activityDepth: 0 });
  const key = keys.find((candidate) => Object.hasOwn(flat, candidate));
  if (key === undefined) return;
  throw new ValidationError(`flat: The body has ${quote(key)} as flat JSON does. Add ?flat=true to the URL.`, {
    field: 'flat',
  });
}

/** Gives the warnings. What cannot be set in an activity is refused instead. */
export function fillFlat(element: RootElement, body: unknown, { options, faults }: Intake): string[] {
  const warnings: string[] = [];
  const isWhole = (body as { objectType?: unknown } | undefined)?.objectType;
  if (element.objectType !== 'Activity') fillFromBody(element, body, options, warningOfLeftovers(warnings), faults);
  else if (isWhole || (faults && element.elements.length === 0))
    fillFromBody(element, body, options, undefined, faults);
  else
    throw new ValidationError('flat: Send an Activity whole, with its objectType, as it is read.', { field: 'flat' });
  return warnings;
}

function unknownKeysOf(body: unknown): string[] {
  return body instanceof XmlBody ? [] : Object.keys(body as object).filter((key) => !FULL_KEYS.includes(key));
}

async function onlyElement(xml: AsyncIterable<string | Uint8Array>, onWarning: WarningListener): Promise<RootElement> {
  const elements: RootElement[] = [];
  for await (const batch of streamModelXml(xml, { onWarning })) elements.push(...batch.map(({ element }) => element));
  if (elements.length === 1) return elements[0]!;
  throw new ValidationError(`body: It must hold one element, not ${elements.length}.`, { field: 'body' });
}

import type { Realm } from '@strolch/agent';
import { schemaIn } from '@strolch/agent/internal';
import { OBJECT_TYPES, type JsonObject, type ParameterBag } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';

/**
 * Full JSON of a type with rules, with the `optional` and `scale` that a client has dropped, since its values could not
 * be read without them. The commit restores the rest. What is malformed stays so, for the reader to refuse.
 */
export async function withTraits(body: unknown, realm: Realm, certificate: Certificate): Promise<unknown> {
  if (!isObject(body)) return body;
  const [objectType, type] = [OBJECT_TYPES.find((kind) => kind === body.objectType), body.type];
  if (!objectType || typeof type !== 'string') return body;
  const schema = await realm.read(certificate, (tx) => schemaIn(tx, { objectType, type }));
  if (!schema) return body;

  const declared = schema.template.parameterBags;
  const parameterBags = mapObjects(body.parameterBags, (bag) => {
    const origin = declared.find(({ id, holds }) => id === bag.id || (holds === 'Rows' && id === bag.type));
    return { ...bag, parameters: mapObjects(bag.parameters, (parameter) => restored(parameter, origin)) };
  });
  return { ...body, parameterBags };
}

function restored(parameter: JsonObject, origin: ParameterBag | undefined): JsonObject {
  const { id, type, value } = parameter;
  const optional = (typeof id === 'string' ? origin?.getParameter(id)?.optional : undefined) ?? value === null;
  const scale = type === 'Decimal' && typeof value === 'string' ? /\.(\d{1,18})$/.exec(value)?.[1]?.length : undefined;
  return { optional, scale, ...parameter };
}

function mapObjects(byId: unknown, change: (item: JsonObject) => JsonObject): unknown {
  if (!isObject(byId)) return byId;
  return Object.fromEntries(Object.entries(byId).map(([id, item]) => [id, isObject(item) ? change(item) : item]));
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

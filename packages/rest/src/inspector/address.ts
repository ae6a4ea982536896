import type { Realm } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import type { ElementKey, ObjectType } from '@strolch/model';
import { Type, type Static } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { enterRealm } from '../access.js';
import { decodeBase64 } from '../credentials.js';
import { tooLongPath } from '../errors.js';
import { OneOf } from '../schemas.js';

const KINDS = { resources: 'Resource', orders: 'Order', activities: 'Activity' } as const;
const PLURALS = { Resource: 'Resources', Order: 'Orders', Activity: 'Activities' } as const;
const ENCODED = 'b64_';

const Label = Type.String({ description: `As it is, or ${ENCODED} and its base64` });

export const RealmParams = Type.Object({ realm: Type.String() });
export const KindParams = Type.Object({
  ...RealmParams.properties,
  kind: OneOf(Object.keys(KINDS) as (keyof typeof KINDS)[]),
});
export const TypeParams = Type.Object({ ...KindParams.properties, type: Label });
export const ElementParams = Type.Object({ ...TypeParams.properties, id: Label });

export const TAGS = ['Inspector'];

/** The value of the privilege `Inspector` that a route needs, such as `getOrderAsJson`. */
export type Operation = (kind: string, kinds: string) => string;

/** Checks the operation, and then the realm. */
export async function admit(
  request: FastifyRequest & { params: Static<typeof KindParams> },
  operation: Operation,
): Promise<{ realm: Realm; objectType: ObjectType }> {
  const objectType = KINDS[request.params.kind];
  request.certificate.assertAllowed('Inspector', operation(objectType, PLURALS[objectType]));
  return { realm: await enterRealm(request, request.params.realm), objectType };
}

/** As `admit`, for a route of one element. */
export async function admitTo(
  request: FastifyRequest & { params: Static<typeof ElementParams> },
  operation: Operation,
): Promise<{ realm: Realm; key: ElementKey }> {
  const { realm, objectType } = await admit(request, operation);
  const { type, id } = request.params;
  return { realm, key: { objectType, type: decodeLabel(type, 'type'), id: decodeLabel(id, 'id') } };
}

/** The encoded form reaches what a path cannot say, such as `..`, or an id called `xml`. */
export function decodeLabel(text: string, field: string): string {
  const tooLong = tooLongPath(text);
  if (tooLong) throw tooLong;
  const label = text.startsWith(ENCODED) ? decodeBase64(text.slice(ENCODED.length), field) : text;
  if (label === '' || label.includes('\0'))
    throw new ValidationError(`${field}: It cannot be empty or hold the character NUL.`, { field });
  return label;
}

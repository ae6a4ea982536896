import { quote, ValidationError } from '@strolch/errors';
import type { Privilege } from '@strolch/privilege';
import { administrationService, SERVICE_PRIVILEGE } from '@strolch/privilege/internal';
import { compareText, foldText, wordsOf } from '@strolch/query';
import { Type, type Static } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { Texts } from '../schemas.js';

export const PropertiesJson = Type.Array(Type.Object({ key: Type.String(), value: Type.String() }));

export const PrivilegeJson = Type.Object({
  name: Type.String(),
  policy: Type.Optional(Type.String()),
  allAllowed: Type.Optional(Type.Boolean()),
  denyList: Type.Optional(Texts),
  allowList: Type.Optional(Texts),
});

export function toPropertiesJson(properties: Readonly<Record<string, string>>): Static<typeof PropertiesJson> {
  return Object.entries(properties).map(([key, value]) => ({ key, value }));
}

export function fromPropertiesJson(
  list: Static<typeof PropertiesJson> | undefined,
): Record<string, string> | undefined {
  return list && Object.fromEntries(list.map(({ key, value }) => [key, value]));
}

export function toPrivilegeJson({ name, policy, allAllowed, deny, allow }: Privilege): object {
  return { name, policy, allAllowed, denyList: deny, allowList: allow };
}

/** Those in whose texts each word occurs, whatever the case and the accents; after a leading `!`, all the others. */
export function matching<T>(all: readonly T[], query: string, textsOf: (item: T) => readonly string[]): T[] {
  const negated = query.trimStart().startsWith('!');
  const words = [...new Set(wordsOf(query.trimStart().slice(Number(negated))).map(foldText))];
  return all.filter((item) => {
    const text = foldText(textsOf(item).join(' '));
    return words.length === 0 || words.every((word) => text.includes(word)) !== negated;
  });
}

export function sortedBy<T>(all: readonly T[], keyOf: (item: T) => string): T[] {
  return all.toSorted((a, b) => compareText(keyOf(a), keyOf(b)));
}

export function assertSameName(field: string, inPath: string, inBody: string | undefined): void {
  if (inBody === undefined || inBody === inPath) return;
  throw new ValidationError(`${field}: The path says ${quote(inPath)}, but the body ${quote(inBody)}.`, { field });
}

/** A client resolves these as steps of a path, so it could never fetch or remove what has such a name. */
export function assertAddressableName(field: string, name: string): void {
  if (!/^\.\.?$/.test(name.trim())) return;
  throw new ValidationError(`${field}: A URL cannot lead to ${quote(name)}. Choose another.`, { field });
}

export function assertService({ certificate }: FastifyRequest, name: string): void {
  certificate.assertAllowed(SERVICE_PRIVILEGE, administrationService(name));
}

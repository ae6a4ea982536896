import { Type, type Static } from '@sinclair/typebox';
import { PreconditionError, StaleVersionError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';

/** The schema for an object that `fillFromFlatJson` will check against its template. */
export const FlatJson = Type.Unsafe<unknown>({ type: 'object' });

/** The schema for which version of an element a client believes it is changing. */
export const Precondition = Type.Optional(
  Type.Object({
    ifMatch: Type.Optional(Type.Array(Type.Integer(), { description: 'The versions that an If-Match header names' })),
    ifNoneMatch: Type.Optional(
      Type.Union([Type.Literal('*'), Type.Array(Type.Integer())], {
        description: 'Those that If-None-Match rules out',
      }),
    ),
    version: Type.Optional(Type.Integer({ description: 'The version in the body' })),
  }),
);

export type Precondition = Static<typeof Precondition> | undefined;

/** Throws if the element has moved on from the version that the client saw. */
export function assertCurrent(element: RootElement, precondition: Precondition): void {
  const current = element.version?.version;
  if (!precondition || current === undefined) return;
  const { ifMatch, ifNoneMatch, version = current } = precondition;
  const reason = (source: string): string =>
    `${element.type} ${element.id} is at version ${current}, which is not the version in ${source}. Load it again.`;
  if (ifMatch && !ifMatch.includes(current)) throw new PreconditionError(reason('If-Match'));
  if (ifNoneMatch === '*' ? !element.version?.deleted : ifNoneMatch?.includes(current))
    throw new PreconditionError(
      `${element.type} ${element.id} exists at version ${current}, which If-None-Match rules out.`,
    );
  if (version !== current) throw new StaleVersionError(reason('the body'), { field: 'version' });
}

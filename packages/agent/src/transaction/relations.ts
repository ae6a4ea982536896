import { NotFoundError, quote, UsageError } from '@strolch/errors';
import { RELATIONS } from '@strolch/model';
import type { AnyElement, Found, ObjectType, Parameter, RootElement } from '@strolch/model';

interface Resolver {
  getReferenced(reference: Parameter, assertExists: boolean): Promise<RootElement[]>;
}

/** The elements that a relation points at, which must be of this kind. */
export async function follow<Target>(
  tx: Resolver,
  objectType: ObjectType,
  from: AnyElement,
  relation: string,
  assertExists: boolean,
): Promise<Target[]> {
  const reference = from.getParameter(RELATIONS, relation, assertExists);
  if (reference && reference.interpretation !== `${objectType}-Ref`) {
    throw new UsageError(
      `${reference.locator} has the Interpretation ${reference.interpretation}, not ${objectType}-Ref.`,
    );
  }
  return (reference ? await tx.getReferenced(reference, assertExists) : []) as Target[];
}

/** As `follow`, for a relation that holds one id. */
export async function followOne<Target, A extends boolean>(
  tx: Resolver,
  objectType: ObjectType,
  from: AnyElement,
  relation: string,
  assertExists: A | undefined,
): Promise<Found<Target, A>> {
  if (from.getParameter(RELATIONS, relation)?.type === 'StringList') {
    throw new UsageError(
      `The relation ${quote(relation)} of ${from.locator} is a list. Use the plural form of this method.`,
    );
  }
  const [target] = await follow<Target>(tx, objectType, from, relation, assertExists === true);
  if (!target && assertExists)
    throw new NotFoundError(`The relation ${quote(relation)} of ${from.locator} is not set.`);
  return target as Found<Target, A>;
}

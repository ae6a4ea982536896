import { NotFoundError, quote, UsageError } from '@strolch/errors';
import { RELATIONS } from '@strolch/model';
import type { AnyElement, Found, ObjectType, Parameter, RootElement, RootElements } from '@strolch/model';

interface Resolver {
  getReferenced(reference: Parameter, assertExists: boolean): Promise<RootElement[]>;
}

/** The elements that a relation points at, which must be of this kind. */
export async function follow<K extends ObjectType, T extends string>(
  tx: Resolver,
  objectType: K,
  from: AnyElement,
  relation: string,
  assertExists: boolean,
): Promise<RootElements<T>[K][]> {
  const reference = from.getParameter(RELATIONS, relation, assertExists);
  if (reference && reference.interpretation !== `${objectType}-Ref`) {
    throw new UsageError(
      `${reference.locator} has the Interpretation ${reference.interpretation}, not ${objectType}-Ref.`,
    );
  }
  return (reference ? await tx.getReferenced(reference, assertExists) : []) as RootElements<T>[K][];
}

/** As `follow`, for a relation that holds one id. */
export async function followOne<K extends ObjectType, T extends string, A extends boolean>(
  tx: Resolver,
  objectType: K,
  from: AnyElement,
  relation: string,
  assertExists: A | undefined,
): Promise<Found<RootElements<T>[K], A>> {
  if (from.getParameter(RELATIONS, relation)?.type === 'StringList') {
    throw new UsageError(
      `The relation ${quote(relation)} of ${from.locator} is a list. Use the plural form of this method.`,
    );
  }
  const [target] = await follow<K, T>(tx, objectType, from, relation, assertExists === true);
  if (!target && assertExists)
    throw new NotFoundError(`The relation ${quote(relation)} of ${from.locator} is not set.`);
  return target as Found<RootElements<T>[K], A>;
}

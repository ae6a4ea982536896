import type { ReadTransaction } from '@strolch/agent';
import { didYouMean, NotFoundError, quote, ValidationError } from '@strolch/errors';
import { OBJECT_TYPES, TEMPLATE } from '@strolch/model';
import type { TypeKey } from '@strolch/query/internal';

const MOST_LISTED = 20;

const fullNameOf = ({ objectType, type }: TypeKey): string => `${objectType}/${type}`;

/** The type that `Book` or `Order/Sale` stands for. It must have elements or a template. */
export async function typeNamed(tx: ReadTransaction, name: string): Promise<TypeKey> {
  const known = await typesIn(tx);
  const inFull = known.find((key) => fullNameOf(key) === name);
  const meant = inFull ? [inFull] : known.filter(({ type }) => type === name);
  if (meant.length === 1) return meant[0]!;
  if (meant.length > 1)
    throw new ValidationError(
      `Several kinds have the type ${quote(name)}. Write ${meant.map(fullNameOf).join(' or ')}.`,
    );

  const bare = [...new Set(known.map(({ type }) => type))].sort();
  const ofOtherKind = known.find(({ type }) => name.endsWith(`/${type}`));
  const near = ofOtherKind
    ? ` Did you mean ${quote(fullNameOf(ofOtherKind))}?`
    : didYouMean(name, [...bare, ...known.map(fullNameOf)]);
  const listed = bare.slice(0, MOST_LISTED).join(', ') + (bare.length > MOST_LISTED ? ' and others' : '');
  const choice = bare.length > 0 ? ` The types are ${listed}.` : ' The realm is empty.';
  throw new NotFoundError(`There is no type ${quote(name)}.${near || choice}`);
}

async function typesIn(tx: ReadTransaction): Promise<TypeKey[]> {
  const ofKinds = OBJECT_TYPES.map(async (objectType) => {
    const templates = await tx.find({ objectType, type: TEMPLATE }).toList();
    const types = new Set([...(await tx.getTypes(objectType)).keys(), ...templates.map(({ id }) => id)]);
    return Array.from(types, (type) => ({ objectType, type }));
  });
  return (await Promise.all(ofKinds)).flat();
}

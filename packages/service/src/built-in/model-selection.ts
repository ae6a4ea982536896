import { Type, type TSchema } from '@sinclair/typebox';
import type { ReadTransaction } from '@strolch/agent';
import { OBJECT_TYPES, type ObjectType, type RootElement } from '@strolch/model';

/** For each kind, `true` for all its types or a list of them. Kinds that are left out are not selected. */
export type ModelSelection = Readonly<Partial<Record<ObjectType, boolean | readonly string[]>>>;

const kindSelection = Type.Optional(Type.Union([Type.Boolean(), Type.Array(Type.String())]));
export const selection: TSchema = Type.Object(Object.fromEntries(OBJECT_TYPES.map((kind) => [kind, kindSelection])), {
  additionalProperties: false,
});

/** The selected elements of a realm, or all, from one snapshot and in bounded memory. */
export async function* selectElements(tx: ReadTransaction, select?: ModelSelection): AsyncGenerator<RootElement> {
  for (const objectType of OBJECT_TYPES) {
    for (const type of (await tx.getTypes(objectType)).keys())
      if (selects(select, { objectType, type })) yield* tx.stream(objectType, type);
  }
}

export function selects(
  select: ModelSelection | undefined,
  { objectType, type }: Pick<RootElement, 'objectType' | 'type'>,
): boolean {
  const types = select ? select[objectType] : true;
  return typeof types === 'object' ? types.includes(type) : types === true;
}

import { quote } from '@strolch/errors';
import { RELATIONS } from '@strolch/model';
import { ParameterLookup, targetOf, type RelationTarget } from '@strolch/model/internal';
import type { Description, RootElement } from '@strolch/model';
import type { ForwardJoin } from '../definition/joins.js';

/** The id or ids that a holder points at. */
export type ReferenceReader = (holder: RootElement) => string | readonly string[] | undefined;

export function referenceReader(join: ForwardJoin): ReferenceReader {
  const { over } = join;
  if (!over) return onlyRelation(join);
  if (over.id !== undefined) return namedReference(join, new ParameterLookup(over.bagId, over.id));
  return (holder) => holder.getParameterBag(over.bagId)?.parameters.map(({ id }) => id);
}

function pointsAt(description: Description, { objectType, type }: RelationTarget): boolean {
  return description.uom === type && description.interpretation === `${objectType}-Ref`;
}

function onlyRelation(join: ForwardJoin): ReferenceReader {
  let lookup: ParameterLookup | undefined;
  let lastDescription: Description | undefined;
  return (holder) => {
    // Read-only elements share a description only if they have the same parameters, so the search need not be repeated.
    if (!lastDescription || !holder.isReadOnly || lookup!.describe(holder) !== lastDescription) {
      const id = findRelation(holder, join);
      if (id === undefined) return undefined;
      if (lookup?.id !== id) lookup = new ParameterLookup(RELATIONS, id);
      lastDescription = holder.isReadOnly ? lookup.describe(holder) : undefined;
    }
    return lookup!.read(holder) as string | readonly string[] | undefined;
  };
}

/** A list counts only if there is no single reference, since Java does not see lists. */
function findRelation(element: RootElement, { holder, target, place }: ForwardJoin): string | undefined {
  const fitting = element.getParameterBag(RELATIONS)?.parameters.filter((relation) => pointsAt(relation, target)) ?? [];
  const single = fitting.filter(({ type }) => type === 'String');
  const ids = (single.length > 0 ? single : fitting.filter(({ type }) => type === 'StringList')).map(({ id }) => id);
  if (ids.length === 1) return ids[0];
  const wanted = `the ${target.objectType} type ${target.type}`;
  if (ids.length === 0) return place.fail(`${element.locator} has no relation to ${wanted}.`);
  return place.fail(
    `${element.locator} has several relations to ${wanted}: ${ids.join(', ')}. ` +
      `Name one, with a Value such as ${holder.name}:Bags/${RELATIONS}/${ids[0]!}.`,
  );
}

function namedReference({ target, place }: ForwardJoin, lookup: ParameterLookup): ReferenceReader {
  let accepted: Description | undefined;
  return (holder) => {
    const description = lookup.describe(holder);
    if (description && description !== accepted) {
      const holdsIds = description.type === 'String' || description.type === 'StringList';
      if (!holdsIds || (targetOf(description) && !pointsAt(description, target)))
        return place.fail(`${quote(lookup.id)} of ${holder.locator} is no reference to the type ${target.type}.`);
      accepted = description;
    }
    return lookup.read(holder) as string | readonly string[] | undefined;
  };
}

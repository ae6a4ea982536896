import { OBJECT_TYPES } from '@strolch/model';
import { useOutletContext, useParams } from 'react-router';
import { KINDS, type ElementKey } from '../api/elements';
import { ApiError } from '../api/http';
import { fromSegment } from '../api/names';
import type { Realm } from '../api/realms';

/** The realm of the address. */
export const useRealm = (): Realm => useOutletContext<Realm>();

/** The element of the address; `id` is empty on the page of a type. */
export function useElementKey(): ElementKey {
  const { kind, type, id } = useParams();
  const realm = useRealm().name;
  const objectType = OBJECT_TYPES.find((candidate) => KINDS[candidate] === kind);
  if (!objectType) throw new ApiError(404, 'The inspector has no page at this address.');
  return { realm, objectType, type: fromSegment(type), id: fromSegment(id) };
}

import { TEMPLATE } from '@strolch/model';
import {
  useQuery,
  useQueryClient,
  type QueryKey,
  type UseQueryOptions,
  type UseQueryResult,
} from '@tanstack/react-query';
import { pathOf, type ElementKey, type RootElement, type TypeKey } from './elements';
import { request, type PageOf, type Query } from './http';
import { useCounts } from './realms';

/** Every query on the elements of a type starts with this key, so that a change to one refreshes them all. */
export const typeQueryKey = ({ realm, objectType, type }: TypeKey): QueryKey => ['realm', realm, objectType, type];

export const elementQueryKey = (key: ElementKey): QueryKey => [...typeQueryKey(key), 'element', key.id];

export const apiPathOf = (key: TypeKey & { id?: string | undefined }): string => `inspector/${pathOf(key)}`;

/** Makes a write fail if the element has changed since it was read. */
export function ifUnchanged({ version }: RootElement): Record<string, string> {
  return version ? { 'if-match': `"${version.version}"` } : {};
}

export function useElement(key: ElementKey, enabled = true): UseQueryResult<RootElement> {
  return useQuery({
    queryKey: elementQueryKey(key),
    queryFn: ({ signal }) => request<RootElement>(apiPathOf(key), { signal }),
    enabled,
  });
}

export function elementsQuery(key: TypeKey, query: Query): UseQueryOptions<PageOf<RootElement>> {
  return {
    queryKey: [...typeQueryKey(key), 'page', query],
    queryFn: ({ signal }) => request<PageOf<RootElement>>(apiPathOf(key), { query, signal }),
  };
}

/** The rows of the last search stay until those of the next have come. */
export function useElements(key: TypeKey, query: Query, enabled = true): UseQueryResult<PageOf<RootElement>> {
  return useQuery({ ...elementsQuery(key, query), placeholderData: (previous) => previous, enabled });
}

export function useTemplates(
  realm: string,
  objectType: TypeKey['objectType'],
): { templates: RootElement[]; pending: boolean } {
  const counts = useCounts(realm, objectType);
  const exist = counts.data?.types.some(({ type }) => type === TEMPLATE) ?? false;
  const page = useElements({ realm, objectType, type: TEMPLATE }, { limit: 0 }, exist);
  // A query that has failed loads anew with each refresh, which must not take a form away.
  const pending = [counts, page].some(({ isLoading, isFetched }) => isLoading && !isFetched);
  return { templates: (exist && page.data?.data) || [], pending };
}

export function useTemplate({ realm, objectType, type }: TypeKey): {
  template: RootElement | undefined;
  pending: boolean;
} {
  const { templates, pending } = useTemplates(realm, objectType);
  return { template: templates.find(({ id }) => id === type), pending };
}

/** For after a write of our own, which must show whether or not the realm pushes its changes. */
export function useRefresh(realm: string): () => Promise<void> {
  const client = useQueryClient();
  return () => client.invalidateQueries({ queryKey: ['realm', realm] });
}

import { queryOptions, useQuery, type UseQueryOptions, type UseQueryResult } from '@tanstack/react-query';
import { KINDS, type Kind } from './elements';
import { request, type Data } from './http';

export interface Realm {
  name: string;
  mode: string;
  versioning: boolean;
  audit: boolean;
  observers: boolean;
}

export interface Counts {
  size: number;
  types: { type: string; size: number }[];
}

export const realmsQuery = queryOptions({
  queryKey: ['realms'],
  queryFn: async () => (await request<Data<Realm[]>>('realms')).data,
  staleTime: 60_000,
});

export function countsQuery(realm: string, objectType: Kind): UseQueryOptions<Counts> {
  return {
    queryKey: ['realm', realm, 'counts', objectType],
    queryFn: () => request<Counts>(`inspector/${encodeURIComponent(realm)}/${KINDS[objectType]}`),
  };
}

export const useCounts = (realm: string, objectType: Kind): UseQueryResult<Counts> =>
  useQuery(countsQuery(realm, objectType));

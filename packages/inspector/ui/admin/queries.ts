import { useQuery, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { request, type Query } from '../api/http';
import { POLL_MILLIS } from '../api/live';

/** What the agent does not push is asked for again while it is shown. */
export function usePolled<T>(path: string, query: Query = {}): UseQueryResult<T> {
  return useQuery({
    queryKey: ['agent', path, query],
    queryFn: ({ signal }) => request<T>(path, { query, signal }),
    placeholderData: (previous) => previous,
    refetchInterval: ({ state }) => state.data !== undefined && POLL_MILLIS,
  });
}

export const AGENT_QUERIES = [['agent']] as const;

export function useAgentRefresh(): () => Promise<void> {
  const client = useQueryClient();
  return () => client.invalidateQueries({ queryKey: AGENT_QUERIES[0] });
}

export const fullName = ({ firstname, lastname }: { firstname?: string | null; lastname?: string | null }): string =>
  [firstname, lastname].filter(Boolean).join(' ');

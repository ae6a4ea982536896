import { useQuery, type QueryKey, type UseQueryResult } from '@tanstack/react-query';
import type { AnyElement } from '../api/elements';
import { request, type PageOf, type Query } from '../api/http';

export interface Step extends AnyElement {
  elements?: Step[];
  /** Why an action in execution has failed. */
  error?: string;
  /** When its next timer is due. */
  deadline?: string;
}

export interface Executions extends PageOf<Step> {
  state: string;
}

export const realmQueries = (realm: string): QueryKey[] => [['realm', realm]];

export function useExecutions(realm: string, page: Query): UseQueryResult<Executions> {
  return useQuery({
    queryKey: ['realm', realm, 'control', page],
    queryFn: ({ signal }) => request<Executions>('control', { query: { realm, ...page }, signal }),
    placeholderData: (previous) => previous,
  });
}

export function actionsOf(step: Step): Step[] {
  return step.objectType === 'Action' ? [step] : (step.elements ?? []).flatMap(actionsOf);
}

export const isDone = ({ state }: Step): boolean => state === 'Executed' || state === 'Closed';
export const isRunning = ({ state }: Step): boolean => state === 'Execution' || state === 'Warning';

export const start = (realm: string, { type, id }: Step): Promise<unknown> =>
  request('control/activity/state', { method: 'POST', query: { realm, type, id } });

export const withdraw = (realm: string, { type, id }: Step): Promise<unknown> =>
  request('control/activity/state', { method: 'DELETE', query: { realm, type, id } });

export const setState = (realm: string, { locator }: Step, state: string): Promise<unknown> =>
  request('control/activity/state', { method: 'PUT', query: { realm, locator, state } });

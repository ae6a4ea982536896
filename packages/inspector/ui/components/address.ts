import { useCallback } from 'react';
import { useSearchParams } from 'react-router';

type Changes = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export interface Address {
  params: URLSearchParams;
  /** The text in the search box. */
  query: string;
  offset: number;
  limit: number;
  /** Changes parameters, and goes back to the first page unless `offset` is among them. */
  change: (changes: Changes, options?: { replace?: boolean }) => void;
}

export const PAGE_SIZES = [25, 50, 100, 250];

/** All that a view shows is in its address, so that it can be bookmarked and Back restores it. */
export function useAddress(): Address {
  const [params, setParams] = useSearchParams();
  const change = useCallback<Address['change']>(
    (changes, options) => {
      // The router's own copy lags behind until the next render, which would undo a change made just before.
      const next = new URLSearchParams(/\?(.*)/s.exec(location.hash)?.[1]);
      next.delete('offset');
      for (const [name, value] of Object.entries(changes)) {
        next.delete(name);
        for (const one of [value].flat()) if (one) next.append(name, String(one));
      }
      setParams(next, options);
    },
    [setParams],
  );
  const offset = Number(params.get('offset'));
  const limit = Number(params.get('limit'));
  return {
    params,
    query: params.get('q') ?? '',
    offset: Number.isSafeInteger(offset) && offset > 0 ? offset : 0,
    limit: PAGE_SIZES.includes(limit) ? limit : 50,
    change,
  };
}

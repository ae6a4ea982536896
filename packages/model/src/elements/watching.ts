interface Watchable {
  readonly isReadOnly: boolean;
  /** @internal */
  _access: string;
}

const WATCHERS = new WeakMap<Watchable, (() => void)[]>();

/** Calls back once, before the element's parameters are next changed, so that an index of writable elements stays right. */
export function watchOnce(element: { readonly isReadOnly: boolean }, beforeChange: () => void): void {
  if (element.isReadOnly) return;
  const watched = element as Watchable;
  watched._access = 'watched';
  WATCHERS.set(watched, [...(WATCHERS.get(watched) ?? []), beforeChange]);
}

export function tellWatchers(element: Watchable): void {
  const watchers = WATCHERS.get(element) ?? [];
  WATCHERS.delete(element);
  element._access = 'shared';
  for (const beforeChange of watchers) beforeChange();
}

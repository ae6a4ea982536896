import { useState } from 'react';
import type { RootElement } from '../api/elements';

export type Path = readonly string[];

interface Edit {
  path: Path;
  value: unknown;
}

type Tree = Record<string, unknown> | undefined;

const childOf = (tree: unknown, key: string): unknown =>
  tree && Object.hasOwn(tree, key) ? (tree as Tree)![key] : undefined;
const valueAt = (tree: unknown, path: Path): unknown => path.reduce(childOf, tree);
const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function withValue(tree: unknown, [key, ...rest]: Path, value: unknown): unknown {
  return key === undefined ? value : { ...(tree as Tree), [key]: withValue(childOf(tree, key), rest, value) };
}

export interface Draft {
  /** The element as it was when the editing began. */
  base: RootElement;
  element: RootElement;
  changes: number;
  isChanged: (path: Path) => boolean;
  set: (path: Path, value: unknown) => void;
  /** Keeps the edits, on top of the latest element. */
  rebase: () => void;
  /** Drops the edits that this draft had, but not those made while it was being saved. */
  saved: (stored: RootElement) => void;
  discard: () => void;
}

/** Edits to an element, kept apart from it. Without any, the draft follows `latest`. */
export function useDraft(latest: RootElement): Draft {
  const [state, setState] = useState<{ base: RootElement; edits: Edit[] }>();
  const { base, edits } = state ?? { base: latest, edits: [] };
  const keep = (base: RootElement, all: Edit[]): void => {
    const edits = all.filter(({ path, value }) => !same(valueAt(base, path), value));
    setState(edits.length > 0 ? { base, edits } : undefined);
  };
  return {
    base,
    element: edits.reduce((element: unknown, { path, value }) => withValue(element, path, value), base) as RootElement,
    changes: edits.length,
    isChanged: (path) => edits.some((edit) => same(edit.path, path)),
    set: (path, value) => keep(base, [...edits.filter((edit) => !same(edit.path, path)), { path, value }]),
    rebase: () => keep(latest, edits),
    saved: (stored) =>
      setState((now) => {
        const later = now?.edits.filter((edit) => !edits.includes(edit)) ?? [];
        return later.length > 0 ? { base: stored, edits: later } : undefined;
      }),
    discard: () => setState(undefined),
  };
}

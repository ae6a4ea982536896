import { useMutation, useQueryClient, type UseMutationResult } from '@tanstack/react-query';
import { useEffect, type ComponentProps, type ReactNode } from 'react';
import { useBlocker } from 'react-router';
import { apiPathOf, elementQueryKey, ifUnchanged, useRefresh } from '../api/element-queries';
import type { ElementKey, RootElement } from '../api/elements';
import { request } from '../api/http';
import { Dialog } from '../components/dialog';
import { formatTime } from '../components/format';
import { Notice } from '../components/states';
import { toast } from '../components/toasts';

export interface Update {
  /** The version that the change was made to. */
  base: RootElement;
  body: unknown;
  mediaType?: string;
  onSaved: (stored: RootElement) => void;
}

export function useSave(key: ElementKey): UseMutationResult<void, Error, Update> {
  const client = useQueryClient();
  const refresh = useRefresh(key.realm);
  return useMutation({
    mutationFn: async ({ base, body, mediaType = 'application/json', onSaved }) => {
      const headers = { ...ifUnchanged(base), 'content-type': mediaType };
      const stored = await request<RootElement>(apiPathOf(key), { method: 'PUT', body, headers });
      client.setQueryData(elementQueryKey(key), stored);
      await refresh();
      onSaved(stored);
      toast(`Saved ${stored.name}`);
    },
    // After a conflict, this fetches what the other user saved.
    onError: refresh,
  });
}

export const isOutdated = (base: RootElement, latest: RootElement): boolean =>
  base.version?.version !== latest.version?.version;

export function Conflict({
  latest,
  actions,
  children,
}: {
  latest: RootElement;
  actions: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <Notice tone="warning" actions={actions}>
      <strong>Someone else saved first.</strong> {latest.version?.updatedBy} changed this element on{' '}
      {formatTime(latest.version?.updated)}, while you were editing. Your changes are not saved yet. {children}
    </Notice>
  );
}

/** A navigation with this state is ours, after the work was saved or deleted, and is not questioned. */
export const FINISHED = 'finished';

interface EditFormProps extends ComponentProps<'form'> {
  dirty: boolean;
  onSave: () => void;
}

/** A form that Ctrl+S saves, and that asks before its unsaved changes are left behind. */
export function EditForm({ dirty, onSave, children, ...form }: EditFormProps): ReactNode {
  const blocker = useBlocker(
    ({ nextLocation, historyAction }) => dirty && (String(historyAction) === 'POP' || nextLocation.state !== FINISHED),
  );
  useEffect(() => {
    const ask = (event: Event): void => event.preventDefault();
    if (dirty) addEventListener('beforeunload', ask);
    return () => removeEventListener('beforeunload', ask);
  }, [dirty]);
  return (
    <>
      <form
        className="stack"
        {...form}
        onSubmit={(event) => {
          event.preventDefault();
          onSave();
        }}
        onKeyDown={(event) => {
          if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
          event.preventDefault();
          const { currentTarget, target } = event;
          // A list takes in its half-typed item when the focus leaves it.
          (target as HTMLElement).blur();
          (target as HTMLElement).focus();
          setTimeout(() => currentTarget.requestSubmit());
        }}
      >
        {children}
      </form>
      {blocker.state === 'blocked' && (
        <Dialog title="Leave without saving?" onClose={() => blocker.reset()}>
          <p className="dialog-body">Your changes will be lost.</p>
          <footer>
            <button onClick={() => blocker.reset()}>Keep editing</button>
            <button className="danger" onClick={() => blocker.proceed()}>
              Leave
            </button>
          </footer>
        </Dialog>
      )}
    </>
  );
}

interface SaveBarProps {
  /** What is unsaved; undefined if nothing is. */
  unsaved: string | undefined;
  busy: boolean;
  onDiscard: () => void;
  children: ReactNode;
}

export function SaveBar({ unsaved, busy, onDiscard, children }: SaveBarProps): ReactNode {
  return (
    <div className={unsaved ? 'save-bar dirty' : 'save-bar'}>
      {children}
      <div className="row">
        <span className="grow muted">{unsaved ?? 'No unsaved changes'}</span>
        <button type="button" disabled={!unsaved} onClick={onDiscard}>
          Discard
        </button>
        <button className="primary" aria-busy={busy}>
          Save
        </button>
      </div>
    </div>
  );
}

import { useMutation, useQueryClient, type QueryKey } from '@tanstack/react-query';
import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { useSyncExternalStore, type ComponentProps, type ReactNode } from 'react';
import { IconButton } from './controls';

interface Toast {
  id: number;
  text: string;
  kind: 'done' | 'failed' | 'progress';
  /** From 0 to 1, if the total is known. */
  share?: number | undefined;
  cancel?: () => void;
}

const SHOWN_MILLIS = 4000;
let toasts: readonly Toast[] = [];
let lastId = 0;
const changes = new EventTarget();

function replace(id: number, toast?: Toast): void {
  toasts = [...toasts.filter((other) => other.id !== id), ...(toast ? [toast] : [])].sort((a, b) => a.id - b.id);
  changes.dispatchEvent(new Event('change'));
}

function subscribe(listener: () => void): () => void {
  changes.addEventListener('change', listener);
  return () => changes.removeEventListener('change', listener);
}

export function toast(text: string): void {
  const id = ++lastId;
  replace(id, { id, text, kind: 'done' });
  setTimeout(() => replace(id), SHOWN_MILLIS);
}

/** Stays until it is dismissed. */
export function toastError(error: unknown): void {
  const id = ++lastId;
  replace(id, { id, text: error instanceof Error ? error.message : String(error), kind: 'failed' });
}

export function toastProgress(cancel: () => void): { show: (text: string, share?: number) => void; end: () => void } {
  const id = ++lastId;
  return { show: (text, share) => replace(id, { id, text, share, cancel, kind: 'progress' }), end: () => replace(id) };
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts" aria-live="polite">
      {useSyncExternalStore(subscribe, () => toasts).map(({ id, text, kind, share, cancel }) => (
        <div key={id} className={`toast ${kind}`} role={kind === 'failed' ? 'alert' : undefined}>
          {kind === 'done' && <CircleCheck size={17} />}
          {kind === 'failed' && <CircleAlert size={17} />}
          <div className="grow">
            {text}
            {kind === 'progress' && <progress aria-label={text} value={share} />}
          </div>
          <IconButton label={cancel ? 'Cancel' : 'Dismiss'} icon={X} onClick={cancel ?? (() => replace(id))} />
        </div>
      ))}
    </div>
  );
}

interface ActionButtonProps extends ComponentProps<'button'> {
  run: () => Promise<unknown>;
  /** The queries that it makes stale. */
  refreshes: readonly QueryKey[];
  done?: string;
}

/** A button that acts at once, and tells how it went. */
export function ActionButton({ run, refreshes, done, ...button }: ActionButtonProps): ReactNode {
  const client = useQueryClient();
  const { mutate, isPending } = useMutation({
    mutationFn: run,
    onSuccess: () => done && toast(done),
    onError: toastError,
    onSettled: () => Promise.all(refreshes.map((queryKey) => client.invalidateQueries({ queryKey }))),
  });
  return <button type="button" {...button} aria-busy={isPending} onClick={() => isPending || mutate()} />;
}

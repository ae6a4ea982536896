import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, Inbox, Info, Lock, PlugZap, SearchX, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError } from '../api/http';
import { ViolationList } from './violations';

interface EmptyProps {
  title: string;
  icon?: LucideIcon;
  action?: ReactNode;
  children?: ReactNode;
}

export function Empty({ title, icon: Icon = Inbox, action, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <span className="empty-icon">
        <Icon size={22} />
      </span>
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export function NoMatch({ query }: { query: string }): ReactNode {
  return (
    <Empty icon={SearchX} title="No matches">
      Nothing matches “{query}”.
    </Empty>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="skeleton" role="status" aria-label="Loading">
      {[92, 74, 83, 58, 67].map((width) => (
        <span key={width} style={{ width: `${width}%` }} />
      ))}
    </div>
  );
}

interface NoticeProps {
  tone?: 'info' | 'warning' | 'danger';
  actions?: ReactNode;
  children: ReactNode;
}

export function Notice({ tone = 'info', actions, children }: NoticeProps): ReactNode {
  const Icon = { info: Info, warning: TriangleAlert, danger: CircleAlert }[tone];
  return (
    <div className={`notice ${tone}`} role={tone === 'info' ? 'status' : 'alert'}>
      <Icon size={16} />
      <div className="grow">{children}</div>
      {actions}
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | null | undefined }): ReactNode {
  if (!(error instanceof ApiError) || error.violations.length === 0)
    return error && <Notice tone="danger">{error.message}</Notice>;
  const isRemoval = error.violations.every(({ rule }) => rule === 'onRemove');
  return (
    <Notice tone="danger">
      <strong>{isRemoval ? 'Nothing was deleted.' : 'Nothing was changed.'}</strong>
      <ViolationList violations={error.violations} />
    </Notice>
  );
}

export function Absent({ what, children }: { what: string; children: ReactNode }): ReactNode {
  return (
    <Empty icon={PlugZap} title={`This agent has no ${what}`}>
      {children}
    </Empty>
  );
}

export function Failure({ error, retry }: { error: Error; retry?: () => unknown }): ReactNode {
  const status = error instanceof ApiError ? error.status : 0;
  const [title, icon] =
    status === 403
      ? ['You may not see this', Lock]
      : status === 404
        ? ['Not found', SearchX]
        : ['This could not be loaded', CircleAlert];
  return (
    <div role="alert">
      <Empty icon={icon} title={title} action={retry && <button onClick={() => void retry()}>Try again</button>}>
        {error.message}
      </Empty>
    </div>
  );
}

interface LoadedProps<T> {
  query: Pick<UseQueryResult<T>, 'refetch'> & { data: T | undefined; error: Error | null };
  /** What stands in place of a 404, for the parts that an agent may lack. */
  absent?: ReactNode;
  children: (data: T) => ReactNode;
}

/** A query's loading and error states. Data that could not be refreshed stays, with a warning. */
export function Loaded<T>({ query, absent, children }: LoadedProps<T>): ReactNode {
  const { data, error, refetch } = query;
  if (absent && error instanceof ApiError && error.status === 404) return absent;
  if (data === undefined) return error ? <Failure error={error} retry={refetch} /> : <Loading />;
  return (
    <>
      {error && <Notice tone="warning">This may be out of date. {error.message}</Notice>}
      {children(data)}
    </>
  );
}

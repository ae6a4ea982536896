import { OBJECT_TYPES } from '@strolch/model';
import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { linkTo, realmLink } from '../api/elements';
import { hasStatus, type PageOf } from '../api/http';
import { useAddress } from '../components/address';
import { DayRange, Field, SearchBox, Select } from '../components/controls';
import { formatTime } from '../components/format';
import { Page, StateBadge } from '../components/page';
import { Absent, Empty, Loaded } from '../components/states';
import { PagedTable, type Column } from '../components/table';
import { useRealm } from '../shell/realm';
import { usePolled } from './queries';

interface Entry {
  id: string;
  date: string;
  message: string;
  severity: string;
  state: string;
  username: string;
  realm: string;
  locator: string;
  exception?: string;
}

const SEVERITIES = ['Info', 'Notification', 'Warning', 'Error', 'Exception', 'System'];

function Subject({ realm, locator }: Entry): ReactNode {
  const [kind, type, id] = locator.split('/').map((segment) => segment.replace(/%2F|%25/g, decodeURIComponent));
  const objectType = OBJECT_TYPES.find((candidate) => candidate === kind);
  return objectType && type && id ? <Link to={linkTo({ realm, objectType, type, id })}>{locator}</Link> : locator;
}

const COLUMNS: Column<Entry>[] = [
  { id: 'date', label: 'Time', className: 'muted', cell: ({ date }) => formatTime(date) },
  { id: 'severity', label: 'Severity', cell: ({ severity }) => <StateBadge state={severity} /> },
  {
    id: 'message',
    label: 'Message',
    className: 'prose rest',
    cell: ({ message, exception }) =>
      exception ? (
        <details>
          <summary>{message}</summary>
          <pre>{exception}</pre>
        </details>
      ) : (
        message
      ),
  },
  { id: 'locator', label: 'About', cell: (entry) => <Subject {...entry} /> },
  { id: 'state', label: 'State', className: 'muted', cell: ({ state }) => state },
  { id: 'username', label: 'User', cell: ({ username }) => username },
];

export function OperationsLog(): ReactNode {
  const realm = useRealm().name;
  const { params, query, offset, limit, change } = useAddress();
  const [severity, from, to] = ['severity', 'from', 'to'].map((name) => params.get(name) ?? undefined);
  const log = usePolled<PageOf<Entry>>(`operations-log/${encodeURIComponent(realm)}`, {
    query,
    offset,
    limit,
    severity,
    from,
    to,
  });
  const empty = (
    <Empty icon={ScrollText} title="No messages">
      {params.size > 0 ? 'Nothing matches these filters.' : 'What goes wrong in jobs and executions shows here.'}
    </Empty>
  );
  return (
    <Page title="Operations log" crumbs={[[realm, realmLink(realm)]]}>
      {!hasStatus(log.error, 403, 404) && (
        <div className="filters">
          <SearchBox placeholder="Search messages and locators" />
          <Field label="At least">
            {(control) => (
              <Select
                {...control}
                options={SEVERITIES}
                value={severity ?? 'Info'}
                onChange={(severity) => change({ severity })}
              />
            )}
          </Field>
          <DayRange />
        </div>
      )}
      <Loaded
        query={log}
        absent={<Absent what="operations log">Add the OperationsLog component to keep messages for operators.</Absent>}
      >
        {({ data, size }) => (
          <PagedTable
            label="Messages"
            columns={COLUMNS}
            rows={data}
            size={size}
            keyOf={({ id }) => id}
            busy={log.isPlaceholderData}
            empty={empty}
          />
        )}
      </Loaded>
    </Page>
  );
}

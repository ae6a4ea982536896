import type { ReactNode } from 'react';
import { request, type PageOf } from '../api/http';
import { useAddress } from '../components/address';
import { SearchBox } from '../components/controls';
import { ConfirmButton } from '../components/dialog';
import { formatTime } from '../components/format';
import { Page, Tags } from '../components/page';
import { Loaded, NoMatch } from '../components/states';
import { actionsColumn, PagedTable, type Column } from '../components/table';
import { useSession } from '../session/session';
import { fullName, useAgentRefresh, usePolled } from './queries';

interface UserSession {
  sessionId: string;
  username: string;
  firstname?: string;
  lastname?: string;
  source: string;
  loginTime: string;
  lastAccess: string;
  roles: string[];
}

export function Sessions(): ReactNode {
  const { query, offset, limit } = useAddress();
  const sessions = usePolled<PageOf<UserSession>>('sessions', { query, offset, limit });
  const own = useSession().sessionId;
  const refresh = useAgentRefresh();
  const end = (sessionId: string): Promise<void> =>
    request(`sessions/${encodeURIComponent(sessionId)}`, { method: 'DELETE' }).then(refresh);

  const columns: Column<UserSession>[] = [
    { id: 'username', label: 'Username', cell: ({ username }) => <strong>{username}</strong> },
    { id: 'name', label: 'Name', cell: fullName },
    { id: 'roles', label: 'Roles', cell: ({ roles }) => <Tags items={roles} /> },
    { id: 'source', label: 'From', className: 'mono muted', cell: ({ source }) => source },
    { id: 'login', label: 'Logged in', cell: ({ loginTime }) => formatTime(loginTime) },
    { id: 'access', label: 'Last seen', cell: ({ lastAccess }) => formatTime(lastAccess) },
    actionsColumn(({ sessionId, username }) =>
      sessionId === own ? (
        <span className="badge success">This one</span>
      ) : (
        <ConfirmButton
          button="End"
          className="small risky"
          title={`End this session of ${username}?`}
          verb="End session"
          danger
          run={() => end(sessionId)}
        >
          <p>They have to log in again.</p>
        </ConfirmButton>
      ),
    ),
  ];
  return (
    <Page title="Sessions" crumbs={[['Agent']]}>
      <div className="toolbar">
        <SearchBox placeholder="Search by name or role" />
      </div>
      <Loaded query={sessions}>
        {({ data, size }) => (
          <PagedTable
            label="Sessions"
            columns={columns}
            rows={data}
            size={size}
            keyOf={({ sessionId }) => sessionId}
            busy={sessions.isPlaceholderData}
            empty={<NoMatch query={query} />}
          />
        )}
      </Loaded>
    </Page>
  );
}

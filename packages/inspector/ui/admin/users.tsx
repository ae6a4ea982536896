import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { request, type PageOf } from '../api/http';
import { useAddress } from '../components/address';
import { SearchBox } from '../components/controls';
import { ConfirmButton } from '../components/dialog';
import { formatTime } from '../components/format';
import { Page, StateBadge, Tags } from '../components/page';
import { Loaded, NoMatch } from '../components/states';
import { actionsColumn, PagedTable, type Column } from '../components/table';
import { toast } from '../components/toasts';
import { PasswordButton } from './password-button';
import { fullName, useAgentRefresh, usePolled } from './queries';
import { UserEditor, userPath, type User } from './user-editor';

export function Users(): ReactNode {
  const { params, query, offset, limit, change } = useAddress();
  const users = usePolled<PageOf<User>>('privilege/users', { query, offset, limit });
  const refresh = useAgentRefresh();
  const edited = users.data?.data.find(({ username }) => username === params.get('edit'));
  const remove = async (username: string): Promise<void> => {
    await request(userPath(username), { method: 'DELETE' });
    toast(`Deleted ${username}`);
    await refresh();
  };

  const columns: Column<User>[] = [
    {
      id: 'username',
      label: 'Username',
      cell: ({ username }) => (
        <button className="plain row-link" onClick={() => change({ edit: username, offset })}>
          {username}
        </button>
      ),
    },
    { id: 'name', label: 'Name', cell: fullName },
    { id: 'state', label: 'State', cell: ({ userState }) => <StateBadge state={userState} /> },
    { id: 'roles', label: 'Roles', cell: ({ roles }) => <Tags items={roles} /> },
    { id: 'login', label: 'Last login', className: 'muted', cell: ({ history }) => formatTime(history?.lastLogin) },
    actionsColumn(
      ({ username, userState }) =>
        userState !== 'SYSTEM' && (
          <>
            <PasswordButton username={username} />
            <ConfirmButton
              button="Delete"
              className="small risky"
              title={`Delete the user ${username}?`}
              verb="Delete"
              danger
              run={() => remove(username)}
            >
              <p>Their sessions end at once. This cannot be undone.</p>
            </ConfirmButton>
          </>
        ),
    ),
  ];
  const create = users.data && (
    <button className="primary" onClick={() => change({ new: 'true', offset })}>
      <Plus size={15} /> New user
    </button>
  );
  return (
    <Page title="Users" crumbs={[['Agent']]} actions={create}>
      <div className="toolbar">
        <SearchBox placeholder="Search by name, role or state" />
      </div>
      <Loaded query={users}>
        {({ data, size }) => (
          <PagedTable
            label="Users"
            columns={columns}
            rows={data}
            size={size}
            keyOf={({ username }) => username}
            busy={users.isPlaceholderData}
            empty={<NoMatch query={query} />}
          />
        )}
      </Loaded>
      {(edited ?? params.has('new')) && (
        <UserEditor
          key={edited?.username}
          user={edited}
          onClose={() => change({ edit: undefined, new: undefined, offset })}
        />
      )}
    </Page>
  );
}

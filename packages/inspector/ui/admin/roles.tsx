import { Plus } from 'lucide-react';
import { type ReactNode } from 'react';
import { request } from '../api/http';
import { useAddress } from '../components/address';
import { SearchBox } from '../components/controls';
import { ConfirmButton } from '../components/dialog';
import { Page } from '../components/page';
import { Loaded, NoMatch } from '../components/states';
import { actionsColumn, PagedTable, type Column } from '../components/table';
import { toast } from '../components/toasts';
import { useAgentRefresh, usePolled } from './queries';
import { RoleEditor, rolePath, type Role } from './role-editor';

export function Roles(): ReactNode {
  const { params, query, offset, limit, change } = useAddress();
  const roles = usePolled<Role[]>('privilege/roles', { query });
  const refresh = useAgentRefresh();
  const edited = roles.data?.find(({ name }) => name === params.get('edit'));
  const remove = async (name: string): Promise<void> => {
    await request(rolePath(name), { method: 'DELETE' });
    toast(`Deleted ${name}`);
    await refresh();
  };

  const columns: Column<Role>[] = [
    {
      id: 'name',
      label: 'Role',
      cell: ({ name }) => (
        <button className="plain row-link" onClick={() => change({ edit: name, offset })}>
          {name}
        </button>
      ),
    },
    { id: 'count', label: 'Privileges', className: 'number', cell: ({ privileges }) => privileges.length },
    {
      id: 'names',
      label: 'Grants',
      className: 'muted rest',
      cell: ({ privileges }) => privileges.map(({ name }) => name.split('.').at(-1)).join(', '),
    },
    actionsColumn(({ name }) => (
      <ConfirmButton
        button="Delete"
        className="small risky"
        title={`Delete the role ${name}?`}
        verb="Delete"
        danger
        run={() => remove(name)}
      >
        <p>This cannot be undone.</p>
      </ConfirmButton>
    )),
  ];
  const create = roles.data && (
    <button className="primary" onClick={() => change({ new: 'true', offset })}>
      <Plus size={15} /> New role
    </button>
  );
  return (
    <Page title="Roles" crumbs={[['Agent']]} actions={create}>
      <div className="toolbar">
        <SearchBox placeholder="Search by name" />
      </div>
      <Loaded query={roles}>
        {(all) => (
          <PagedTable
            label="Roles"
            columns={columns}
            rows={all.slice(offset, offset + limit)}
            size={all.length}
            keyOf={({ name }) => name}
            busy={roles.isPlaceholderData}
            empty={<NoMatch query={query} />}
          />
        )}
      </Loaded>
      {(edited ?? params.has('new')) && (
        <RoleEditor
          key={edited?.name}
          role={edited}
          onClose={() => change({ edit: undefined, new: undefined, offset })}
        />
      )}
    </Page>
  );
}

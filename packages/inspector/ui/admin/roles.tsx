import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { request } from '../api/http';
import { useAddress } from '../components/address';
import { Check, Field, IconButton, SearchBox, Select, TextField } from '../components/controls';
import { ConfirmButton, FormDialog } from '../components/dialog';
import { ListInput } from '../components/list-input';
import { Page } from '../components/page';
import { Loaded, NoMatch } from '../components/states';
import { actionsColumn, PagedTable, type Column } from '../components/table';
import { toast } from '../components/toasts';
import { useAgentRefresh, usePolled } from './queries';

interface Privilege {
  name: string;
  policy: string;
  allAllowed: boolean;
  allowList: string[];
  denyList: string[];
}

interface Role {
  name: string;
  privileges: Privilege[];
}

const BLANK: Privilege = { name: '', policy: 'DefaultPrivilege', allAllowed: false, allowList: [], denyList: [] };
const rolePath = (name: string): string => `privilege/roles/${encodeURIComponent(name)}`;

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

function RoleEditor({ role: latest, onClose }: { role: Role | undefined; onClose: () => void }): ReactNode {
  const refresh = useAgentRefresh();
  const [stored] = useState(latest);
  const [name, setName] = useState(stored?.name ?? '');
  const [privileges, setPrivileges] = useState(stored?.privileges ?? []);
  const policies = Object.keys(usePolled<Record<string, string>>('privilege/policies').data ?? {});
  const save = async (): Promise<void> => {
    // Roles have no version, and writing over another's change could give back a privilege that was just taken.
    if (stored && JSON.stringify(await request(rolePath(name))) !== JSON.stringify(stored)) {
      await refresh();
      throw new Error('Someone else saved this role first. Close it and open it again to see their change.');
    }
    await request(stored ? rolePath(name) : 'privilege/roles', {
      method: stored ? 'PUT' : 'POST',
      body: { name, privileges },
    });
    toast(`Saved ${name}`);
    await refresh();
  };
  return (
    <FormDialog drawer title={stored ? `Role ${name}` : 'New role'} verb="Save" run={save} onClose={onClose}>
      {!stored && <TextField label="Name" required value={name} onChange={setName} />}
      {privileges.map((privilege, index) => (
        <PrivilegeFields
          key={index}
          {...{ privilege, policies }}
          onChange={(next) => setPrivileges(next ? privileges.with(index, next) : privileges.toSpliced(index, 1))}
        />
      ))}
      <div>
        <button type="button" onClick={() => setPrivileges([...privileges, BLANK])}>
          <Plus size={15} /> Add a privilege
        </button>
      </div>
    </FormDialog>
  );
}

interface PrivilegeProps {
  privilege: Privilege;
  policies: string[];
  /** Undefined removes it. */
  onChange: (privilege: Privilege | undefined) => void;
}

function PrivilegeFields({ privilege, policies, onChange }: PrivilegeProps): ReactNode {
  const set = (changes: Partial<Privilege>): void => onChange({ ...privilege, ...changes });
  const list = (label: string, key: 'allowList' | 'denyList'): ReactNode => (
    <Field label={label}>
      {(control) => <ListInput {...control} items={privilege[key]} onChange={(items) => set({ [key]: items })} />}
    </Field>
  );
  return (
    <fieldset className="card privilege stack tight" aria-label={privilege.name || 'New privilege'}>
      <div className="fields">
        <TextField label="Privilege" required value={privilege.name} onChange={(name) => set({ name })} />
        <Field label="Policy">
          {(control) => (
            <Select {...control} options={policies} value={privilege.policy} onChange={(policy) => set({ policy })} />
          )}
        </Field>
      </div>
      <div className="row">
        <Check label="Allow all" checked={privilege.allAllowed} onChange={(allAllowed) => set({ allAllowed })} />
        <span className="grow" />
        <IconButton label={`Remove the privilege ${privilege.name}`} icon={X} onClick={() => onChange(undefined)} />
      </div>
      {!privilege.allAllowed && list('Allow', 'allowList')}
      {list('Deny', 'denyList')}
    </fieldset>
  );
}

import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { request } from '../api/http';
import { Check, Field, IconButton, Select, TextField } from '../components/controls';
import { FormDialog } from '../components/dialog';
import { ListInput } from '../components/list-input';
import { toast } from '../components/toasts';
import { useAgentRefresh, usePolled } from './queries';

interface Privilege {
  name: string;
  policy: string;
  allAllowed: boolean;
  allowList: string[];
  denyList: string[];
}

export interface Role {
  name: string;
  privileges: Privilege[];
}

const BLANK: Privilege = { name: '', policy: 'DefaultPrivilege', allAllowed: false, allowList: [], denyList: [] };
export const rolePath = (name: string): string => `privilege/roles/${encodeURIComponent(name)}`;

export function RoleEditor({ role: latest, onClose }: { role: Role | undefined; onClose: () => void }): ReactNode {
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

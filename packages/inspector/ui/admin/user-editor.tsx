import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { request } from '../api/http';
import { toBase64 } from '../api/names';
import { Check, Field, IconButton, Select, TextField, toggled } from '../components/controls';
import { FormDialog } from '../components/dialog';
import { toast } from '../components/toasts';
import { useAgentRefresh, usePolled } from './queries';

export interface User {
  userId: string;
  username: string;
  firstname?: string | null;
  lastname?: string | null;
  userState: string;
  locale: string;
  groups: string[];
  roles: string[];
  properties: { key: string; value: string }[];
  history?: { lastLogin: string };
}

const USER_STATES = ['NEW', 'ENABLED', 'REMOTE', 'DISABLED', 'EXPIRED', 'SYSTEM'];
const BLANK: User = {
  userId: '',
  username: '',
  userState: 'ENABLED',
  locale: 'en',
  groups: [],
  roles: [],
  properties: [],
};

export const userPath = (username: string): string => `privilege/users/${encodeURIComponent(username)}`;

export function UserEditor({ user: stored, onClose }: { user: User | undefined; onClose: () => void }): ReactNode {
  const refresh = useAgentRefresh();
  // Only what was edited is kept, so a save does not undo what someone else has changed meanwhile.
  const [edits, setEdits] = useState<Partial<User>>({});
  const [password, setFirstPassword] = useState('');
  const user = { ...(stored ?? BLANK), ...edits };
  const set = (changes: Partial<User>): void => setEdits({ ...edits, ...changes });
  const text = (key: 'username' | 'firstname' | 'lastname' | 'locale' | 'userState') => ({
    value: user[key] ?? '',
    onChange: (value: string) => set({ [key]: value }),
  });

  const save = async (): Promise<void> => {
    if (stored) {
      const { userId, username } = stored;
      await request(userPath(username), { method: 'PUT', body: { userId, username, ...edits } });
    } else {
      await request('privilege/users', {
        method: 'POST',
        body: { ...user, password: password ? toBase64(password) : undefined },
      });
    }
    toast(`Saved ${user.username}`);
    await refresh();
  };
  return (
    <FormDialog drawer title={stored ? `User ${stored.username}` : 'New user'} verb="Save" run={save} onClose={onClose}>
      <div className="fields">
        {!stored && (
          <>
            <TextField label="Username" required autoComplete="off" {...text('username')} />
            <TextField
              label="Password"
              type="password"
              autoComplete="new-password"
              value={password}
              onChange={setFirstPassword}
            />
          </>
        )}
        <TextField label="First name" {...text('firstname')} />
        <TextField label="Last name" {...text('lastname')} />
        <Field label="State">{(control) => <Select {...control} options={USER_STATES} {...text('userState')} />}</Field>
        <TextField label="Locale" required {...text('locale')} />
      </div>
      <Memberships title="Roles" path="privilege/roles" names={user.roles} onChange={(roles) => set({ roles })} />
      <Memberships title="Groups" path="privilege/groups" names={user.groups} onChange={(groups) => set({ groups })} />
      <Properties properties={user.properties} onChange={(properties) => set({ properties })} />
    </FormDialog>
  );
}

function Memberships({
  title,
  path,
  names,
  onChange,
}: {
  title: string;
  path: string;
  names: string[];
  onChange: (names: string[]) => void;
}): ReactNode {
  const known = usePolled<{ name: string }[]>(path).data?.map(({ name }) => name) ?? [];
  const [initial] = useState(names);
  const all = [...new Set([...known, ...initial])];
  return (
    all.length > 0 && (
      <fieldset>
        <legend>{title}</legend>
        {all.map((name) => (
          <Check
            key={name}
            label={name}
            checked={names.includes(name)}
            onChange={(checked) => onChange(toggled(names, name, checked))}
          />
        ))}
      </fieldset>
    )
  );
}

function Properties({
  properties,
  onChange,
}: {
  properties: User['properties'];
  onChange: (properties: User['properties']) => void;
}): ReactNode {
  return (
    <fieldset className="stack tight">
      <legend>Properties</legend>
      {properties.map((property, index) => (
        <div key={index} className="row">
          {(['key', 'value'] as const).map((part) => (
            <input
              key={part}
              aria-label={`Property ${index + 1} ${part}`}
              placeholder={part}
              required={part === 'key'}
              value={property[part]}
              onChange={({ target }) => onChange(properties.with(index, { ...property, [part]: target.value }))}
            />
          ))}
          <IconButton
            label={`Remove property ${index + 1}`}
            icon={X}
            onClick={() => onChange(properties.toSpliced(index, 1))}
          />
        </div>
      ))}
      <div>
        <button type="button" className="small" onClick={() => onChange([...properties, { key: '', value: '' }])}>
          <Plus size={13} /> Add a property
        </button>
      </div>
    </fieldset>
  );
}

import { useState, type ReactNode } from 'react';
import { request } from '../api/http';
import { Check, TextField } from '../components/controls';
import { ConfirmButton } from '../components/dialog';
import { toast } from '../components/toasts';
import { setPassword } from '../session/session';
import { useAgentRefresh } from './queries';
import { userPath } from './user-editor';

export function PasswordButton({ username }: { username: string }): ReactNode {
  const refresh = useAgentRefresh();
  const [password, setText] = useState('');
  const [once, setOnce] = useState(false);
  const run = async (): Promise<void> => {
    await setPassword(username, password);
    if (once)
      await request(`${userPath(username)}/password/state`, {
        method: 'PUT',
        body: { state: 'RequirePasswordChange' },
      });
    setText('');
    toast(`Set the password of ${username}`);
    await refresh();
  };
  return (
    <ConfirmButton
      button="Password"
      className="small"
      title={`Set the password of ${username}`}
      verb="Set password"
      run={run}
    >
      <TextField
        label="New password"
        type="password"
        autoComplete="new-password"
        required
        value={password}
        onChange={setText}
      />
      <Check label="Ask for another at the next login" checked={once} onChange={setOnce} />
    </ConfirmButton>
  );
}

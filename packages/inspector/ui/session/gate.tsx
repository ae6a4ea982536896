import { useQuery, useQueryClient } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { sessionEvents } from '../api/http';
import { Brand } from '../components/brand';
import { Dialog } from '../components/dialog';
import { Loaded } from '../components/states';
import { Login } from './login';
import { currentSession, SessionContext, type Session } from './session';

/** Shows its children to a user who is logged in. When the session ends they stay, with any unsaved work. */
export function Gate({ children }: { children: ReactNode }): ReactNode {
  const client = useQueryClient();
  const query = useQuery({ queryKey: ['session'], queryFn: currentSession, staleTime: 'static' });
  const [expired, setExpired] = useState(false);
  useEffect(() => {
    const expire = (): void => setExpired(true);
    sessionEvents.addEventListener('expired', expire);
    return () => sessionEvents.removeEventListener('expired', expire);
  }, []);

  const session = query.data?.usage === 'any' ? query.data : undefined;
  const onLogin = (next: Session): void => {
    void client.cancelQueries();
    if (next.username !== session?.username)
      client.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'session' });
    client.setQueryData(['session'], next);
    setExpired(false);
    void client.invalidateQueries();
  };

  if (!session) {
    return (
      <Loaded query={query}>
        {() => (
          <main className="login">
            <title>Log in · Strolch Inspector</title>
            <Brand />
            <div className="card stack">
              <h1>Log in</h1>
              <Login onLogin={onLogin} />
            </div>
          </main>
        )}
      </Loaded>
    );
  }
  return (
    <SessionContext key={session.username} value={session}>
      {children}
      {expired && (
        <Dialog title="Your session has ended">
          <div className="dialog-body stack">
            <p className="muted">Log in again to carry on where you were.</p>
            <Login username={session.username} onLogin={onLogin} />
          </div>
        </Dialog>
      )}
    </SessionContext>
  );
}

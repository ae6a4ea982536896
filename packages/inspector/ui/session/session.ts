import { createContext, use } from 'react';
import { hasStatus, request } from '../api/http';
import { toBase64 } from '../api/names';

export interface Session {
  sessionId: string;
  username: string;
  firstname?: string;
  lastname?: string;
  usage: 'any' | 'set-password';
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = (): Session => use(SessionContext)!;

/** The session of the browser's cookie. The page itself never keeps a token. */
export function currentSession(): Promise<Session | null> {
  return request<Session>('authentication').catch((error: unknown) => {
    if (hasStatus(error, 401)) return null;
    throw error;
  });
}

async function startSession(path: string, method: 'POST' | 'PUT', body: object): Promise<Session> {
  await request(path, { method, body });
  const session = await currentSession();
  if (session) return session;
  throw new Error(
    'The login was right, but the browser did not keep its cookie. Use HTTPS, or set secureCookie to false. ' +
      'If domain or path is set, it must fit this address.',
  );
}

export const logIn = (username: string, password: string): Promise<Session> =>
  startSession('authentication', 'POST', { username, password: toBase64(password) });

export const answerChallenge = (username: string, challenge: string): Promise<Session> =>
  startSession('authentication/challenge', 'PUT', { username, challenge });

export const setPassword = (username: string, password: string): Promise<unknown> =>
  request(`privilege/users/${encodeURIComponent(username)}/password`, {
    method: 'PUT',
    body: { password: toBase64(password) },
  });

export async function logOut(): Promise<void> {
  await request('authentication', { method: 'DELETE' }).catch((error: unknown) => {
    if (!hasStatus(error, 401)) throw error;
  });
  // Nothing of this user's stays in memory.
  location.reload();
}

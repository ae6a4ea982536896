export interface Session {
  readonly authToken: string;
  readonly username: string;
  readonly roles: readonly string[];
}

export interface Line {
  readonly id: string;
  readonly name: string;
  readonly quantity: number;
}

export interface Answer<T> {
  readonly data: T;
}

export interface Page<T> extends Answer<T[]> {
  readonly size: number;
}

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly field?: string,
  ) {
    super(message);
  }
}

/** Each tab has its own login, so the shop and the inspector can be used side by side as different users. */
const KEY = 'bookshop.session';

export function currentSession(): Session | undefined {
  return (JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Session | null) ?? undefined;
}

export async function logIn(username: string, password: string): Promise<void> {
  const encoded = btoa(String.fromCharCode(...new TextEncoder().encode(password)));
  const session = await call<Session>('POST', 'strolch/authentication', { username, password: encoded });
  sessionStorage.setItem(KEY, JSON.stringify(session));
}

export async function logOut(): Promise<void> {
  await call('DELETE', `strolch/authentication/${encodeURIComponent(currentSession()!.authToken)}`).catch(() => null);
  leave();
}

/** A reload leaves nothing of one user for the next. */
function leave(): void {
  sessionStorage.removeItem(KEY);
  location.reload();
}

/** Throws an `ApiError` with the server's message. */
export async function call<T>(method: string, path: string, body?: object): Promise<T> {
  const session = currentSession();
  const response = await fetch(`rest/${path}`, {
    method,
    credentials: 'omit',
    headers: { 'content-type': 'application/json', ...(session && { authorization: `Bearer ${session.authToken}` }) },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new ApiError('The shop cannot be reached. Please try again.', 0);
  });
  if (response.ok) return (await response.json()) as T;
  if (response.status === 401 && session) leave();
  const { msg, field } = (await response.json().catch(() => ({}))) as { msg?: string; field?: string };
  throw new ApiError(msg ?? `The shop answered ${response.status}.`, response.status, field);
}

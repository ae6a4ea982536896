/** The agent's own root, which is the folder above the inspector's. */
export const AGENT_URL: URL = new URL('..', location.href);

/** One way in which an element breaks a rule of its template. */
export interface Violation {
  locator: string;
  /** Such as `sku`, or in rows `lines[0].quantity`. */
  field: string;
  rule: string;
  value?: string | null;
  message: string;
}

export class ApiError extends Error {
  constructor(
    /** 0 if there was no answer. */
    readonly status: number,
    message: string,
    /** The path of the input at fault. */
    readonly field?: string,
    readonly violations: readonly Violation[] = [],
  ) {
    super(message);
  }
}

export type Query = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

export interface RequestOptions {
  method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  query?: Query;
  /** Text is sent as it is, all else as JSON. */
  body?: unknown;
  headers?: Readonly<Record<string, string>>;
  signal?: AbortSignal;
}

export interface Data<T> {
  data: T;
}

export interface PageOf<T> extends Data<T[]> {
  size: number;
}

/** Fires `expired` when the agent no longer knows the session. */
export const sessionEvents: EventTarget = new EventTarget();

export const UNREACHABLE = 'The agent does not answer. Check that it runs, and your connection.';

const PRESENT_MILLIS = 10_000;
let lastInput = Date.now();
for (const type of ['pointerdown', 'keydown', 'wheel', 'popstate'])
  addEventListener(type, () => (lastInput = Date.now()), { capture: true, passive: true });

/** What is fetched only because of a push or a timer must not keep the session of an absent user alive. */
const isBackground = (method = 'GET'): boolean => method === 'GET' && Date.now() - lastInput > PRESENT_MILLIS;

export function urlOf(path: string, query: Query = {}): string {
  const url = new URL(`rest/strolch/${path}`, AGENT_URL);
  for (const [name, value] of Object.entries(query)) {
    for (const one of [value].flat()) if (one !== undefined && one !== '') url.searchParams.append(name, String(one));
  }
  return url.href;
}

export function refusal(path: string, status: number, body: string): ApiError {
  if (status === 401 && !path.startsWith('authentication')) sessionEvents.dispatchEvent(new Event('expired'));
  try {
    const { msg, field, violations } = JSON.parse(body) as { msg?: string; field?: string; violations?: Violation[] };
    if (msg) return new ApiError(status, msg, field, violations);
  } catch {
    // Not the agent's answer, but a proxy's.
  }
  return new ApiError(status, `The server answered with status ${status}.`);
}

export async function send(path: string, options: RequestOptions = {}): Promise<Response> {
  const { method, query, body, headers, signal } = options;
  const response = await fetch(urlOf(path, query), {
    method,
    signal,
    // One URL gives JSON or XML, under the same ETag.
    cache: 'no-store',
    body: body === undefined || typeof body === 'string' ? body : JSON.stringify(body),
    headers: {
      accept: 'application/json',
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...(isBackground(method) && { 'strolch-background': 'true' }),
      ...headers,
    },
  }).catch((error: unknown) => {
    throw signal?.aborted ? error : new ApiError(0, UNREACHABLE);
  });
  if (!response.ok) throw refusal(path, response.status, await response.text());
  return response;
}

export async function request<T = unknown>(path: string, options?: RequestOptions): Promise<T> {
  return (await (await send(path, options)).json()) as T;
}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof ApiError && statuses.includes(error.status);
}

export interface Answer {
  status: number;
  headers: Headers;
  body: any;
}

export type Client = (
  method: string,
  path: string,
  body?: unknown,
  headers?: Record<string, string>,
) => Promise<Answer>;

/** Sends real requests. A body that is not text or bytes goes as JSON. */
export function clientOf(url: string, token?: string): Client {
  return async (method, path, body, headers = {}) => {
    const raw = typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(url + path, {
      method,
      body: raw || body === undefined ? (body as any) : JSON.stringify(body),
      headers: {
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...(token && { authorization: token }),
        ...headers,
      },
    });
    const text = await response.text();
    const isJson = text !== '' && response.headers.get('content-type')?.startsWith('application/json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  };
}

export const base64 = (text: string) => Buffer.from(text).toString('base64');

export async function logIn(url: string, username: string, password = username): Promise<Client & { token: string }> {
  const { status, body } = await clientOf(url)('POST', '/rest/strolch/authentication', {
    username,
    password: base64(password),
  });
  if (status !== 200) throw new Error(`The login of ${username} failed with ${status}: ${body.msg}`);
  return Object.assign(clientOf(url, body.authToken), { token: body.authToken });
}

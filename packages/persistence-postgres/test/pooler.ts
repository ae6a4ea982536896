import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

const SSL_REQUEST = 80877103;
const AUTHENTICATED = 'R\0\0\0\x08\0\0\0\0';
const PROCESS_ID = 'K\0\0\0\x0c\x7f\0\0\0\0\0\0\0';
const READY = 'Z\0\0\0\x05I';

/**
 * Stands in for PgBouncer. It greets clients itself, and gives each a session of its own, or lends two sessions to all
 * of them, for one simple statement at a time.
 */
export async function startPooler(databaseUrl: string, mode: 'session' | 'last freed' | 'in turn') {
  const url = new URL(databaseUrl);
  const port = Number(url.port);
  const sockets: Socket[] = [];
  const statements = new Set<string>();
  let lendable: Promise<Socket[]> | undefined;

  async function exchange(session: Socket, request: Buffer): Promise<string> {
    let answer = '';
    session.write(request);
    while (!answer.endsWith(READY)) answer += (await once(session, 'data'))[0].toString('latin1');
    return answer;
  }

  async function newSession(login: Buffer): Promise<Socket> {
    const session = connect(port, '127.0.0.1').setNoDelay();
    sockets.push(session.on('error', () => undefined));
    await exchange(session, login);
    return session;
  }

  async function serve(client: Socket): Promise<void> {
    let [login] = await once(client, 'data');
    if (login.readInt32BE(4) === SSL_REQUEST) [login] = await once(client.end('N'), 'data');
    if (mode === 'session') client.pipe(await newSession(login)).pipe(client);
    else {
      const free = await (lendable ??= Promise.all([newSession(login), newSession(login)]));
      client.on('data', async (request: Buffer) => {
        if (request.toString('latin1', 0, 1) === 'X') return;
        statements.add(request.toString('utf8', 5, request.length - 1));
        const session = mode === 'in turn' ? free.shift() : free.pop();
        const answer = await exchange(session, request);
        free.push(session);
        client.write(answer, 'latin1');
      });
    }
    client.write(AUTHENTICATED + PROCESS_ID + READY, 'latin1');
  }

  const listener = createServer({ noDelay: true }, (client) => {
    sockets.push(client.on('error', () => undefined));
    serve(client).catch(() => client.destroy());
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  url.port = String((listener.address() as AddressInfo).port);
  return {
    url: url.href,
    statements,
    [Symbol.asyncDispose]: async () => {
      listener.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

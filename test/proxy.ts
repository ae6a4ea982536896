import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface Link {
  /** All that the client has sent. */
  sent: string;
  /** What is no longer passed on. */
  deaf?: 'answers' | 'everything';
  client: Socket;
  server: Socket;
}

/** Stands between an agent and our own database, so that a test can break the connections between them, or move `state.port`. */
export async function startProxy(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const links: Link[] = [];
  const state = {
    port: Number(url.port),
    refusing: false,
    intercept: undefined as undefined | ((link: Link, request: Buffer) => void),
  };
  const listener = createServer((client) => {
    if (state.refusing) return void client.destroy();
    const link: Link = { sent: '', client, server: connect(state.port, '127.0.0.1') };
    links.push(link);
    client.on('data', (request) => {
      link.sent += request.toString('latin1');
      state.intercept?.(link, request);
      if (link.deaf !== 'everything') link.server.write(request);
    });
    link.server.on('data', (answer) => link.deaf ?? client.write(answer));
    for (const [from, to] of [
      [client, link.server],
      [link.server, client],
    ]) {
      from
        .setNoDelay()
        .on('error', () => undefined)
        .on('close', () => link.deaf ?? to.destroy());
    }
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  url.port = String((listener.address() as AddressInfo).port);
  const cutAll = () => links.forEach(({ client, server }) => [client, server].forEach((socket) => socket.destroy()));
  return {
    url: url.href,
    links,
    state,
    cutAll,
    [Symbol.asyncDispose]: async () => {
      listener.close();
      cutAll();
    },
  };
}

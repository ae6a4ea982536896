import { ServerResponse, type IncomingMessage, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { WebSocketServer, type WebSocket } from 'ws';
import { cookieTokenOf, sourceOf } from '../credentials.js';
import { HttpError } from '../errors.js';
import { isFromOwnPage } from '../origins.js';
import type { StrolchRoutes } from '../types.js';
import { Connection, type Peer } from './connection.js';

const LONGEST_MESSAGE = 16 * 1024;
const GOING_AWAY = 1001;
/** How long a client has at a shutdown to confirm the close. */
const FAREWELL_MILLIS = 1000;
/** Sessions are watched by asking, since one can end by time alone, or on another agent. */
const WATCH_MILLIS = 250;

/** The WebSocket that pushes changes, at the `prefix` it is registered with. It needs `strolchRest`. */
export const observerSocket: StrolchRoutes = async (app) => {
  const { agent, server } = app;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LONGEST_MESSAGE });
  const heads = new WeakMap<IncomingMessage, Buffer>();
  const connections = new Set<Connection>();
  let watch: NodeJS.Timeout | undefined;
  const admit = (socket: WebSocket, peer: Peer): void => {
    const connection = new Connection(agent, socket, peer);
    if (connections.add(connection).size === 1)
      watch = setInterval(() => connections.forEach((each) => each.closeIfSessionOver()), WATCH_MILLIS).unref();
    socket.on('close', () => {
      connections.delete(connection);
      if (connections.size === 0) clearInterval(watch);
    });
  };

  const onUpgrade = (request: IncomingMessage, socket: Socket, head: Buffer): void => {
    const ours = request.url?.split('?')[0] === app.prefix && request.headers.upgrade?.toLowerCase() === 'websocket';
    if (!ours) return void (server.listenerCount('upgrade') === 1 && serveAsUsual(server, request, socket, head));
    // It goes through the router, for the hooks and for the address that a proxy reports.
    heads.set(request, head);
    const response = new ServerResponse(request);
    socket.on('error', () => socket.destroy());
    response.on('finish', () => socket.end()).assignSocket(socket);
    app.routing(request, response);
  };
  server.on('upgrade', onUpgrade);

  app.get('', { config: { public: true }, schema: { hide: true } }, (request, reply) => {
    const head = heads.get(request.raw);
    if (!head) throw new HttpError(426, 'Open this as a WebSocket.');
    const peer = {
      source: sourceOf(agent, request),
      token: isFromOwnPage(request) ? cookieTokenOf(request) : undefined,
    };
    reply.hijack();
    sockets.handleUpgrade(request.raw, request.raw.socket, head, (socket) => admit(socket, peer));
  });

  app.addHook('preClose', async () => {
    server.off('upgrade', onUpgrade);
    for (const socket of sockets.clients) socket.close(GOING_AWAY, 'The server is shutting down.');
    setTimeout(() => sockets.clients.forEach((socket) => socket.terminate()), FAREWELL_MILLIS).unref();
  });
};

/**
 * Once a server listens for upgrades, Node hands it every request that offers one, such as the `h2c` of Java's client.
 * Such a request is put back without the offer.
 */
function serveAsUsual(server: Server, request: IncomingMessage, socket: Socket, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const lines = rawHeaders.flatMap((name, index) =>
    index % 2 === 1 || name.toLowerCase() === 'upgrade' ? [] : `${name}: ${rawHeaders[index + 1]}\r\n`,
  );
  const start = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${lines.join('')}\r\n`, 'latin1');
  socket.unshift(Buffer.concat([start, head]));
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
}

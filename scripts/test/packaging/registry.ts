import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { folderWith } from '../../../test-support/files.js';
import { clientOf } from '../../../test-support/http.js';

const { runServer } = createRequire(import.meta.url)('verdaccio');

export type Registry = Awaited<ReturnType<typeof startRegistry>>;

/** An empty Verdaccio on loopback. It has no uplink, so nothing passes through it in either direction. */
export async function startRegistry() {
  const folder = folderWith();
  const server: Server = await runServer({
    self_path: join(folder, 'config.yaml'),
    storage: join(folder, 'storage'),
    auth: { htpasswd: { file: join(folder, 'htpasswd') } },
    uplinks: {},
    packages: { '**': { access: '$all', publish: '$authenticated' } },
    web: { enable: false },
    log: { type: 'stdout', format: 'json', level: 'fatal' },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const url = `http://${host}`;
  const user = { name: 'maintainer', password: randomUUID() };
  const { token } = (await clientOf(url)('PUT', `/-/user/org.couchdb.user:${user.name}`, user)).body;

  /** Each attempt to publish, with the packages that had been accepted when it began. */
  const uploads: { name: string; after: string[] }[] = [];
  const accepted: string[] = [];
  server.prependListener('request', (request, response) => {
    if (request.method !== 'PUT') return;
    const name = decodeURIComponent(request.url!.slice(1));
    uploads.push({ name, after: [...accepted] });
    response.once('finish', () => response.statusCode === 201 && accepted.push(name));
  });

  return {
    host,
    url,
    token: token as string,
    /** What was uploaded since the last call. */
    takeUploads: () => ((accepted.length = 0), uploads.splice(0)),
    latest: async (name: string) => {
      const { body } = await clientOf(url)('GET', `/${name}`);
      return body.versions[body['dist-tags'].latest];
    },
    close: () => (server.closeAllConnections(), once(server.close(), 'close')),
  };
}

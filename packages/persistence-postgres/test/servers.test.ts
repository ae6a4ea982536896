import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { connect, readTarget } from '@strolch/persistence-postgres/internal';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { newDatabase, PostgresServer, query } from '../../../test-support/postgres.js';
import { book } from '../../../test-support/runtime.js';
import { startPooler } from './pooler.js';
import { ask, start, write } from './support.js';

describe('a URL with several hosts', () => {
  it('leads to the kind of server that it asks for, and a store through a failover', async () => {
    const primary = await PostgresServer.create();
    const standby = await primary.newStandby(primary.urlOf('postgres'));
    const urlOf = (servers: PostgresServer[], parameters = '') =>
      `postgres://strolch@${servers.map(({ port }) => `127.0.0.1:${port}`)}/postgres?${parameters}`;
    for (const [servers, parameters, found] of [
      [[standby, primary], '', standby],
      [[standby, primary], 'target_session_attrs=read-write', primary],
      [[standby, primary], 'target_session_attrs=primary', primary],
      [[standby, primary], 'targetServerType=primary', primary],
      [[primary, standby], 'target_session_attrs=read-only', standby],
      [[primary, standby], 'targetServerType=preferSecondary', standby],
      [[primary], 'target_session_attrs=prefer-standby', primary],
    ] as const)
      expect(await ask(urlOf([...servers], parameters), 'SELECT inet_server_port()'), parameters).to.equal(found.port);

    await query(primary.urlOf('postgres'), "ALTER SYSTEM SET synchronous_standby_names = '*'");
    await query(primary.urlOf('postgres'), 'SELECT pg_reload_conf()');
    await using runtime = await start({ 'db.url': urlOf([standby, primary]) }, {}, { dataStoreMode: 'TRANSACTIONAL' });
    await write(runtime, (tx) => tx.add(book('before')));
    await primary.crash();
    expect(await ask(urlOf([primary, standby], 'targetServerType=primary'), 'SELECT 1')).to.match(
      /^at 127.*ECONNREFUSED.*; at 127.*is a read-only standby, and not read-write$/,
    );
    await query(standby.urlOf('postgres'), 'SELECT pg_promote()');
    await write(runtime, (tx) => tx.add(book('after')));
    expect(await write(runtime, (tx) => tx.getCount('Resource'))).to.equal(2);
    await runtime.agent.stop();
    await standby.crash();
  });

  it('passes over a host that is silent, and asks it last from then on', async () => {
    const sockets = [];
    const silent = createServer((socket) => sockets.push(socket.resume())).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    const url = (await newDatabase()).replace('@', `@127.0.0.1:${(silent.address() as AddressInfo).port},`);
    const target = readTarget(`${url}?connect_timeout=1`, {});
    for (let round = 0; round < 2; round++) await (await connect(target)).end();
    silent.close();
    expect(sockets).to.have.length(1);
  });
});

describe('a connection pooler', () => {
  for (const mode of ['last freed', 'in turn'] as const) {
    it(`that lends its sessions (${mode}) is refused before anything is changed`, async () => {
      const url = await newDatabase();
      await using pooler = await startPooler(url, mode);
      const { message } = await failure(start({ 'db.url': `${pooler.url}?currentSchema=public` }));
      expect(message).to.include('pool_mode = session');
      expect([...pooler.statements]).to.have.members([
        'SELECT pg_backend_pid() AS pid',
        "SET client_encoding = 'UTF8'",
      ]);
    });
  }

  it('in session mode carries a store, in the first schema of a list', async () => {
    const url = await newDatabase();
    await query(url, 'CREATE SCHEMA "My Shop"');
    await using pooler = await startPooler(url, 'session');
    await using runtime = await start({ 'db.url': `${pooler.url}?currentSchema="My%20Shop",%20public` });
    await write(runtime, (tx) => tx.add(book('a')));
    expect(await query(url, `SELECT FROM "My Shop".strolch_elements WHERE id = 'a'`)).to.have.length(1);
  });
});

import { setTimeout as sleep } from 'node:timers/promises';
import { ExecutionHandler, startActivity } from '@strolch/execution';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { PolicyHandler } from '@strolch/agent';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { action, machine, series, taking } from '../packages/execution/test/model.js';
import { eventually } from '../test-support/helpers.js';
import { newDatabase, query } from '../test-support/postgres.js';
import { definitionWith } from '../test-support/runtime.js';
import { startProxy } from './proxy.js';
import { postgres, targetOn } from './stores.js';
import { counters, raise } from './workloads/counter.js';
import { openSession, resource, times } from './workloads/session.js';

describe('an agent that a short log outruns', () => {
  it('runs the activities that it missed, as a TRANSACTIONAL leader', async () => {
    const url = await newDatabase();
    await using proxy = await startProxy(url);
    const handler = { impl: PostgresPersistenceHandler, properties: { 'db.url': proxy.url } };
    await using leader = await RuntimeMock.start(
      definitionWith({ dataStoreMode: 'TRANSACTIONAL', pollIntervalMs: 50 }, handler, PolicyHandler, ExecutionHandler),
    );
    await using writer = await openSession(targetOn(postgres(url, { 'db.logLength': 20 }), 'CACHED'));
    const start = (id: string) => writer.write((tx) => startActivity(tx, taking(1, series(id, action('a')))));
    const isDone = (id: string) => writer.read(async (tx) => (await tx.getActivityBy('Job', id)).state === 'Executed');
    await writer.write((tx) => tx.add(machine('m')));
    await start('first');
    await eventually(() => isDone('first'));
    await leader.settle();

    // Its heartbeats go on, so it stays the leader.
    proxy.state.intercept = ({ sent, server }) =>
      void (sent.includes('LISTEN') || server.writableCorked || server.cork());
    await start('missed');
    const { sequence } = writer.realm;
    const logged = () =>
      query(url, "SELECT FROM strolch_changes WHERE realm = 'defaultRealm' AND sequence = $1", [sequence]);
    await eventually(async () => (await Promise.all([raise(writer), logged()]))[1].length === 0);
    proxy.state.intercept = undefined;
    for (const { server } of proxy.links) server.uncork();
    await eventually(() => isDone('missed'));
  });

  it('ends its CACHED start under a steady writer, with all that was committed', async () => {
    const url = await newDatabase();
    await using proxy = await startProxy(url);
    await using writer = await openSession(targetOn(postgres(url, { 'db.logLength': 2 }), 'CACHED'));
    await writer.write((tx) => times(300, (index) => tx.add(resource('Book', `b${index}`))));
    let [writing, pages] = [true, 0];
    const load = (async () => {
      while (writing) await raise(writer);
    })();
    // Each page takes as long as the log lasts, unless the writer is made to wait.
    proxy.state.intercept = ({ server }, request) => {
      if (!writing || !request.includes('nullif(layout') || !request.includes('defaultRealm')) return;
      if (++pages === 60) writing = false;
      const outrun = writer.realm.sequence + 5;
      server.cork();
      void Promise.race([eventually(() => !writing || writer.realm.sequence > outrun), sleep(300)]).then(() =>
        server.uncork(),
      );
    };
    await using starter = await openSession(targetOn(postgres(proxy.url), 'CACHED')).finally(() => (writing = false));
    await load;
    expect(pages, 'the pages that it read before the writer stopped').to.be.within(3, 59);
    await starter.realm.sync();
    expect(await counters(starter)).to.deep.equal(await counters(writer));
    expect(await starter.read((tx) => tx.getCount('Resource', 'Book'))).to.equal(300);
  });
});

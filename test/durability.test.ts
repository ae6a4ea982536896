import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { breadth } from '../test-support/breadth.js';
import { PostgresServer } from '../test-support/postgres.js';
import { checkHeap, checkKills, checkLargeSearch, checkServerCrashes } from './scenarios.js';
import { startWorker, STORES, targetOn } from './stores.js';
import { readLedger } from './workloads/ledger.js';
import { openSession } from './workloads/session.js';

const HISTORY = { enableVersioning: true, enableAuditTrail: true };

describe('commits', () => {
  for (const [store, create] of Object.entries(STORES)) {
    it(`are whole, and all there, after kill -9 on ${store}`, async () =>
      checkKills(targetOn(await create(), 'CACHED', HISTORY), breadth(2, 3)));
  }

  it('survive a crash of the PostgreSQL server under load, and the agents recover', async () =>
    checkServerCrashes(await PostgresServer.create(), 1));

  for (const [store, create] of Object.entries(STORES).filter(([name]) => name !== 'PostgreSQL')) {
    it(`fail cleanly while ${store} has no room to write, and then go on`, async function () {
      // Only Linux can limit the size of a running process's files.
      if (process.platform !== 'linux') this.skip();
      const target = targetOn(await create(), 'CACHED', HISTORY);
      const worker = startWorker('stepwise', target);
      await worker.waitFor(/ready/);
      const commit = (label: string) => (
        worker.child.stdin.write(`${label}\n`),
        worker.waitFor(new RegExp(`${label} (.*)\\n`)).then((match) => match[1])
      );
      const limitFiles = (bytes: string) =>
        expect(spawnSync('prlimit', ['--pid', String(worker.child.pid), `--fsize=${bytes}:`]).status).to.equal(0);

      expect(await commit('first')).to.equal('committed 1');
      limitFiles('1000');
      expect([await commit('second'), await commit('third')]).to.deep.equal(['STORE_FAILED 1', 'STORE_FAILED 1']);
      limitFiles('unlimited');
      expect(await commit('fourth')).to.equal('committed 2');
      await worker.kill();
      await using session = await openSession(target);
      expect(await readLedger(session)).to.deep.equal([2, 0, 0]);
    });
  }
});

describe('memory', () => {
  it('stays flat over many transactions', async () => checkHeap(targetOn(await STORES.SQLite(), 'CACHED'), 25_000));

  it('is not needed for what a TRANSACTIONAL search matches', async () =>
    checkLargeSearch(targetOn(await STORES.SQLite(), 'TRANSACTIONAL'), 30_000, 3000, 64));
});

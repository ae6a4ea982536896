// An agent in a process of its own, which runs one job and prints its result.
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { param, ResourceSearch } from '@strolch/agent';
import { runBank } from './workloads/bank.js';
import { advance, readLedger, WRITERS } from './workloads/ledger.js';
import { appendToLists } from './workloads/list-append.js';
import { openSession, resource, times, type Session } from './workloads/session.js';

/** At once, so that a line is not lost to a kill. */
const say = (line: string) => writeSync(1, `${line}\n`);
const input = createInterface(process.stdin);

const JOBS: Record<string, (session: Session, options: any) => Promise<unknown>> = {
  async together(session, options) {
    say('ready');
    await once(input, 'line');
    return {
      history: await appendToLists(session, options),
      breaches: await runBank(session, options),
      retries: session.realm.statistics.retries,
    };
  },

  /** Commits until it is killed. */
  async ledger(session) {
    say(`found ${await readLedger(session)}`);
    await Promise.all(
      times(WRITERS, async (writer) => {
        for (;;) say(`acknowledged ${writer} ${await advance(session, writer)}`);
      }),
    );
  },

  /** Commits on request, and tells what happened and what memory then holds. */
  async stepwise(session) {
    say('ready');
    for await (const line of input) {
      const outcome = await advance(session, 0).then(
        () => 'committed',
        (error) => error.code,
      );
      say(`${line} ${outcome} ${(await readLedger(session))[0]}`);
    }
  },

  async lead({ realm }) {
    realm.lead('role', () => say('leading'));
    say('ready');
    await once(input, 'close');
  },

  /** The heap in MiB after each fifth of the transactions. They read, search, conflict, roll back, and are observed. */
  async heap({ realm, read, write }, { transactions }) {
    realm.observe('Resource', { update: () => undefined });
    const one = async (client: number, count: number) => {
      const id = `${count % 50 === 0 ? 'hot' : client}`;
      if (count % 4 === 3) return read((tx) => tx.getResourceBy('Counter', id));
      return write(async (tx) => {
        if (count % 100 === 1)
          await new ResourceSearch().types('Counter').where(param('n').isEqualTo(-1)).search(tx).count();
        if (count % 10 === 2) await tx.lock({ objectType: 'Resource', type: 'Counter', id });
        const counter = (await tx.getResourceBy('Counter', id)) ?? resource('Counter', id);
        tx.addOrUpdate(counter.setInteger('n', counter.getInteger('n') + 1));
        if (count % 100 === 5) throw new RangeError();
      }).catch((error) => (error instanceof RangeError ? undefined : Promise.reject(error)));
    };
    const sizes: number[] = [];
    for (let round = 0; round < 5; round++) {
      await Promise.all(
        times(50, async (client) => {
          for (let count = 0; count < transactions / 250; count++) await one(client, count);
        }),
      );
      await realm.observersIdle();
      globalThis.gc!();
      sizes.push(process.memoryUsage().heapUsed / 2 ** 20);
    }
    return sizes;
  },

  /** Fills the realm, and then pages through a search that matches every element. */
  async search({ read, write }, { elements, textLength }) {
    for (let start = 0; start < elements; start += 1000) {
      const text = (index: number) => `${index} harbor`.padEnd(textLength, ' and the sea');
      await write((tx) =>
        times(1000, (index) =>
          tx.add(
            resource('Book', `b${start + index}`)
              .setString('text', text(start + index))
              .setInteger('n', start + index),
          ),
        ),
      );
    }
    const search = new ResourceSearch().types('Book').where(param('text').containsIgnoreCase('HARBOR'));
    const { size, data } = await read((tx) =>
      search
        .search(tx)
        .orderByParam('n', true)
        .map(({ id }) => id)
        .toPaging(0, 2),
    );
    return { size, data };
  },
};

const { target, options } = JSON.parse(process.argv[3]);
const session = await openSession(target);
const result = await JOBS[process.argv[2]](session, options);
await session.agent.destroy();
input.close();
process.stdout.write(`result ${JSON.stringify(result ?? null)}\n`, () => process.stdin.destroy());

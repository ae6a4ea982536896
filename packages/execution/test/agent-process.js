// An agent on a real store, for tests that kill it. Each line of its input is a command, answered by a line of output.
import { createInterface } from 'node:readline';
import { createLogger, RealmHandler, StrolchAgent } from '@strolch/agent';
import { ConfirmationPolicy, ExecutionHandler, startActivity } from '@strolch/execution';
import { fromFullJson } from '@strolch/model';
import { ManualClock } from '@strolch/testbase';

const { STATE, DATABASE_URL, MODE = 'CACHED', NOW, KILL_AFTER } = process.env;
let confirmed = 0;

/** Records each state that each action reaches, in the same transaction. */
class Counting extends ConfirmationPolicy {
  async onAnyState(action) {
    const tally = await this.tx.getResourceBy('Machine', 'tally', true);
    const id = `${action.root.id}.${action.id}.${action.state}`;
    this.tx.update(tally.setString('log', `${tally.getString('log')} ${id}`));
    this.tx.afterCommit(() => {
      console.log(`confirmed ${id}`);
      // From outside, the signal might come only when all is done.
      if (++confirmed === Number(KILL_AFTER)) process.kill(process.pid, 'SIGKILL');
    });
  }
}

const agent = new StrolchAgent({
  stateDir: STATE,
  logger: createLogger({ level: 'warn' }),
  clock: NOW ? new ManualClock(Number(NOW)) : undefined,
  register: { Counting },
});
const store = DATABASE_URL
  ? { impl: '@strolch/persistence-postgres#PostgresPersistenceHandler', properties: { 'db.url': DATABASE_URL } }
  : { impl: '@strolch/persistence-sqlite#SqlitePersistenceHandler' };
await agent.setup('dev', {
  applicationName: 'Execution',
  privileges: { users: [] },
  components: [
    { impl: RealmHandler, properties: { dataStoreMode: MODE, pollIntervalMs: 50 } },
    store,
    ExecutionHandler,
  ],
});
await agent.start();

const [realm, handler] = [agent.getRealm(), agent.getComponent(ExecutionHandler)];
const transaction = (work) => agent.privileges.runAsAgent((user) => realm.transaction(user, work));
const commands = {
  store: (elements) =>
    transaction(async (tx) => {
      for (const element of elements.map((json) => fromFullJson(json))) {
        if (element.objectType === 'Activity') await startActivity(tx, element);
        else tx.add(element);
      }
    }),
  find: (locator) => transaction((tx) => tx.findElement(locator)),
  advance: (millis) => agent.clock.advance(millis, () => handler.settled()),
  toExecuted: (locator) => handler.toExecuted(locator),
  statistics: () => handler.getStatistics(),
};
for await (const line of createInterface(process.stdin)) {
  const [number, command, argument] = JSON.parse(line);
  const answer = (await commands[command](argument)) ?? null;
  console.log(`answer ${number} ${JSON.stringify(answer)}`);
}
process.exit();

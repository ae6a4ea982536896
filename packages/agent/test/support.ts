import { createLogger, StrolchAgent } from '@strolch/agent';
import { definitionWith } from '../../../test-support/runtime.js';

// RuntimeMock builds on this package, so these tests start their agents themselves.
const running: StrolchAgent[] = [];
export const destroyAgents = () => Promise.all(running.splice(0).map((agent) => agent.destroy()));

export function newAgent(options = {}) {
  const logs: any[] = [];
  const logger = createLogger({ level: 'debug', stream: { write: (line) => void logs.push(JSON.parse(line)) } });
  const agent = new StrolchAgent({ logger, hashIterationsForTests: 10, ...options });
  running.push(agent);
  return { agent, logs };
}

export async function start(definition: any = definitionWith(), options = {}) {
  const { agent, logs } = newAgent(options);
  await agent.setup('dev', definition);
  await agent.start();
  const admin = await agent.privileges.authenticate('admin', 'admin');
  const realm = agent.getRealm();
  const write = (work): Promise<any> => realm.transaction(admin, work);
  const read = (work): Promise<any> => realm.read(admin, work);
  return {
    ...{ agent, logs, admin, realm, write, read },
    add: (...elements) => write((tx) => elements.forEach((element) => tx.add(element))),
    quantityOf: (id: string) => read(async (tx) => (await tx.getResourceBy('Book', id))?.getInteger('quantity')),
  };
}

export async function increment(tx, id: string, by = 1) {
  const book = await tx.getResourceBy('Book', id, true);
  tx.update(book.setInteger('quantity', book.getInteger('quantity') + by));
  return book;
}

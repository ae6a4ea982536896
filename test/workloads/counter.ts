import { resource, type Session } from './session.js';

/** Adds to a counter, and gives what it then holds. */
export function raise(session: Session, amount = 1, id = 'counter'): Promise<number> {
  return session.write(async (tx) => {
    const counter = (await tx.getResourceBy('Counter', id)) ?? resource('Counter', id);
    const value = counter.getInteger('value') + amount;
    tx.addOrUpdate(counter.setInteger('value', value));
    return value;
  });
}

/** All counters, by their ids. */
export function counters(session: Session): Promise<Record<string, number>> {
  return session.read(async (tx) => {
    const found = {};
    for await (const counter of tx.stream('Resource', 'Counter')) found[counter.id] = counter.getInteger('value');
    return found;
  });
}

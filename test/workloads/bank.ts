import { param, ResourceSearch } from '@strolch/agent';
import { dawdle, randomFrom, resource, times, type Session } from './session.js';

const OWNERS = 3;
const OPENING_BALANCE = 50;
const MOST_ACCOUNTS = 4;

const account = (id: string, owner: number, balance: number) =>
  resource('Account', id).setInteger('owner', owner).setInteger('balance', balance);
const sum = (accounts) => accounts.reduce((total, each) => total + each.getInteger('balance'), 0);
const accountsOf = (tx, owner: number) =>
  new ResourceSearch().types('Account').where(param('owner').isEqualTo(owner)).search(tx).cloneIfReadOnly().toList();
const credit = (tx, target, amount: number) =>
  tx.update(target.setInteger('balance', target.getInteger('balance') + amount));

/**
 * Three rules that only a serial order keeps: the total never changes; an account may be overdrawn, but not all of an
 * owner's together (write skew); and no owner has more than four (a phantom). Gives each breach that a reader saw.
 */
export async function runBank(session: Session, { seed = 1, clients = 8, transactions = 25 }): Promise<string[]> {
  await session.write(async (tx) => {
    if ((await tx.getCount('Resource', 'Account')) > 0) return;
    for (let owner = 0; owner < OWNERS; owner++)
      for (const name of 'ab') tx.add(account(`${owner}${name}`, owner, OPENING_BALANCE));
  });
  const breaches: string[] = [];
  const client = async (number: number) => {
    const random = randomFrom(seed * 1000 + number);
    for (let count = 0; count < transactions; count++) {
      const [owner, kind, pick, amount] = [random(OWNERS), random(5), random(12), 30 + random(70)];
      await session.write(async (tx) => {
        const own = await accountsOf(tx, owner);
        const [first, second] = [own[pick % own.length], own[(pick + 1) % own.length]];
        await dawdle(random(3));
        if (kind < 2 && sum(own) >= amount) {
          const others = await accountsOf(tx, (owner + 1) % OWNERS);
          credit(tx, first, -amount);
          credit(tx, others[pick % others.length], amount);
        } else if (kind < 4 && own.length < MOST_ACCOUNTS) tx.add(account(`${seed}.${number}.${count}`, owner, 0));
        else if (own.length > 2) {
          credit(tx, second, first.getInteger('balance'));
          tx.remove(first);
        }
      });
      breaches.push(...(await auditBank(session, random(3))));
    }
  };
  await Promise.all(times(clients, client));
  return breaches;
}

function auditBank(session: Session, pause: number): Promise<string[]> {
  return session.read(async (tx) => {
    const breaches: string[] = [];
    let [total, accounts] = [0, 0];
    for (let owner = 0; owner < OWNERS; owner++) {
      const own = await accountsOf(tx, owner);
      if (sum(own) < 0) breaches.push(`write skew: owner ${owner} has ${sum(own)}`);
      if (own.length > MOST_ACCOUNTS) breaches.push(`phantom: owner ${owner} has ${own.length} accounts`);
      [total, accounts] = [total + sum(own), accounts + own.length];
      await dawdle(pause);
    }
    if (total !== 2 * OWNERS * OPENING_BALANCE) breaches.push(`total: the bank holds ${total}`);
    if (accounts !== (await tx.getCount('Resource', 'Account')))
      breaches.push('count: it differs from what the searches found');
    return breaches;
  });
}

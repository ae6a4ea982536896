import { setTimeout as sleep } from 'node:timers/promises';
import { param, RealmHandler, ResourceSearch } from '@strolch/agent';
import { Action, Activity, Resource } from '@strolch/model';
import { expect } from 'chai';
import { failure, signal } from '../../../test-support/helpers.js';
import { book, bookKey, definitionWith, PRIVILEGES } from '../../../test-support/runtime.js';
import { destroyAgents, increment, start } from './support.js';

afterEach(destroyAgents);

const soldOut = (tx) => new ResourceSearch().types('Book').where(param('quantity').isEqualTo(0)).search(tx);

describe('a transaction', () => {
  it('commits when it returns, and rolls back when it throws', async () => {
    const { write, add, quantityOf } = await start();
    await add(book('a', 1));
    const error = await failure(
      write(async (tx) => {
        await increment(tx, 'a');
        tx.add(book('b'));
        throw new Error('no');
      }),
    );
    expect([error.message, await quantityOf('a'), await quantityOf('b')]).to.deep.equal(['no', 1, undefined]);
  });

  it('raises the version with every update, also on the object that the caller holds', async () => {
    const { write, add } = await start();
    await add(book('a'));
    await write((tx) => increment(tx, 'a'));
    const updated = await write((tx) => increment(tx, 'a'));
    expect(updated.version).to.include({ version: 2, createdBy: 'admin', updatedBy: 'admin', deleted: false });
  });

  it('refuses a change that is based on an old version', async () => {
    const { write, read, add, quantityOf } = await start();
    await add(book('a'));
    const old = await read((tx) => tx.getResourceBy('Book', 'a'));
    await write((tx) => increment(tx, 'a'));
    expect(await failure(write((tx) => tx.update(old.getClone(true))))).to.include({ code: 'STALE_VERSION' });
    expect(await failure(write((tx) => tx.remove(old)))).to.include({ code: 'STALE_VERSION' });
    expect(await quantityOf('a')).to.equal(1);
  });

  it('keeps later changes to an object out of the realm', async () => {
    const { add, read, write, quantityOf } = await start();
    const own = book('a', 1);
    await add(own);
    own.setInteger('quantity', 2);
    await write(async (tx) => (await tx.getResourceBy('Book', 'a')).setInteger('quantity', 3));
    const stored = await read((tx) => tx.getResourceBy('Book', 'a'));
    expect(() => stored.setInteger('quantity', 4)).to.throw('read-only');
    expect((await failure(write((tx) => tx.update(stored)))).message).to.include('read-only');
    expect(await quantityOf('a')).to.equal(1);
  });

  it('sees its own writes in gets, counts, streams and searches, while others do not', async () => {
    const { realm, admin, add, read } = await start();
    await add(book('kept'), book('changed'), book('removed'));
    await using tx = realm.openTx(admin);
    tx.add(book('added'));
    await increment(tx, 'changed');
    tx.remove(bookKey('removed'));
    const view = async (from) => ({
      soldOut: await soldOut(from)
        .orderById()
        .map((found) => found.id)
        .toList(),
      has: [await from.has(bookKey('added')), await from.has(bookKey('removed'))],
      count: await from.getCount('Resource', 'Book'),
    });
    expect(await view(tx)).to.deep.equal({ soldOut: ['added', 'kept'], has: [true, false], count: 3 });
    expect(await read(view)).to.deep.equal({ soldOut: ['changed', 'kept', 'removed'], has: [false, true], count: 3 });
  });

  for (const [steps, existed, outcome] of [
    ['add update', false, 2],
    ['add remove', false, undefined],
    ['update update', true, 2],
    ['update remove', true, undefined],
    ['remove add', true, 2],
    ['addOrUpdate', true, 1],
    ['addOrUpdate', false, 1],
    ['add', true, 'ALREADY_EXISTS'],
    ['add add', false, 'ALREADY_EXISTS'],
    ['update', false, 'NOT_FOUND'],
    ['remove', false, 'NOT_FOUND'],
    ['remove update', true, 'NOT_FOUND'],
  ] as const) {
    it(`gives ${outcome} for "${steps}" of an element that ${existed ? 'exists' : 'does not exist'}`, async () => {
      const { add, write, quantityOf } = await start();
      if (existed) await add(book('a'));
      const work = write((tx) => steps.split(' ').forEach((step, index) => tx[step](book('a', index + 1))));
      expect(
        await work.then(
          () => quantityOf('a'),
          (error) => error.code,
        ),
      ).to.equal(outcome);
    });
  }

  it('refuses an element whose id changed after it was added, and a step of an activity', async () => {
    const { write } = await start();
    const renamed = await failure(
      write((tx) => {
        const added = book('a');
        tx.add(added);
        added.id = 'b';
      }),
    );
    expect(renamed.message).to.equal('Book a became Resource/Book/b after it was passed to add().');
    const step = new Activity({ id: 'j', name: 'J', type: 'Job' }).addElement(
      new Activity({ id: 's', name: 'S', type: 'Job' }),
    );
    expect((await failure(write((tx) => tx.add(step)))).message).to.include('Pass its root');
  });

  it('refuses use after its end', async () => {
    const { write, read } = await start();
    const ended = await write((tx) => tx);
    expect(() => ended.add(book('a'))).to.throw('has ended');
    expect((await failure((await read((tx) => tx)).getResourceBy('Book', 'a'))).message).to.include('has ended');
  });

  it('refuses a nested transaction at once, but allows one after the commit', async () => {
    const { write, read, add, quantityOf } = await start();
    for (const [outer, inner] of [
      [write, write],
      [write, read],
      [read, write],
    ]) {
      const error = await failure(outer(() => sleep(1).then(() => inner(() => 1))));
      expect(error.message).to.include('cannot be nested');
    }
    await write((tx) => tx.afterCommit(() => add(book('later', 5))));
    expect(await quantityOf('later')).to.equal(5);
  });

  it('is rolled back when it is abandoned, and lets go of its locks', async () => {
    const { realm, admin, write } = await start(definitionWith({ txIdleTimeoutMs: 40 }));
    const abandoned = realm.openTx(admin);
    await abandoned.lock(bookKey('a'));
    await write((tx) => tx.lock(bookKey('a')));
    expect(await failure(abandoned.commit())).to.include({ code: 'TIMEOUT' });
  }).timeout(55_000); // Less than the default of txIdleTimeoutMs.

  it('finds what a locator names, and a parameter up a hierarchy', async () => {
    const { add, read } = await start();
    const [top, middle, leaf] = ['top', 'a/b', 'leaf'].map((id) => new Resource({ id, name: id, type: 'Place' }));
    top.setString('zone', 'cold').addTimedState({ id: 'load', type: 'Integer' });
    const job = new Activity({ id: 'j', name: 'J', type: 'Job' });
    job
      .addElement(new Action({ id: 'cut', name: 'Cut', type: 'Use', resourceType: 'Place', resourceId: 'leaf' }))
      .setInteger('n', 2);
    await add(
      top.setRelation('parent', leaf),
      middle.setRelation('parent', top),
      leaf.setRelation('parent', middle),
      job,
    );
    await read(async (tx) => {
      const parts = [
        middle,
        top.getParameterBag('parameters'),
        top.getTimedState('load'),
        job.actions[0].getParameter('n'),
      ];
      for (const { locator } of parts) expect((await tx.findElement(locator, true)).locator).to.equal(locator);
      expect(await tx.findElement('Activity/Job/j/none')).to.equal(undefined);
      expect((await tx.getResourceFor(job.actions[0])).id).to.equal('leaf');
      expect((await tx.findParameterOnHierarchy(leaf, 'parent', 'zone')).value).to.equal('cold');
      expect((await failure(tx.findParameterOnHierarchy(leaf, 'parent', 'none'))).message).to.include('back to itself');
    });
  });
});

describe('concurrent transactions', () => {
  it('read one snapshot, whatever commits meanwhile', async () => {
    const { add, write, read } = await start();
    await add(book('a'), book('b'), book('c'));
    const [started, changed] = [signal(), signal()];
    const reading = read(async (tx) => {
      await tx.getResourceBy('Book', 'a');
      started.send();
      await changed;
      return [
        await soldOut(tx)
          .orderById()
          .map((found) => found.id)
          .toList(),
        await tx.getCount('Resource'),
        await tx.has(bookKey('d')),
      ];
    });
    await started;
    await write((tx) => increment(tx, 'b'));
    await write((tx) => tx.remove(bookKey('c')));
    await add(book('d'), book('e'));
    changed.send();
    expect(await reading).to.deep.equal([['a', 'b', 'c'], 3, false]);
  });

  const anomalies = {
    'a lost update': (tx) => increment(tx, 'a'),
    'write skew': async (tx, own) => {
      await tx.getAll([bookKey('a'), bookKey('b')]);
      await increment(tx, own);
    },
    'a phantom in a search': async (tx, own) => {
      await soldOut(tx).count();
      tx.add(book(`new ${own}`));
    },
    'a phantom in a count': async (tx, own) => tx.add(book(`${own}${await tx.getCount('Resource', 'Book')}`)),
    'an element that was absent': async (tx, own) => {
      await tx.getResourceBy('Book', own === 'a' ? 'new b' : 'new a');
      tx.add(book(`new ${own}`));
    },
  };
  for (const [anomaly, work] of Object.entries(anomalies)) {
    it(`conflict over ${anomaly}`, async () => {
      const { realm, admin, add } = await start();
      await add(book('a', 1), book('b', 1));
      await using first = realm.openTx(admin);
      await using second = realm.openTx(admin);
      await work(first, 'a');
      await work(second, 'b');
      await first.commit();
      expect(await failure(second.commit())).to.include({ code: 'CONFLICT' });
    });
  }

  it('do not conflict over an element that a search does not match', async () => {
    const { realm, admin, add, write, quantityOf } = await start();
    await add(book('a', 1));
    await using tx = realm.openTx(admin);
    tx.add(book('count', 7 + (await soldOut(tx).count())));
    await write((other) => increment(other, 'a'));
    await tx.commit();
    expect(await quantityOf('count')).to.equal(7);
  });

  it('let a slow one through on a hot element, and run each afterCommit once', async () => {
    const { add, write, quantityOf } = await start();
    await add(book('hot'));
    let [attempts, effects, quick, done] = [0, 0, 0, false];
    const slow = write(async (tx) => {
      attempts++;
      tx.afterCommit(() => effects++);
      await increment(tx, 'hot', 1000);
      await sleep(15);
    }).finally(() => (done = true));
    for (; !done; quick++) await sleep(1).then(() => write((tx) => increment(tx, 'hot')));
    await slow;
    expect([attempts, effects, await quantityOf('hot')]).to.deep.equal([3, 1, 1000 + quick]);
  });

  it('need no retry if they lock before they read', async () => {
    const { add, write, realm, quantityOf } = await start();
    await add(book('a'));
    const locked = async (tx) => {
      await tx.lock(bookKey('a'));
      await tx.lock(bookKey('a'));
      await increment(tx, 'a');
      await sleep(1);
    };
    await Promise.all(Array.from({ length: 20 }, () => write(locked)));
    expect([await quantityOf('a'), realm.statistics.retries]).to.deep.equal([20, 0]);
  });

  it('get out of a deadlock between locks by themselves', async () => {
    const { add, write, quantityOf } = await start();
    await add(book('a'), book('b'));
    const both = (first, second) =>
      write(async (tx) => {
        await tx.lock(bookKey(first));
        await sleep(5);
        await tx.lock(bookKey(second));
        await increment(tx, 'a');
      });
    await Promise.all([both('a', 'b'), both('b', 'a')]);
    expect(await quantityOf('a')).to.equal(2);
  });

  it('do not deadlock when some lock and others run exclusively', async () => {
    const { add, write, quantityOf } = await start();
    await add(book('a'));
    const mixed = (index) =>
      write(async (tx) => {
        if (index % 3 === 0) await tx.lock(bookKey('a'));
        await increment(tx, 'a');
        await sleep(index % 2);
        if (index % 3 === 1) await tx.lock(bookKey('a'));
      });
    await Promise.all(Array.from({ length: 45 }, (_, index) => mixed(index)));
    expect(await quantityOf('a')).to.equal(45);
  });

  it('give up on a lock after tryLockTime', async () => {
    const { realm, admin, write } = await start(definitionWith({ tryLockTime: 20, tryLockTimeUnit: 'MILLISECONDS' }));
    await using holder = realm.openTx(admin);
    await holder.lock(bookKey('a'));
    expect((await failure(write((tx) => tx.lock(bookKey('a'))))).message).to.equal(
      'The lock on Book a was not granted within 20 ms.',
    );
    holder.releaseLock(bookKey('a'));
    expect(await write((tx) => tx.lock(bookKey('a')).then(() => tx.hasLock(bookKey('a'))))).to.equal(true);
  });
});

describe('commands', () => {
  const logged = (log: string[], name: string, rest = {}) => ({
    validate: () => log.push(`validate ${name}`),
    doCommand: () => log.push(`do ${name}`),
    undo: () => log.push(`undo ${name}`),
    ...rest,
  });

  it('run in order at the commit, with those that they add', async () => {
    const { write, quantityOf } = await start();
    const log: string[] = [];
    await write((tx) => {
      tx.addCommand({ doCommand: () => tx.addCommand({ doCommand: () => tx.add(book('deep', 3)) }) });
      tx.addCommand(logged(log, 'a'));
      log.push('end');
    });
    expect([log, await quantityOf('deep')]).to.deep.equal([['end', 'validate a', 'do a'], 3]);
  });

  it('are undone in reverse, the flushed and the failing one too', async () => {
    const { write } = await start();
    const log: string[] = [];
    await failure(
      write(async (tx) => {
        tx.addCommand(logged(log, 'a'));
        await tx.flush();
        tx.addCommand(logged(log, 'b', { doCommand: () => Promise.reject(new Error('no')) }));
        tx.addCommand(logged(log, 'c'));
      }),
    );
    expect(log).to.deep.equal(['validate a', 'do a', 'validate b', 'undo b', 'undo a']);
  });

  it('force a rollback when a flush fails, even if that is caught', async () => {
    const { write, quantityOf } = await start();
    const error = await failure(
      write(async (tx) => {
        tx.add(book('a'));
        tx.addCommand({ validate: () => Promise.reject(new Error('invalid')), doCommand() {} });
        await tx.flush().catch(() => undefined);
      }),
    );
    expect([error.message, await quantityOf('a')]).to.deep.equal(['invalid', undefined]);
  });
});

describe('observers', () => {
  it('hear of commits in order, and of nothing else', async () => {
    const { realm, add, write, logs } = await start();
    const heard: string[] = [];
    const note = (event) => (elements) =>
      heard.push(`${event} ${elements.map(({ id, isReadOnly }) => `${id}:${isReadOnly}`)}`);
    realm.observe('Resource', { add: () => Promise.reject(new Error('broken')) });
    realm.observe('Order', { add: note('order') });
    const end = realm.observe('Resource', { add: note('add'), update: note('update'), remove: note('remove') });
    let followed = 0;
    realm.follow('Resource', { update: () => followed++ });
    await add(book('a'), book('b'));
    await failure(add(book('c'), book('a')));
    await write((tx) => increment(tx, 'a').then(() => tx.suppressUpdates()));
    await write((tx) => increment(tx, 'a').then(() => tx.remove(bookKey('b'))));
    await realm.observersIdle();
    end();
    await add(book('d'));
    await realm.observersIdle();
    expect(heard).to.deep.equal(['add a:true,b:true', 'update a:true', 'remove b:true']);
    expect(followed).to.equal(2);
    expect(logs.filter(({ err }) => err?.message === 'broken')).to.have.length(2);
  });
});

describe('a realm', () => {
  it('admits only live certificates of this agent', async () => {
    const { agent, realm, admin } = await start();
    const other = await start();
    for (const forged of [undefined, { ...admin, username: 'admin' }, Object.create(admin), other.admin]) {
      expect(await failure(realm.read(forged, () => 1))).to.include({ code: 'NOT_AUTHENTICATED' });
    }
    await agent.privileges.invalidate(admin);
    expect(await failure(realm.transaction(admin, () => 1))).to.include({ code: 'NOT_AUTHENTICATED' });
  });

  it('admits only its own users and system users, and shares nothing with another', async () => {
    const north = { username: 'north', password: 'north', roles: ['Admin'], properties: { realm: 'north' } };
    const properties = { realms: 'defaultRealm, north', dataStoreMode: 'EMPTY', 'dataStoreMode.north': 'EMPTY' };
    const { agent, admin, add } = await start({
      applicationName: 'Test',
      privileges: { ...PRIVILEGES, users: [...PRIVILEGES.users, north] },
      components: [{ impl: RealmHandler, properties }],
    });
    await add(book('a'));
    const user = await agent.privileges.authenticate('north', 'north');
    const count = (realm, certificate) => agent.getRealm(realm).read(certificate, (tx) => tx.getCount('Resource'));
    expect(await count(user, user)).to.equal(0);
    expect(await failure(count('north', admin))).to.include({ code: 'ACCESS_DENIED' });
    expect(await failure(count('defaultRealm', user))).to.include({ code: 'ACCESS_DENIED' });
    expect(
      await agent.privileges.runAsAgent((system) => Promise.all([count('north', system), count(admin, system)])),
    ).to.deep.equal([0, 1]);
  });

  it('lets an open transaction finish when it stops, and keeps its content over a restart', async () => {
    const { agent, write, quantityOf } = await start();
    const slow = write((tx) => sleep(20).then(() => tx.add(book('a', 4))));
    await Promise.all([slow, agent.stop()]);
    expect(await failure(quantityOf('a'))).to.include({ code: 'UNAVAILABLE' });
    await agent.start();
    expect(await quantityOf('a')).to.equal(4);
  });
});

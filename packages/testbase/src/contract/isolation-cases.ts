import assert from 'node:assert/strict';
import { param, ResourceSearch } from '@strolch/agent';
import { increment, item, itemKey, listItems, type ContractCase, type Subject } from './subject.js';

export const ISOLATION_CASES: readonly ContractCase[] = [
  {
    name: 'shows an open snapshot nothing of later commits, also in the middle of a scan',
    check: async (subject: Subject): Promise<void> => {
      const ids = Array.from({ length: 1500 }, (_, at) => `i${1000 + at}`);
      await subject.write((tx) => ids.forEach((key) => tx.add(item(key))));
      await using reader = subject.open();
      const seen: string[] = [];
      for await (const element of reader.stream('Resource', 'Item')) {
        if (seen.push(`${element.id}=${element.getInteger('count')}`) > 1) continue;
        await subject.write(async (tx) => {
          for (const key of ['i1001', 'i2400']) await increment(tx, key);
          for (const key of ['i1002', 'i2401']) tx.remove(itemKey(key));
          for (const key of ['a', 'z', 'zz']) tx.add(item(key));
        });
      }
      const expected = ids.map((key) => `${key}=0`);
      assert.deepEqual(seen.sort(), expected);
      assert.deepEqual(await listItems(reader), expected);
      assert.deepEqual(
        [await reader.getCount('Resource'), await reader.has(itemKey('i2401')), await reader.has(itemKey('z'))],
        [1500, true, false],
      );
      assert.equal(
        await new ResourceSearch().types('Item').where(param('count').isEqualTo(0)).search(reader).count(),
        1500,
      );
    },
  },
  {
    name: 'shows a transaction its own writes, and keeps nothing of one that rolls back',
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) => [item('a'), item('b')].forEach((element) => tx.add(element)));
      const attempt = subject.write(async (tx) => {
        await increment(tx, 'a');
        tx.remove(itemKey('b'));
        tx.add(item('c', 1));
        await tx.flush();
        assert.deepEqual(await listItems(tx), ['a=1', 'c=1']);
        assert.equal(await new ResourceSearch().types().where(param('count').isEqualTo(1)).search(tx).count(), 2);
        throw new RangeError('undo');
      });
      await assert.rejects(attempt, RangeError);
      await subject.beforeAndAfterRestart(async (tx) => assert.deepEqual(await listItems(tx), ['a=0', 'b=0']));
    },
  },
  {
    name: 'loses no concurrent update, and admits no phantom',
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) => tx.add(item('hot')));
      const claim = (at: number): Promise<void> =>
        subject.write(async (tx) => {
          if ((await tx.getCount('Resource', 'Seat')) < 3) tx.add(item(`seat${at}`, 0, 'Seat'));
        });
      await Promise.all(
        Array.from({ length: 40 }, (_, at) => [claim(at), subject.write((tx) => increment(tx, 'hot'))]).flat(),
      );
      await subject.beforeAndAfterRestart(async (tx) =>
        assert.deepEqual([await listItems(tx), await tx.getCount('Resource', 'Seat')], [['hot=40'], 3]),
      );
    },
  },
];

import assert from 'node:assert/strict';
import { RealmHandler, type AuditQuery, type ReadTransaction } from '@strolch/agent';
import { increment, item, itemKey, type ContractCase, type Subject } from './subject.js';

async function versionsOf(tx: ReadTransaction, id: string): Promise<string[]> {
  const versions = await tx.getVersions(itemKey(id));
  return versions.map(
    (element) => `${element.version?.version}:${element.version?.deleted ? 'removed' : element.getInteger('count')}`,
  );
}

async function auditsOf(tx: ReadTransaction, query: AuditQuery): Promise<string[]> {
  return (await tx.getAudits(query)).audits.map(
    ({ accessType, elementAccessed }) => `${accessType} ${elementAccessed}`,
  );
}

export const HISTORY_CASES: readonly ContractCase[] = [
  {
    name: 'can be read whole, as of one moment, while its agent goes on committing',
    realm: { enableVersioning: true, enableAuditTrail: true },
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) => Array.from({ length: 1100 }, (_, at) => tx.add(item(`i${at}`))));
      await subject.write((tx) => increment(tx, 'i999'));
      const realm = subject.agent.getRealm();
      const handler = subject.agent.getComponent(RealmHandler).persistenceHandlerOf(realm)!;
      const read = { elements: 0, total: 0, history: 0, audits: 0 };
      for await (const { elements = [], history = [], audits = [] } of handler.readStore(realm.name)) {
        read.elements += elements.length;
        read.total += elements.reduce((sum, element) => sum + element.getInteger('count'), 0);
        read.history += history.length;
        read.audits += audits.length;
        await subject.write((tx) => increment(tx, 'i999'));
      }
      assert.deepEqual(read, { elements: 1100, total: 1, history: 1, audits: 1101 });
    },
  },
  {
    name: 'lists, reads and reverts to earlier versions, removals included',
    realm: { enableVersioning: true },
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) => tx.add(item('a/1', 7)));
      await subject.write((tx) => increment(tx, 'a/1'));
      await using early = subject.open();
      await early.has(itemKey('a/1'));
      await subject.write((tx) => tx.remove(itemKey('a/1')));
      assert.deepEqual(await versionsOf(early, 'a/1'), ['0:7', '1:8']);
      await early.rollback();
      await subject.restart();
      await assert.rejects(
        subject.write((tx) => tx.revertToVersion(itemKey('a/1'), 2)),
        { code: 'RULE_VIOLATED' },
      );
      await assert.rejects(
        subject.read((tx) => tx.getVersion(itemKey('a/1'), 9)),
        { code: 'NOT_FOUND' },
      );
      await subject.write((tx) => tx.revertToVersion(itemKey('a/1'), 0));
      await subject.write((tx) => tx.revertToVersion(itemKey('a/1'), 1));
      await subject.beforeAndAfterRestart(async (tx) =>
        assert.deepEqual(await versionsOf(tx, 'a/1'), ['0:7', '1:8', '2:removed', '3:7', '4:8']),
      );
    },
  },
  {
    name: 'numbers the versions of concurrent removals and additions without a gap',
    realm: { enableVersioning: true },
    check: async (subject: Subject): Promise<void> => {
      const toggle = (): Promise<void> =>
        subject.write(async (tx) => ((await tx.has(itemKey('a'))) ? tx.remove(itemKey('a')) : tx.add(item('a'))));
      await Promise.all(Array.from({ length: 21 }, toggle));
      const expected = Array.from({ length: 21 }, (_, at) => `${at}:${at % 2 ? 'removed' : 0}`);
      await subject.beforeAndAfterRestart(async (tx) => assert.deepEqual(await versionsOf(tx, 'a'), expected));
    },
  },
  {
    name: 'keeps no history of a transaction that suppresses it',
    realm: { enableVersioning: true },
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) => tx.add(item('a')));
      await subject.write((tx) => increment(tx, 'a').then(() => tx.suppressHistory()));
      await subject.write((tx) => increment(tx, 'a'));
      await subject.beforeAndAfterRestart(async (tx) => assert.deepEqual(await versionsOf(tx, 'a'), ['1:1', '2:2']));
    },
  },
  {
    name: 'keeps no history and no audits unless it is asked to',
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) => tx.add(item('a')));
      await subject.write((tx) => increment(tx, 'a'));
      await subject.read(async (tx) =>
        assert.deepEqual([await versionsOf(tx, 'a'), await auditsOf(tx, {})], [['1:1'], []]),
      );
    },
  },
  {
    name: 'audits each change with its commit, and searches the audits',
    realm: { enableAuditTrail: true },
    check: async (subject: Subject): Promise<void> => {
      const started = new Date();
      await subject.write((tx) => tx.add(item('a')), 'first');
      await subject.write((tx) => increment(tx, 'a'));
      await assert.rejects(subject.write((tx) => [item('lost'), item('a')].forEach((element) => tx.add(element))));
      await subject.write((tx) => tx.add(item('b', 0, 'Other')));
      await subject.write((tx) => tx.remove(itemKey('a')));
      await subject.write((tx) => (tx.suppressAudits(), tx.add(item('quiet'))));
      await subject.beforeAndAfterRestart(async (tx) => {
        assert.deepEqual(await auditsOf(tx, { from: started, to: new Date() }), [
          'DELETE a',
          'CREATE b',
          'UPDATE a',
          'CREATE a',
        ]);
        assert.deepEqual(await auditsOf(tx, { elementSubType: 'Item', elementAccessed: 'a', offset: 1, limit: 1 }), [
          'UPDATE a',
        ]);
        assert.deepEqual(await auditsOf(tx, { accessType: 'CREATE', username: 'clerk', elementType: 'Resource' }), [
          'CREATE b',
          'CREATE a',
        ]);
        assert.deepEqual(await auditsOf(tx, { to: new Date(started.getTime() - 1) }), []);
        assert.equal((await tx.getAudits({ limit: 1 })).size, 4);
        const [first] = (await tx.getAudits({ action: 'first' })).audits;
        assert.deepEqual([first?.firstname, first?.lastname, first?.elementSubType], ['Test', 'Clerk', 'Item']);
      });
    },
  },
  {
    name: 'audits reads if it is asked to',
    realm: { enableAuditTrail: true, enableAuditTrailForRead: true },
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) => [item('a'), item('b')].forEach((element) => tx.add(element)));
      await subject.write((tx) => increment(tx, 'a'));
      await subject.read((tx) => Promise.all(['b', 'b', 'none'].map((id) => tx.getResourceBy('Item', id))));
      await subject.restart();
      assert.deepEqual(await subject.read((tx) => auditsOf(tx, { accessType: 'READ' })), ['READ b', 'READ a']);
    },
  },
];

import assert from 'node:assert/strict';
import { id, name, OrderSearch, param, ResourceSearch, type Condition } from '@strolch/agent';
import { Action, Activity, Duration, Order, Resource, toFullJson, type RootElement } from '@strolch/model';
import { increment, item, itemKey, listItems, type ContractCase, type Subject } from './subject.js';

const AWKWARD_NAMES = [
  '../x',
  'a/b',
  'a\\b',
  '..',
  '.',
  'CON',
  'nul.xml',
  'a',
  'A',
  ' a ',
  'a.',
  'é',
  'e\u0301',
  '😀',
  '\uFFFD',
  '%2F',
  "'; --",
  '?',
  '$1',
  '.tmp_x',
  'a\nb',
];

function awkwardValues(): RootElement[] {
  const resource = new Resource({ id: 'values', name: 'Values', type: 'Odd' });
  ['\0', 'a\ud800', '\udc00b', '\\u0000', '\uFFFF', '\r\n\t', ' padded '].forEach((text, at) =>
    resource.setString(`string${at}`, text),
  );
  [NaN, -0, Infinity, -Infinity, 5e-324, Number.MAX_VALUE, 0.1 + 0.2].forEach((number, at) =>
    resource.setDouble(`float${at}`, number),
  );
  [-1, -8e15, 8e15, Date.UTC(10_000, 0), 0].forEach((time, at) => resource.setDate(`date${at}`, new Date(time)));
  resource.setLongList('longs', [-(2n ** 63n), 2n ** 63n - 1n]).setStringList('items', ['a,b', 'c;d', ' e', '\0']);
  resource
    .setText('large', 'Größe <&> \n'.repeat(500_000))
    .setDuration('duration', Duration.parse('-P1M2DT0.000000001S'));
  resource.addParameterBag({ id: '__proto__' }).setInteger('constructor', 1);
  resource.addParameterBag({ id: 'empty' });
  resource.addTimedState({ id: 'set', type: 'StringSet', uom: 'kg', values: [{ time: -5, value: ['a,b'] }] });
  const activity = new Activity({ id: 'values', name: 'Values', type: 'Odd', timeOrdering: 'Parallel' }).setPolicyDef(
    'Planning',
    'key:Simple',
  );
  activity.addElement(
    new Action({
      id: 'step',
      name: 'Step',
      type: 'Use',
      state: 'Executable',
      changes: [{ time: 1, type: 'Long', value: 2n ** 62n }],
    }),
  );
  return [
    resource,
    activity,
    new Order({ id: 'values', name: 'Values', type: 'Odd', date: new Date(-1e14), state: 'Closed' }),
  ];
}

async function assertKept(subject: Subject, elements: readonly RootElement[]): Promise<void> {
  await subject.write((tx) => elements.forEach((element) => tx.add(element)));
  await subject.beforeAndAfterRestart(async (tx) => {
    assert.deepEqual(
      (await tx.getAll(elements)).map((found) => found && toFullJson(found)),
      elements.map((element) => toFullJson(element)),
    );
    assert.equal(await tx.getCount('Resource'), elements.filter(({ objectType }) => objectType === 'Resource').length);
  });
}

export const CONTENT_CASES: readonly ContractCase[] = [
  {
    name: 'keeps what is added, updated and removed',
    check: async (subject: Subject): Promise<void> => {
      await subject.write((tx) =>
        [item('a'), item('b'), item('c'), item('a', 5, 'Other'), item('x', 0, 'Gone')].forEach((element) =>
          tx.add(element),
        ),
      );
      await subject.write(async (tx) => {
        await increment(tx, 'a');
        tx.remove(itemKey('b'));
        tx.remove({ ...itemKey('x'), type: 'Gone' });
      });
      await subject.beforeAndAfterRestart(async (tx) => {
        assert.deepEqual(await listItems(tx), ['a=1', 'c=0']);
        assert.deepEqual(
          [...(await tx.getTypes('Resource'))],
          [
            ['Item', 2],
            ['Other', 1],
          ],
        );
        assert.equal((await tx.getResourceBy('Item', 'a', true)).version?.version, 1);
        for (const missing of ['b', 'A', '', '\0', '\ud800'])
          assert.equal(await tx.getResourceBy('Item', missing), undefined);
        assert.equal(await tx.getOrderBy('Item', 'a'), undefined);
      });
    },
  },
  {
    name: 'keeps the values that databases and files dislike',
    check: (subject) => assertKept(subject, awkwardValues()),
  },
  {
    name: 'keeps any id and type',
    check: (subject) =>
      assertKept(subject, [
        ...AWKWARD_NAMES.flatMap((text, at) => [item(text, at), item('x', at, text)]),
        ...['x'.repeat(300), `${'x'.repeat(299)}y`, '日'.repeat(500)].map((long) => item(long, 0, '本'.repeat(200))),
      ]),
  },
  {
    name: 'commits a large transaction whole, and streams each of its elements once',
    realm: { enableAuditTrail: true },
    check: async (subject: Subject): Promise<void> => {
      const ids = Array.from({ length: 2600 }, (_, at) => `${['a', 'B', 'ä', '\uFFFD', '😀'][at % 5]}${at}`);
      await subject.write((tx) => tx.add(item('old')));
      await subject.write((tx) => {
        for (const key of ids) tx.add(item(key));
        tx.remove(itemKey('old'));
      });
      await subject.write((tx) => increment(tx, 'a0'));
      await subject.beforeAndAfterRestart(async (tx) => {
        assert.deepEqual(await listItems(tx), ids.map((key) => `${key}=${key === 'a0' ? 1 : 0}`).sort());
        assert.equal((await tx.getAudits({ limit: 1 })).size, 2603);
      });
    },
  },
  {
    name: 'leaves out nothing that a search matches',
    check: async (subject: Subject): Promise<void> => {
      const values = (key: string): Resource => new Resource({ id: key, name: key.toUpperCase(), type: 'Item' });
      await subject.write((tx) => {
        const elements = [
          values('i').setInteger('v', 5),
          values('f').setDouble('v', 0.1 + 0.2),
          values('z').setDouble('v', -0),
          values('n').setDouble('v', Infinity),
          values('l').setLong('v', 5n),
          values('s').setString('v', '5'),
          values('e').setString('v', '\0'),
          values('b').setBoolean('v', true),
          values('d').setDate('v', new Date(5)),
          values('p').setDuration('v', Duration.of({ weeks: 1 })),
          values('m').setIntegerList('v', [4, 5]),
          values('q').setInteger('it\'s "v"?', 1),
          new Order({ id: 'o', name: 'O', type: 'Item', state: 'Planned', date: new Date(9) }),
        ];
        for (const element of elements) tx.add(element);
      });
      const cases: [Condition, string][] = [
        [param('v').isEqualTo(5), 'il'],
        [param('v').isEqualTo('05'), 'il'],
        [param('v').isIn(['5']), 'ilms'],
        [param('v').isEqualTo(0.1 + 0.2), 'f'],
        [param('v').isEqualTo(0), 'z'],
        [param('v').isEqualTo('\0'), 'e'],
        [param('v').isEqualTo(true), 'b'],
        [param('v').isEqualTo('P7D'), 'p'],
        [param('v').isEqualTo(new Date(5)), 'd'],
        [param('v').isGreaterThan(0.1 + 0.2, true), 'filn'],
        [param('v').isLessThan(1), 'fz'],
        [param('v').isIn([]), ''],
        [param('it\'s "v"?').isEqualTo(1), 'q'],
        [id().isIn(['i', 'F']).and(name().isEqualTo('I')), 'i'],
      ];
      await subject.read(async (tx) => {
        const found = cases.map(([condition]) =>
          new ResourceSearch()
            .types('Item')
            .where(condition)
            .search(tx)
            .orderById()
            .map((element) => element.id)
            .toList(),
        );
        assert.deepEqual(
          (await Promise.all(found)).map((ids) => ids.join('')),
          cases.map(([, expected]) => expected),
        );
        assert.equal(await new OrderSearch().types().stateIsIn('Planned', 'Closed').search(tx).count(), 1);
      });
    },
  },
];

import { Action, Activity, Duration, Order, Resource } from '@strolch/model';
import { expect } from 'chai';
import { contentOf } from './arbitraries.js';
import { book, bookKey } from './runtime.js';

// The fixtures of every store and format version hold this, so it must never change.
function sample() {
  const resource = new Resource({ id: 'größe/1', name: 'Every value', type: 'Sample' }).setPolicyDef(
    'Planning',
    'key:Simple',
  );
  resource
    .setString('string', 'a\0\ud800')
    .setText('text', 'one\r\ntwo')
    .setBoolean('boolean', true)
    .setInteger('integer', -1);
  resource
    .setLong('long', 2n ** 63n - 1n)
    .setDouble('float', -0)
    .setDate('date', new Date(-5))
    .setDuration('duration', Duration.parse('P1MT2.5S'));
  resource
    .setStringList('strings', ['a;b', 'c'])
    .setIntegerList('integers', [1])
    .setLongList('longs', [2n])
    .setDoubleList('floats', [NaN, 0.1]);
  resource
    .setRelation('book', bookKey('kept'))
    .getParameter('integer', true)
    .describe({ hidden: true, index: 2, uom: 'kg' });
  resource.addTimedState({ id: 'load', type: 'Float', uom: 't', values: [{ time: 1000, value: 1.5 }] });
  const activity = new Activity({ id: 'job', name: 'Job', type: 'Sample', timeOrdering: 'Parallel' });
  const changes = [{ time: 1, type: 'StringSet', value: ['x'], stateId: 'tags', inverse: true }] as const;
  const step = new Action({
    id: 'cut',
    name: 'Cut',
    type: 'Use',
    state: 'Planned',
    resourceType: 'Sample',
    resourceId: 'größe/1',
    changes,
  });
  activity
    .addElement(new Activity({ id: 'inner', name: 'Inner', type: 'Phase' }))
    .addElement(step)
    .setInteger('n', 1);
  return [
    resource,
    activity,
    new Order({ id: 'order', name: 'Order', type: 'Sample', date: new Date(86_400_000), state: 'Closed' }),
  ];
}

const write = (runtime, work) => runtime.runAsAgent((agent) => runtime.transaction(agent, work));

/** Makes the fixture of a new format version. The realm needs versioning and the audit trail. */
export async function writeFormatSample(runtime): Promise<void> {
  await write(runtime, (tx) => [...sample(), book('kept', 1), book('removed')].forEach((element) => tx.add(element)));
  await write(runtime, (tx) => tx.update(book('kept', 2)));
  await write(runtime, (tx) => tx.remove(bookKey('removed')));
}

/** Checks that the sample is there whole, and that the store can still be written. */
export async function expectFormatSample(runtime): Promise<void> {
  await write(runtime, async (tx) => {
    expect((await tx.getAll(sample())).map((element) => contentOf(element.getClone()))).to.deep.equal(
      sample().map(contentOf),
    );
    expect((await tx.getVersions(bookKey('kept'))).map((element) => element.get('quantity'))).to.deep.equal([1, 2]);
    expect((await tx.getVersions(bookKey('removed'))).map(({ version }) => version.deleted)).to.deep.equal([
      false,
      true,
    ]);
    expect((await tx.getAudits()).audits.map(({ accessType }) => accessType[0]).join('')).to.equal('DUCCCCC');
  });
  expect((await write(runtime, (tx) => tx.revertToVersion(bookKey('removed'), 0))).version.version).to.equal(2);
}

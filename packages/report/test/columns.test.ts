import { Action, Activity, Duration } from '@strolch/model';
import { expect } from 'chai';
import { failure, useTimeZone } from '../../../test-support/helpers.js';
import { define, float, order, resource, to, useWorld } from './support.js';

function activity(id: string, ...times: string[]) {
  const changes = times.map((time) => ({ time: Date.parse(time), type: 'Integer' as const, value: 1 }));
  const made = new Activity({ id, name: id, type: 'Run' });
  made.addElement(
    new Action({ id: 'a', name: 'a', type: 'Use', state: times.length ? 'Executed' : 'Planned', changes }),
  );
  return made;
}

const FLOATS = [
  [3, '3.0'],
  [0.07, '0.07'],
  [19.9, '19.9'],
  [-1.25, '-1.25'],
  [9999999.99, '9999999.99'],
  [0.1 + 0.2, '0.3'],
  [0.123456785, '0.12345678'],
  [0.123456795, '0.1234568'],
  [-0.000000004, '0.0'],
  [0.000000015, '2.0E-8'],
  [0.0009, '9.0E-4'],
  [-0, '0.0'],
  [25e6, '2.5E7'],
  [1e300, '1.0E300'],
  [123456789.12345679, '1.2345678912345679E8'],
  [-Infinity, '-Infinity'],
  [NaN, 'NaN'],
] as const;

const VALUES = {
  yes: [true, 'true'],
  long: [2n ** 63n - 1n, '9223372036854775807'],
  date: [new Date('2030-05-06T05:08:09.500Z'), '2030-05-06T07:08:09.5+02:00'],
  unset: [new Date(0), ''],
  duration: [Duration.parse('P1DT2H'), 'P1DT2H'],
  words: [['a,b', 'c'], 'a,b, c'],
  floats: [{ type: 'FloatList', value: [1, 0.1 + 0.2] }, '1.0, 0.30000000000000004'],
  longs: [{ type: 'LongList', value: [1n, -2n] }, '1, -2'],
};

describe('columns and ordering', () => {
  useTimeZone('Europe/Zurich');
  const world = useWorld(() => [
    resource('All', 'all', Object.fromEntries(Object.entries(VALUES).map(([id, [value]]) => [id, value]))),
    ...FLOATS.map(([value], at) => resource('Float', `f${10 + at}`, { value: float(value) })),
    activity('late', '2024-03-02T00:00Z', '2024-03-01T00:00Z'),
    activity('unplanned'),
    order('Job', 'j1', '2024-01-03T00:00Z', {}, 'Closed'),
    order('Job', 'j2', '2024-01-02T00:00Z', {}, 'Executed'),
    order('Job', 'j3', '2024-01-01T00:00Z', {}, 'Planning'),
    resource('Bin', 'top', {
      name: 'b',
      limit: 9,
      note: 'cold',
      tags: ['x', 'y'],
      mixed: 1,
      wait: Duration.parse('P1M'),
    }),
    resource(
      'Bin',
      'mid',
      { name: 'C', note: '', tags: ['z'], mixed: 1.5, wait: Duration.parse('PT900H') },
      { parent: to('Bin', 'top') },
    ),
    resource('Bin', 'low', { name: 'a', limit: 10 }, { parent: to('Bin', 'mid') }),
    resource('Bin', 'lost', { name: '_' }, { parent: to('Bin', 'gone') }),
    ...['ΟΔΟΣ b', 'οδοσ a', 'İz', 'ib'].map((name, at) => resource('Word', `w${at}`, { name })),
  ]);
  const sorted = async (base: string, ordering: string[], settings = {}) =>
    (await world.rows({ base, ordering, settings })).join(' ');

  it('shows each type as Java does', async () => {
    const columns = Object.fromEntries(Object.keys(VALUES).map((id) => [id, `All ${id}`]));
    expect(await world.rows({ base: 'All', columns })).to.deep.equal([
      Object.values(VALUES)
        .map(([, text]) => text)
        .join('|'),
    ]);
    const floats = await world.rows({ base: 'Float', columns: { value: 'Float value' }, ordering: ['Float $id'] });
    expect(floats).to.deep.equal(FLOATS.map(([, text]) => text));
  });

  it('reads a lookup with blanks around it', async () => {
    const report = define({ base: 'All' }).setString('columns', 'id', ' Bags/parameters/yes\n');
    expect(await world.rows(report)).to.deep.equal(['true']);
  });

  it('dates an Activity by its start', async () => {
    const columns = { type: 'Run $type', state: 'Run $state', date: 'Run $date' };
    expect(await world.rows({ base: 'Activity/Run', columns, ordering: ['Run $date'] })).to.deep.equal([
      'Run|PLANNED|',
      'Run|EXECUTED|2024-03-01T01:00:00+01:00',
    ]);
  });

  it('searches upwards, and stops at a parameter that is there but empty', async () => {
    const columns = {
      id: 'Bin $id',
      limit: 'Bin $search:parent:Bags/parameters/limit',
      note: 'Bin $search:parent:Bags/parameters/note',
    };
    expect(await world.rows({ base: 'Bin', columns, ordering: [columns.limit] })).to.deep.equal([
      'lost||',
      'mid|9|',
      'top|9|cold',
      'low|10|',
    ]);
  });

  it('leaves the cell of an absent parameter empty, unless that is forbidden', async () => {
    const definition = { base: 'Bin', columns: { limit: 'Bin limit' }, ordering: ['Bin $id'] };
    expect(await world.rows(definition)).to.deep.equal(['', '10', '', '9']);
    const strict = { ...definition, settings: { allowMissingColumns: false } };
    expect((await failure(world.rows(strict))).message).to.include('Resource/Bin/lost has no parameter "limit"');
    expect(await world.rows({ ...strict, filters: [['GreaterThan', '0', 'Bin limit']] })).to.deep.equal(['10', '9']);
  });

  it('puts columns and sort keys in the order of their Index, and then of the document', async () => {
    const columns = Object.fromEntries(['z', '7', '__proto__', 'a'].map((id) => [`${id}`, 'Job $id']));
    const report = define({ base: 'Order/Job', columns, ordering: ['Job $id', 'Job $date'] });
    report.getParameter('columns', '7', true).describe({ index: 5 });
    report.getParameter('ordering', '0', true).describe({ index: 1 });
    await world.run(report, async (running) => {
      expect(await running.getColumnKeys()).to.deep.equal(['z', '__proto__', 'a', '7']);
      const [first] = await running.doReportAsJson().toList();
      expect(JSON.stringify(first)).to.equal('{"7":"j3","z":"j3","__proto__":"j3","a":"j3"}');
    });
  });

  it('orders each type by its own rule', async () => {
    expect(await sorted('Bin', ['Bin $name'])).to.equal('lost low top mid');
    expect(await sorted('Word', ['Word $name'])).to.equal('w3 w2 w1 w0');
    expect(await sorted('Order/Job', ['Job $state'])).to.equal('j3 j2 j1');
    expect(await sorted('Bin', ['Bin tags'])).to.equal('lost low mid top');
    expect(await sorted('Bin', ['Bin wait'])).to.equal('lost low top mid');
    expect((await failure(sorted('Bin', ['Bin mixed']))).message).to.match(/Integer and Float cannot be put in order/);
  });

  it('keeps missing values first when descending', async () => {
    expect(await sorted('Bin', ['Bin limit', 'Bin $name'], { descending: true })).to.equal('mid lost low top');
  });
});

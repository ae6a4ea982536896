import {
  Action,
  Activity,
  canChangeState,
  Duration,
  fromTemplate,
  invertChange,
  newId,
  Order,
  parseLocator,
} from '@strolch/model';
import { findInElement, referencedKeys } from '@strolch/model/internal';
import { Resource, Version } from '@strolch/model';
import { expect } from 'chai';
import { contentOf } from '../../../test-support/arbitraries.js';

const resource = (id = 'r', type = 'Thing') => new Resource({ id, name: id, type });
const action = (id: string, state: any = 'Created') => new Action({ id, name: id, type: 'Use', state });
const activity = (id = 'job') => new Activity({ id, name: id, type: 'Job' });

describe('parameters', () => {
  const samples = {
    String: ['a', ''],
    Text: ['a\nb', ''],
    Boolean: [true, false],
    Integer: [-5, 0],
    Long: [2n ** 62n, 0n],
    Double: [0.1 + 0.2, 0],
    Date: [new Date(5), new Date(0)],
    Duration: [Duration.of({ days: 1, minutes: 90 }), Duration.ZERO],
    StringList: [['a,b', 'c'], []],
    IntegerList: [[1], []],
    LongList: [[1n], []],
    DoubleList: [[1.5], []],
  };
  for (const [name, [value, empty]] of Object.entries(samples)) {
    it(`set${name} creates what get${name} reads`, () => {
      const element = resource();
      expect(element[`get${name}`]('none', 'p')).to.deep.equal(empty);
      element[`set${name}`]('p', value).addParameterBag({ id: 'own' })[`set${name}`]('p', value);
      expect([element[`get${name}`]('p'), element[`get${name}`]('own', 'p'), element.get('p')]).to.deep.equal([
        value,
        value,
        value,
      ]);
      expect(element.getParameter('p', true)).to.include({
        name: 'P',
        type: name.replace('Double', 'Float'),
        isEmpty: false,
      });
      expect(() => element[`set${name}`]('p', null))
        .to.throw(/^p: /)
        .with.property('field', 'p');
    });
  }

  it('refuse a wrong type, value or name, and say what was meant', () => {
    const element = resource().setInteger('quantity', 1).setText('note', 'n');
    expect(element.getString('note')).to.equal('n');
    expect(() => element.getString('quantity')).to.throw('has the type Integer, not String');
    for (const value of [1.5, 2 ** 31, NaN]) expect(() => element.set('quantity', value)).to.throw('is not an Integer');
    expect(() => element.get('quantty')).to.throw('Did you mean "quantity"?');
    expect(() => element.setString('other', 'p', '')).to.throw('has no bag "other"');
    expect(() => element.addParameter({ id: 'note', type: 'String' })).to.throw('already has a parameter');
    expect(() => element.setStringList('list', [''])).to.throw('not allowed as an item');
    expect(() => (element.name = 'a\0')).to.throw('cannot hold control characters');
    expect(() => resource('x'.repeat(501))).to.throw('limit of 500');
    expect(element.parameterBags.flatMap((bag) => bag.parameters.map(({ id }) => id))).to.deep.equal([
      'quantity',
      'note',
    ]);
  });

  it('hold nothing that a caller can change from outside', () => {
    const [list, date] = [['a'], new Date(1)];
    const element = resource().setStringList('list', list).setDate('date', date);
    list.push('b');
    date.setTime(2);
    element.getDate('date').setTime(3);
    expect(() => (element.getStringList('list') as string[]).push('c')).to.throw(TypeError);
    expect([element.getStringList('list'), element.getDate('date')]).to.deep.equal([['a'], new Date(1)]);
  });

  it('keep their values when others are removed and added', () => {
    const element = resource().setInteger('a', 1).setInteger('b', 2).getClone();
    element.removeParameter('a');
    element.setInteger('c', 3).getParameter('b', true).describe({ uom: 'kg' });
    const copy = element.freeze().getClone();
    expect(
      copy.getParameterBag('parameters', true).parameters.map(({ id, value, uom }) => [id, value, uom]),
    ).to.deep.equal([
      ['b', 2, 'kg'],
      ['c', 3, 'None'],
    ]);
  });
});

describe('copies', () => {
  const changes: ((element: any) => unknown)[] = [
    (element) => (element.name = 'other'),
    (element) => element.setInteger('n', 2),
    (element) => element.setString('new', 'x'),
    (element) => element.removeParameter('n'),
    (element) => element.removeParameterBag('parameters'),
    (element) => element.getParameter('n').describe({ hidden: true }),
    (element) => element.setRelation('to', resource()),
    (element) => element.setPolicyDef('P', 'key:K'),
  ];
  const kinds: [() => any, ((element: any) => unknown)[]][] = [
    [
      () => {
        const element = resource();
        element.addTimedState({ id: 's', type: 'Integer', values: [{ time: 1, value: 1 }] });
        return element;
      },
      [
        (element) => element.getTimedState('s').setValueAt(2, 2),
        (element) => element.getTimedState('s').applyChange({ time: 0, type: 'Integer', value: 1 }),
        (element) => element.removeTimedState('s'),
      ],
    ],
    [
      () => new Order({ id: 'o', name: 'O', type: 'T' }),
      [(element) => (element.date = new Date(1)), (element) => (element.state = 'Closed')],
    ],
    [
      () => activity().addElement(activity('inner')).addElement(action('a')).root,
      [
        (element) => (element.actions[0].state = 'Closed'),
        (element) => element.actions[0].addChange({ time: 1, type: 'Float', value: 1 }),
        (element) => element.removeElement('inner'),
      ],
    ],
  ];
  for (const [make, own] of kinds) {
    it(`of ${make().objectType} are independent, and a frozen one refuses every change`, () => {
      for (const change of [...changes, ...own]) {
        const original = make().setInteger('n', 1);
        const before = contentOf(original);
        const [changed, kept] = [original.getClone(), original.getClone().freeze()];
        change(changed);
        expect(contentOf(changed)).not.to.deep.equal(before);
        expect(contentOf(original)).to.deep.equal(before);
        change(original);
        expect(() => change(kept)).to.throw('read-only');
        expect(contentOf(kept)).to.deep.equal(before);
      }
    });
  }

  it('drop the version unless asked, and a template gives its id as their type', () => {
    const template = resource('Book', 'Template').setInteger('quantity', 3);
    template.version = Version.of({ version: 4, createdBy: 'a', created: 0 });
    expect([template.getClone().version, template.getClone(true).version?.version]).to.deep.equal([undefined, 4]);
    const made = fromTemplate(template.freeze());
    expect([made.type, made.version, made.isReadOnly, made.get('quantity')]).to.deep.equal([
      'Book',
      undefined,
      false,
      3,
    ]);
    expect(made.locator).to.match(/^Resource\/Book\/\d+$/);
    const ids = Array.from({ length: 5000 }, newId);
    expect([...new Set(ids)].sort()).to.deep.equal(ids);
  });
});

describe('relations', () => {
  it('are created with their target, replaced, and kept to one type', () => {
    const [a, b, holder] = [resource('a'), resource('b'), resource('h')];
    holder.setRelation('one', a).addRelation('many', a).addRelation('many', a).addRelation('many', b);
    expect(referencedKeys(holder.getParameter('relations', 'one', true))).to.deep.equal([
      { objectType: 'Resource', type: 'Thing', id: 'a' },
    ]);
    expect(holder.getRelationIds('many')).to.deep.equal(['a', 'b']);
    expect(holder.removeRelation('many', a).getRelationIds('many')).to.deep.equal(['b']);
    expect(holder.setRelations('many', [a]).getRelationIds('many')).to.deep.equal(['a']);
    holder.setRelations('many', []).setRelation('one', undefined);
    expect([holder.hasRelation('one'), holder.isRelationSet('one'), holder.isRelationSet('many')]).to.deep.equal([
      true,
      false,
      false,
    ]);
    expect(() => holder.setRelation('one', resource('x', 'Other'))).to.throw(
      'points at Resource/Thing, not at Resource/Other',
    );
    expect(() => holder.setRelationId('unknown', 'a')).to.throw('has no parameter "unknown"');
  });
});

describe('a timed state', () => {
  const pairs = (state) => state.values.map(({ time, value }) => [time, value]);

  it('is a step function', () => {
    const state = resource().addTimedState({
      id: 's',
      type: 'Integer',
      values: [
        { time: 30, value: 1 },
        { time: 10, value: 1 },
        { time: 20, value: 2 },
      ],
    });
    expect([9, 10, 29, 99].map((time) => state.getValueAt(time))).to.deep.equal([undefined, 1, 2, 1]);
    expect([state.getFutureValues(20).length, state.getPastValues(20).length]).to.deep.equal([2, 1]);
    expect([
      state.getNextMatch(10, 1)?.time,
      state.getNextMatch(11, 1)?.time,
      state.getPreviousMatch(30, 1)?.time,
    ]).to.deep.equal([10, 30, 10]);
    state.applyChange({ time: 15, type: 'Integer', value: 5 }).applyChange({ time: 5, type: 'Integer', value: 1 });
    expect(pairs(state)).to.deep.equal([
      [5, 1],
      [10, 2],
      [15, 7],
      [20, 8],
      [30, 7],
    ]);
    expect(() => state.applyChange({ time: 0, type: 'Integer', value: 2 ** 31 - 5 })).to.throw('is not an Integer');
    expect(state.values).to.have.length(5);
  });

  for (const [type, start, change, changed] of [
    ['Long', 1n, 2n, 3n],
    ['Float', 1, 0.5, 1.5],
    ['Boolean', false, true, true],
    ['IntegerList', [1, 2], [1], [1, 2, 1]],
    ['StringSet', ['a'], ['b'], ['a', 'b']],
  ] as any[]) {
    it(`of ${type} is as before after a change and its inverse`, () => {
      const state = resource().addTimedState({ id: 's', type, values: [{ time: 0, value: start }] });
      const applied = { time: 5, type, value: change, stateId: 's' };
      expect(state.applyChange(applied).getValueAt(5)).to.deep.equal(changed);
      expect(invertChange(applied).stateId).to.equal('s');
      expect(pairs(state.applyChange(invertChange(applied)).compact())).to.deep.equal([[0, start]]);
    });
  }
});

describe('an activity', () => {
  for (const rule of [
    '→Created',
    'Closed Closed→Closed',
    'Stopped Error Warning→Error',
    'Warning Stopped→Stopped',
    'Execution Warning→Warning',
    'Executable Created→Execution',
    'Executed Planned→Execution',
    'Executed Closed→Executed',
    'Planned Created→Planning',
    'Planning Closed→Planning',
    'Planned Closed→Planned',
    'Created Closed→Created',
  ]) {
    it(`derives ${rule}`, () => {
      const [children, expected] = rule.split('→');
      const job = activity();
      children
        .split(' ')
        .filter(Boolean)
        .forEach((state, index) => job.addElement(action(`a${index}`, state)));
      expect(job.state).to.equal(expected);
    });
  }

  it('is not held up by a child activity without actions', () => {
    const job = activity().addElement(activity('empty')).root;
    expect([job.state, job.addElement(action('a', 'Executed')).root?.state]).to.deep.equal(['Created', 'Executed']);
  });

  it('hands objectives and policies down, and locates what is in it', () => {
    const job = activity('a/b').setPolicyDef('Planning', 'key:Simple');
    job.addParameterBag({ id: 'Objectives' }).setInteger('n', 1);
    const inner = job.addElement(activity('50%2F'));
    const last = inner.addElement(action('last')).setString('p', 'x');
    inner.addElement(action('first'), 'last');
    expect(job.actions.map(({ id }) => id)).to.deep.equal(['first', 'last']);
    expect([
      last.findObjectivesParam('n')?.value,
      last.findPolicy('Planning'),
      last.findParameter('none'),
    ]).to.deep.equal([1, 'key:Simple', undefined]);
    const { locator } = last.getParameter('p', true);
    expect(locator).to.equal('Activity/Job/a%2Fb/50%252F/last/Bag/parameters/p');
    expect([parseLocator(locator).id, findInElement(job, parseLocator(locator).path)?.locator]).to.deep.equal([
      'a/b',
      locator,
    ]);
    expect(() => inner.addElement(job)).to.throw('already part of an activity');
    expect(() => inner.addElement(action('last'))).to.throw('already has a step');
    expect([canChangeState('Stopped', 'Execution'), canChangeState('Error', 'Execution')]).to.deep.equal([true, false]);
  });
});

import { StoreError } from '@strolch/errors';
import { assignAction, checkActivity, ConfirmationPolicy, DurationExecution, errorOf } from '@strolch/execution';
import { executeAction, setActionState } from '@strolch/execution';
import { defineTemplate, Duration, field, Order, Resource, toModelXml } from '@strolch/model';
import { OperationsLog } from '@strolch/service';
import { expect } from 'chai';
import { eventually, failure } from '../../../test-support/helpers.js';
import { action, loading, machine, objective, parallel, series, taking } from './model.js';
import { useRuntimes } from './support.js';

describe('failing policies', () => {
  const start = useRuntimes();

  /** Changes its resource and then throws, in the methods that `broken` holds. */
  function fragile(broken: Set<string>, thrown: unknown = new Error('Jammed')) {
    class Fragile extends DurationExecution {}
    for (const method of ['isExecutable', 'toExecution', 'toExecuted', 'toError']) {
      Fragile.prototype[method] = async function (step) {
        if (!broken.has(method)) return DurationExecution.prototype[method].call(this, step);
        this.tx.update((await this.getResource(step)).setBoolean('touched', true));
        throw thrown;
      };
    }
    return { policies: { Fragile } };
  }

  for (const methods of [['isExecutable'], ['toExecution'], ['toExecuted'], ['toExecuted', 'toError']]) {
    it(`put only their action in Error, and leave nothing half done: ${methods.join(' and ')}`, async () => {
      const broken = new Set(methods);
      const mock = await start([machine('m'), machine('bad', 'Fragile')], fragile(broken));
      const { run, advance, states, job, write, logged, confirmed } = mock;
      const branch = series('s', taking(0, action('first')), action('a', 'bad'), action('after'));
      await run(taking(100, parallel('j', branch, action('beside'))), taking(100, series('k', action('other'))));
      await advance(1000);
      expect([await states('j'), await states('k')]).to.eql(['Executed Error Created Executed', 'Executed']);
      expect(errorOf(await job('j/s/a'))).to.equal('Jammed');
      expect(logged).to.eql(['Activity/Job/j/s/a failed: Jammed']);
      expect((await mock.machine('bad')).getBoolean('touched')).to.equal(false);
      expect(confirmed).to.have.length(new Set(confirmed).size);

      broken.clear();
      await write((tx) => executeAction(tx, 'Activity/Job/j/s/a'));
      await advance(200);
      expect([(await job('j')).state, errorOf(await job('j/s/a'))]).to.eql(['Executed', undefined]);
    });
  }

  it('include the steps that break a rule of a template, and no others', async () => {
    const Stock = defineTemplate('Resource', 'Stock', { left: field.integer({ min: 0, default: 2 }) });
    class Consuming extends DurationExecution {
      override async toExecuted(step) {
        const stock = await this.tx.get(Stock, 's');
        this.tx.update(stock.set('left', stock.get('left') - 1));
        return super.toExecuted(step);
      }
    }
    const elements = [machine('m'), machine('c', 'Consuming'), new Resource({ id: 's', name: 's', type: 'Stock' })];
    const { run, advance, states, job, find } = await start(elements, { policies: { Consuming }, templates: [Stock] });
    await run(taking(100, parallel('j', ...[...'cmccmcm'].map((on, at) => action(`a${at}`, on)))));
    await advance(100);
    expect(await states('j')).to.equal('Executed Executed Executed Error Executed Error Executed');
    expect(errorOf(await job('j/a3'))).to.contain('Resource/Stock/s: left, which is "-1", breaks the rule min');
    expect((await find('Resource/Stock/s')).get('left')).to.equal(0);
  });

  it('include the last step, if the function of its order refuses the state that follows', async () => {
    const beforeCommit = ({ state }) => {
      if (state === 'Executed') throw new Error('It is not paid.');
    };
    const templates = [defineTemplate('Order', 'Job', {}, { beforeCommit })];
    const mock = await start([machine('m'), new Order({ id: 'j', name: 'j', type: 'Job' })], { templates });
    await mock.run(taking(0, series('j', action('a'), action('b'))));
    expect([await mock.states('j'), (await mock.find('Order/Job/j')).state]).to.eql(['Executed Error', 'Error']);
    expect(mock.logged).to.eql(['Activity/Job/j/b failed: It is not paid.']);
  });

  it('include an archiving that a relation refuses', async () => {
    const Note = defineTemplate('Resource', 'Note', { job: field.toOne({ objectType: 'Activity', type: 'Job' }) });
    const { run, write, advance, states, logged } = await start([machine('m')], { templates: [Note] });
    await run(
      taking(100, series('j', action('a'))).setPolicyDef('ActivityArchivalPolicy', 'key:RemoveActivityArchival'),
    );
    await write((tx) => tx.create(Note, { id: 'n', job: 'j' }));
    await advance(5000);
    expect(await states('j')).to.equal('Executed');
    expect(logged).to.have.length(1);
    expect(logged[0]).to.match(/^Activity\/Job\/j was not archived: .* cannot be removed while/);
  });

  it('fail the action, and tell the caller, when a request makes them throw', async () => {
    const { run, handler, job } = await start([machine('m', 'Fragile')], fragile(new Set(['toExecuted'])));
    await run(taking(100, series('j', action('a'))));
    expect((await failure(handler().toExecuted('Activity/Job/j/a'))).message).to.equal('Jammed');
    expect(errorOf(await job('j/a'))).to.equal('Jammed');
  });

  it('include a confirmation, and a change that the commit would refuse', async () => {
    class AddsTwice extends ConfirmationPolicy {
      override async toExecuted() {
        this.tx.add(machine('other'));
      }
    }
    const confirming = machine('m').setPolicyDef('ConfirmationPolicy', 'key:AddsTwice');
    const { run, advance, job } = await start([confirming, machine('other')], { policies: { AddsTwice } });
    await run(taking(100, series('j', action('a'))));
    await advance(100);
    expect(errorOf(await job('j/a'))).to.equal('Machine other already exists.');
  });

  it('cannot send an action round in circles', async () => {
    class Back extends DurationExecution {
      override async toExecution(step) {
        this.setActionState(step, 'Created');
      }
    }
    class RetryAtOnce extends ConfirmationPolicy {
      override async toError(step) {
        await executeAction(this.tx, step);
      }
    }
    const policies = { Back, RetryAtOnce, ...fragile(new Set(['toExecution'])).policies };
    const retrying = machine('n', 'Fragile').setPolicyDef('ConfirmationPolicy', 'key:RetryAtOnce');
    const { run, job } = await start([machine('m', 'Back'), retrying], { policies });
    await run(parallel('j', action('a'), action('b', 'n')));
    for (const id of ['a', 'b']) expect(errorOf(await job(`j/${id}`))).to.contain('50 times without a pause');
  });

  it('store any reason as short text that XML can hold', async () => {
    const thrown = `Bell\u0007\n${'x'.repeat(5000)}`;
    const { run, job } = await start([machine('m', 'Fragile')], fragile(new Set(['toExecution']), thrown));
    await run(series('j', action('a')));
    expect(toModelXml([await job('j')])).to.match(/Value="Bell x{994}…"/);
  });

  it('are tried again, with growing pauses, when it is the store that fails', async () => {
    const broken = new Set(['toExecution']);
    const { run, advance, states, logged } = await start(
      [machine('m', 'Fragile')],
      fragile(broken, new StoreError('Down')),
    );
    await run(taking(100, series('j', action('a'))));
    await advance(1000);
    expect(logged).to.eql([1000, 2000].map((millis) => `Activity/Job/j could not run. Next try in ${millis} ms`));
    broken.clear();
    await advance(2100);
    expect(await states('j')).to.equal('Executed');
  });

  it('are listed in the operations log', async () => {
    const options = { ...fragile(new Set(['toExecution'])), components: [OperationsLog] };
    const { run, runtime } = await start([machine('m', 'Fragile')], options);
    await run(series('j', action('a')));
    const messages = () => runtime.getComponent(OperationsLog).getMessages('defaultRealm');
    await eventually(async () => (await messages()).length > 0);
    expect((await messages()).map(({ locator, message }) => [locator, message])).to.eql([
      ['Activity/Job/j/a', 'Activity/Job/j/a failed: Jammed'],
    ]);
  });

  const lowerCase = action('a');
  lowerCase.addParameterBag({
    id: 'objectives',
    parameters: [{ id: 'duration', type: 'Duration', value: Duration.ZERO }],
  });
  const faults: [string, any, string][] = [
    ['a missing resource', action('a', 'gone'), 'Machine gone does not exist'],
    ['a resource without a policy', action('a', 'bare'), 'Resource/Machine/bare has no ExecutionPolicy'],
    ['an unknown policy', action('a', 'typo'), 'Did you mean "DurationExecution"'],
    ['no duration', action('a'), 'has "duration" in "Objectives"'],
    ['a misspelt bag', lowerCase, 'Give it the id Objectives'],
    ['a negative duration', taking(-1, action('a')), 'must not be negative'],
    ['a duration as text', objective(action('a'), { id: 'duration', type: 'String' }), 'must be a Duration'],
    ['no reserved flag', action('a', 'plain', 'Reserve'), 'has no parameter "reserved"'],
    ['no limit', action('a', 'plain', 'JobCountSemaphore'), 'has "jobCountSemaphore" in "Objectives"'],
    ['no such timed state', action('a').addChange({ time: 1, type: 'Integer', value: 1, stateId: 'lod' }), '"load"'],
  ];
  for (const [name, step, reason] of faults) {
    it(`explain ${name}, as the check does beforehand`, async () => {
      const plain = machine('plain', 'ReservationExecution');
      plain.removeParameter('reserved');
      const bare = machine('bare').setPolicyDef('ExecutionPolicy', undefined);
      const { run, job, write } = await start([machine('m'), bare, plain, machine('typo', 'DurationExection')]);
      const activity = series('j', step);
      const problems = await write((tx) => checkActivity(tx, activity));
      await run(activity);
      expect(errorOf(await job('j/a'))).to.contain(reason);
      expect(problems).to.eql([{ locator: 'Activity/Job/j/a', message: errorOf(await job('j/a')) }]);
    });
  }

  it('plan an action that failed in planning before it is tried again, and once only', async () => {
    const mock = await start([machine('m')]);
    const { run, write, states } = mock;
    await run(
      taking(100, parallel('j', loading(1, 10, 20, action('a', 'late')), loading(2, 10, 20, action('b', 'gone')))),
    );
    await write(async (tx) => {
      tx.add(machine('late'));
      await executeAction(tx, 'Activity/Job/j/a');
      await setActionState(tx, 'Activity/Job/j/b', 'Stopped');
      await assignAction(tx, 'Activity/Job/j/b', { type: 'Machine', id: 'm' });
    });
    expect(await states('j')).to.equal('Execution Execution');
    const loadOf = async (id) => (await mock.machine(id)).getTimedState('load').getValueAt(15);
    expect([await loadOf('late'), await loadOf('m')]).to.eql([1, 2]);
  });
});

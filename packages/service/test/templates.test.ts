import { createLogger, StrolchAgent } from '@strolch/agent';
import { Order, Resource } from '@strolch/model';
import { alignWithTemplatesService, findTemplateMismatches, ServiceHandler } from '@strolch/service';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { definitionWith } from '../../../test-support/runtime.js';

function resource(type: string, id: string, ...parameters: [id: string, type: string, value?: unknown][]) {
  const element = new Resource({ id, name: id, type });
  for (const [id, type, value] of parameters) element.addParameter({ id, type, value } as any);
  return element;
}

describe('templates that have changed', () => {
  let agent: StrolchAgent;
  afterEach(() => agent?.destroy());

  async function start(...elements) {
    agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }), hashIterationsForTests: 10 });
    await agent.setup('dev', definitionWith({}, ServiceHandler));
    await agent.start();
    const admin = await agent.privileges.authenticate('admin', 'admin', { source: 'internal' });
    await agent.getRealm().transaction(admin, (tx) => elements.forEach((element) => tx.add(element)));
    return {
      align: async (argument = {}) =>
        (await agent.getComponent(ServiceHandler).doService(admin, alignWithTemplatesService, argument)).orThrow(),
      get: (id, type = 'Book', kind: any = 'Resource') =>
        agent.getRealm().read(admin, (tx) => tx.getBy(kind, type, id, true)),
    };
  }

  it('show in what an element lacks or holds with another type', () => {
    const template = resource('Template', 'Book', ['pages', 'Integer'], ['price', 'Float'], ['isbn', 'String']);
    const element = resource('Book', 'a', ['price', 'String'], ['isbn', 'String'], ['own', 'Long']);
    expect(findTemplateMismatches(element, template).map(({ message }) => message)).to.deep.equal([
      "Resource/Book/a lacks its template's Integer parameters/pages.",
      'Resource/Book/a holds parameters/price as String, but its template as Float.',
    ]);
  });

  it('are followed once, and in a dry run not at all', async () => {
    const template = new Order({ id: 'Sale', name: 'Sale', type: 'Template' });
    template.addParameterBag({
      id: 'extra',
      type: 'Extra',
      parameters: [{ id: 'vat', type: 'Float', value: 8, uom: '%' }],
    });
    const { align, get } = await start(
      ...[template, new Order({ id: 's', name: 'S', type: 'Sale' })],
      resource('Template', 'Book', ['price', 'Float']),
      resource('Book', 'a', ['price', 'Integer', 3], ['own', 'String', 'kept']),
      resource('Book', 'fine', ['price', 'Float', 1]),
    );
    const planned = await align({ dryRun: true });
    expect(planned).to.deep.include({ elements: 2, counts: { added: 1, converted: 1, setAside: 0, blocked: 0 } });
    expect(planned.repairs[0]).to.include({ locator: 'Resource/Book/a', oldValue: '3', newValue: '3.0' });
    expect((await align({ dryRun: true, types: ['Sale'] })).elements).to.equal(1);
    expect((await failure(align({ dryrun: true }))).code).to.equal('INVALID_INPUT');
    expect((await failure(align({ types: ['Bok'] }))).message).to.include('"Book"');
    expect((await get('a')).version.version).to.equal(0);

    expect(await align()).to.deep.equal(planned);
    const [a, sale] = [await get('a'), await get('s', 'Sale', 'Order')];
    expect([a.getDouble('price'), a.get('own'), (await get('fine')).version.version]).to.deep.equal([3, 'kept', 0]);
    expect(sale.getParameterBag('extra').toInit()).to.deep.equal(template.getParameterBag('extra').toInit());
    expect((await align()).elements).to.equal(0);
  });

  it('convert a value only if nothing is lost', async () => {
    const cases: [from: string, value: unknown, to: string, result: string | undefined][] = [
      ['Integer', 3, 'Long', '3'],
      ['Long', 2n ** 31n, 'Integer', undefined],
      ['Long', 2n ** 53n + 1n, 'Float', undefined],
      ['Float', 3, 'Integer', '3'],
      ['Float', 3.5, 'Long', undefined],
      ['Float', 1e30, 'Long', undefined],
      ['Float', NaN, 'Integer', undefined],
      ['Long', 5n, 'Date', undefined],
      ['Boolean', true, 'Integer', undefined],
      ['Date', new Date(5), 'Long', undefined],
      ['Integer', 7, 'String', '7'],
      ['String', ' a\nb ', 'Text', ' a\nb '],
      ['String', '12', 'Integer', '12'],
      ['String', '010', 'Integer', undefined],
      ['String', '12.50', 'Float', '12.5'],
      ['String', '1,5', 'Float', undefined],
      ['String', '0.12345678901234567891', 'Float', undefined],
      ['String', 'TRUE', 'Boolean', 'true'],
      ['String', 'PT90M', 'Duration', 'PT1H30M'],
      ['String', '2024-01-01T00:00:00.0001Z', 'Date', undefined],
      ['String', '', 'Integer', '0'],
      ['String', '', 'StringList', ''],
      ['String', 'a, b', 'StringList', 'a, b;'],
      ['StringList', ['a'], 'String', 'a'],
      ['StringList', ['a', 'b'], 'String', undefined],
      ['IntegerList', [1, 2], 'FloatList', '1.0, 2.0'],
      ['FloatList', [1, 2.5], 'IntegerList', undefined],
    ];
    const { align } = await start(
      resource('Template', 'Book', ...cases.map(([, , to], n): any => [`p${n}`, to])),
      resource('Book', 'a', ...cases.map(([from, value], n): any => [`p${n}`, from, value])),
    );
    const { repairs } = await align({ dryRun: true });
    expect(repairs.map(({ newValue }, n) => [...cases[n].slice(0, 3), newValue])).to.deep.equal(cases);
  });

  it('change nothing while a value would be lost, unless it may be set aside', async () => {
    const { align, get } = await start(
      resource('Template', 'Book', ['price', 'Float', 9]),
      resource('Book', 'easy'),
      resource('Book', 'hard', ['price', 'String', 'on request'], ['priceAsString', 'String', 'taken']),
    );
    expect((await failure(align())).message).to.match(/Book\/hard holds .* "on request" cannot be converted/);
    expect((await get('easy')).hasParameter('price')).to.equal(false);
    expect((await align({ setAside: true })).repairs.at(-1)).to.include({
      outcome: 'setAside',
      keptAs: 'priceAsString2',
    });
    const hard = await get('hard');
    expect(['price', 'priceAsString', 'priceAsString2'].map((id) => hard.get(id))).to.deep.equal([
      9,
      'taken',
      'on request',
    ]);
  });
});

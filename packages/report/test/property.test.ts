import { Report } from '@strolch/report';
import { expect } from 'chai';
import fc from 'fast-check';
import { evaluate, type Data, type Question, type Read, type Thing } from './naive.js';
import { bag, define, openWorld, resource, to, type Definition } from './support.js';

const IDS = ['a', 'b', 'c', 'd', 'e', 'f'];
const anyId = fc.constantFrom(...IDS, '');
const someIds = fc.uniqueArray(fc.constantFrom(...IDS), { maxLength: 4 });
const anyNumber = fc.integer({ min: -2, max: 3 });
const anyWord = fc.constantFrom('', 'a', 'A', 'ab', 'B', 'b', '10', '9');
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });

const things = (links: Record<string, fc.Arbitrary<any>>): fc.Arbitrary<Thing[]> =>
  fc
    .array(
      fc.record({
        name: fc.constantFrom('x', 'X', 'y', 'Z'),
        n: maybe(anyNumber),
        word: maybe(anyWord),
        links: fc.record(links),
      }),
      { minLength: 3, maxLength: IDS.length },
    )
    // Each one's parent is the one before, so there is no cycle.
    .map((all) =>
      all.map((thing, at) => ({ ...thing, id: IDS[at], links: { ...thing.links, parent: IDS[at - 1] ?? '' } })),
    );

const anyData: fc.Arbitrary<Data> = fc.record({
  Book: things({
    Author: anyId,
    Tag: someIds,
    Part: fc.dictionary(fc.constantFrom(...IDS), anyNumber, { maxKeys: 3 }),
  }),
  Author: things({ Land: anyId }),
  Land: things({}),
  Tag: things({}),
  Part: things({}),
  Note: things({ Book: anyId }),
});

const JOINS: [string, string][] = [
  ['Book', 'Author'],
  ['Book', 'Tag'],
  ['Book', 'Part'],
  ['Author', 'Land'],
];

const anyQuestion: fc.Arbitrary<Question> = fc
  .record({ joins: fc.subarray(JOINS), notes: fc.boolean(), grouped: fc.boolean() })
  .chain(({ joins: chosen, notes, grouped }) => {
    const joins = chosen.filter(([holder]) => holder === 'Book' || chosen.includes(JOINS[0]));
    const types = ['Book', ...joins.map(([, target]) => target), ...(notes ? ['Note'] : [])];
    const reads = (...whats: Read[1][]) => types.flatMap((type) => whats.map((what): Read => [type, what]));
    const numeric = fc.constantFrom<Read>(
      ...reads('n'),
      ...(types.includes('Part') ? [['Part', 'value'] as Read] : []),
    );
    const textual = fc.constantFrom(...reads('id', 'name', 'word', 'inherited'));
    const read = fc.oneof(numeric, textual);
    const test = {
      key: fc.constantFrom('Equals', 'GreaterThan', 'LessThan', 'Contains', 'IsIn'),
      negated: fc.boolean(),
    };
    const filter = fc.oneof(
      fc.record({ ...test, read: numeric, operand: anyNumber }),
      fc.record({ ...test, read: textual, operand: anyWord }),
    );
    const aggregate = fc.record({ read: numeric, aggregate: fc.constantFrom('count', 'sum', 'min', 'max') });
    const columns = fc.tuple(
      fc.array(fc.record({ read }), { minLength: grouped ? 0 : 1, maxLength: 3 }),
      fc.array(aggregate, grouped ? { minLength: 1, maxLength: 3 } : { maxLength: 0 }),
    );
    return fc.record({
      joins: fc.constant(joins),
      notes: fc.constant(notes),
      filters: fc.array(filter, { maxLength: 2 }),
      missingPasses: fc.boolean(),
      ids: fc.dictionary(
        fc.constantFrom(...types),
        someIds.filter((ids) => ids.length > 1),
        { maxKeys: 1 },
      ),
      columns: columns.map((parts) => parts.flat()),
      ordering: fc.array(read, { maxLength: 2 }),
      descending: fc.boolean(),
    }) as fc.Arbitrary<Question>;
  });

function toElement(type: string, { id, name, n, word, links: { Part, parent, ...links } }: Thing) {
  const relations = Object.entries(links).map(([target, ids]) => [target, to(target, ids as string)]);
  const element = resource(
    type,
    id,
    { name, n, word },
    { ...Object.fromEntries(relations), parent: to(type, parent as string) },
  );
  if (Part) element.addParameterBag(bag('parts', Part as object));
  return element;
}

function toDefinition(question: Question): Definition {
  const EXPRESSIONS = { id: '$id', name: '$name', value: '$value', inherited: '$search:parent:Bags/parameters/word' };
  const written = ([type, what]: Read, aggregate?: string) =>
    `${type} ${aggregate ? `$${aggregate}:` : ''}${EXPRESSIONS[what] ?? `Bags/parameters/${what}`}`;
  const joins = question.joins.map(([holder, target]) => [
    target,
    `${target} ${holder}${target === 'Part' ? ':Bags/parts' : ''}`,
  ]);
  return {
    base: 'Book',
    // The last join first: it builds on another.
    joins: Object.fromEntries([...joins.filter(([target]) => target === 'Land'), ...joins]),
    additional: question.notes ? { type: 'Note', joinParam: 'Bags/relations/Book', joinWith: 'Book $id' } : undefined,
    filters: question.filters.map(({ key, negated, operand, read }) => [
      key,
      `${negated ? '!' : ''}${operand}`,
      written(read),
    ]),
    columns: Object.fromEntries(
      question.columns.map(({ read, aggregate }, at) => [`c${at}`, written(read, aggregate)]),
    ),
    ordering: question.ordering.map((read) => written(read)),
    settings: { descending: question.descending, filterMissingValuesAsTrue: question.missingPasses },
  };
}

describe('any report', () => {
  for (const [seed, dataStoreMode] of ['EMPTY', 'CACHED', 'TRANSACTIONAL'].entries()) {
    const indexed = dataStoreMode === 'CACHED' && { indexes: 'Resource/Book/n, Resource/Book/word' };
    it(`gives the rows of a naive evaluator in ${dataStoreMode}${indexed ? ', with indexes' : ''}`, async () => {
      let rowsCompared = 0;
      const agrees = async (data: Data, questions: Question[]) => {
        const elements = Object.entries(data).flatMap(([type, all]) =>
          all.map((thing) => toElement(type, thing)).reverse(),
        );
        const reports = questions.map((question, at) => define({ ...toDefinition(question), id: `r${at}` }));
        await using world = await openWorld([...elements, ...reports], { dataStoreMode, ...indexed });
        await world.runtime.read(world.admin, async (tx) => {
          for (const [at, question] of questions.entries()) {
            const report = new Report(tx, `r${at}`);
            for (const [type, ids] of Object.entries(question.ids)) report.filter(type, ids);
            const rows = (await report.doReport().toList()).map(({ texts }) => texts);
            const expected = evaluate(data, question);
            const ordered = question.ordering.length > 0 && !question.columns.some(({ aggregate }) => aggregate);
            expect(ordered ? rows : rows.toSorted()).to.deep.equal(ordered ? expected : expected.toSorted());
            const page = await report.doReportWithPage(1, 3);
            expect([page.size, page.data.map(({ texts }) => texts)]).to.deep.equal([rows.length, rows.slice(1, 4)]);
            rowsCompared += rows.length;
          }
        });
      };
      const questions = fc.array(anyQuestion, { minLength: 1, maxLength: 60, size: 'max' });
      await fc.assert(fc.asyncProperty(anyData, questions, agrees), { seed, numRuns: 10 });
      expect(rowsCompared).to.be.above(400);
    });
  }
});

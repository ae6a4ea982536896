import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { order, resource, to, useWorld, type Definition } from './support.js';

const DAY = '2024-01-01T00:00Z';
const purchase = (id: string, billTo: string, shipTo: string, books: object | undefined, gifts: string[] = []) =>
  order('Purchase', id, DAY, {
    relations: { billTo: to('Person', billTo), shipTo: to('Person', shipTo), gifts: to('Book', gifts) },
    ...(books && { books }),
  });

describe('joins', () => {
  const world = useWorld(() => [
    resource('Land', 'ch'),
    resource('Land', 'uk'),
    resource('Person', 'ann', {}, { land: to('Land', 'ch'), visited: to('Land', ['uk']), boss: to('Person', 'bob') }),
    resource('Person', 'bob', {}, { land: to('Land', 'gone'), boss: to('Person', '') }),
    resource('Book', 'emma', { shelf: 'a' }, { author: to('Person', 'ann'), land: to('Land', 'uk') }),
    resource('Book', 'kim', { shelf: 'a' }, { author: to('Person', ''), land: to('Land', 'uk') }),
    resource('Book', 'odd', { shelf: '' }, { author: to('Person', 'bob'), land: to('Land', 'uk') }),
    purchase('p1', 'ann', 'bob', { emma: 2, kim: 1 }, ['kim', 'emma']),
    purchase('p2', 'bob', 'bob', { gone: 4 }),
    purchase('p3', '', 'ann', undefined, ['gone', 'kim']),
  ]);
  const rows = (definition: Definition, ...lookups: string[]) =>
    world.rows({ ...definition, columns: { ...lookups } as any, ordering: [lookups[0]] });

  it('follows a chain in any order, and keeps a row whose reference is empty or dangling', async () => {
    const joins = { Land: 'Land Person', Person: 'Person Book' };
    expect(await rows({ base: 'Book', joins }, 'Book $id', 'Person $id', 'Land $id')).to.deep.equal([
      'emma|ann|ch',
      'kim||',
      'odd|bob|',
    ]);
  });

  it('gives a row for each target of a list', async () => {
    const joins = { Book: 'Book Purchase', Person: 'Person Book' };
    expect(await rows({ base: 'Order/Purchase', joins }, 'Purchase $id', 'Book $id', 'Person $id')).to.deep.equal([
      'p1|kim|',
      'p1|emma|ann',
      'p2||',
      'p3||',
      'p3|kim|',
    ]);
  });

  it('gives a row for each parameter of a bag that is keyed by id', async () => {
    const definition = { base: 'Order/Purchase', joins: { Book: 'Book Purchase:Bags/books' } };
    expect(await rows(definition, 'Purchase $id', 'Book $id', 'Book $key', 'Book $value')).to.deep.equal([
      'p1|emma|emma|2',
      'p1|kim|kim|1',
      'p2||gone|4',
      'p3|||',
    ]);
  });

  it('needs the relation named when two point at one type', async () => {
    const error = await failure(world.rows({ base: 'Order/Purchase', joins: { Person: 'Person Purchase' } }));
    expect(error.message).to.include('billTo, shipTo. Name one, with a Value such as Purchase:Bags/relations/billTo.');
    const joins = { Person: 'Person Purchase:Bags/relations/shipTo' };
    expect(await rows({ base: 'Order/Purchase', joins }, 'Purchase $id', 'Person $id')).to.deep.equal([
      'p1|bob',
      'p2|bob',
      'p3|ann',
    ]);
  });

  it('calls two joins to one type by their ids, in lookups, filters and facets', async () => {
    const joins = {
      Land: 'Land Payer',
      Payer: 'Person Purchase:Bags/relations/billTo',
      Receiver: 'Person Purchase:Bags/relations/shipTo',
    };
    const definition = { base: 'Order/Purchase', joins, columns: { a: 'Payer $id', b: 'Receiver $id', c: 'Land $id' } };
    await world.run(definition, async (report) => {
      report.filter('Receiver', 'bob').filter('Payer', 'ann');
      expect(await report.doReportAsJson().toList()).to.deep.equal([{ a: 'ann', b: 'bob', c: 'ch' }]);
      expect([...(await report.generateFilterCriteria()).keys()]).to.deep.equal([
        'Purchase',
        'Land',
        'Payer',
        'Receiver',
      ]);
      const [elements] = await report.buildStream().toList();
      expect(elements.get('Receiver')!.id).to.equal('bob');
    });
    const error = await failure(world.rows({ ...definition, columns: { a: 'Person $id' } }));
    expect(error.message).to.include('"Person" is joined more than once. Name one of Payer, Receiver.');
  });

  it('joins a type to itself', async () => {
    const definition = { base: 'Person', joins: { Boss: 'Person Person' } };
    expect(await rows(definition, 'Person $id', 'Boss $id')).to.deep.equal(['ann|bob', 'bob|']);
  });

  it('joins against the direction of a reference, single or in a list', async () => {
    const written = { type: 'Book', joinParam: 'Bags/relations/author', joinWith: 'Person $id' };
    expect(await rows({ base: 'Person', additional: written }, 'Person $id', 'Book $id')).to.deep.equal([
      'ann|emma',
      'bob|odd',
    ]);
    const given = { type: 'Order/Purchase', joinParam: 'Bags/relations/gifts', joinWith: 'Book $id' };
    expect(await rows({ base: 'Book', additional: given }, 'Book $id', 'Purchase $id')).to.deep.equal([
      'emma|p1',
      'kim|p1',
      'kim|p3',
      'odd|',
    ]);
  });

  it('lets an additional join replace an element, as Java does, and filters on the replacement', async () => {
    const additional = {
      type: 'Book',
      joinParam: 'Bags/relations/author',
      joinWith: 'Person Bags/relations/boss',
      joins: { Land: 'Land Book' },
    };
    const definition = { base: 'Person', joins: { Land: 'Land Person' }, additional };
    expect(await rows(definition, 'Person $id', 'Book $id', 'Land $id')).to.deep.equal(['ann|odd|uk', 'bob||']);
    expect(await rows({ ...definition, filters: [['Equals', 'uk', 'Land $id']] }, 'Person $id')).to.deep.equal(['ann']);
  });

  it('matches no additional element by an empty key', async () => {
    const additional = { type: 'Person', joinParam: 'Bags/relations/boss', joinWith: 'Book Bags/relations/author' };
    expect(await rows({ base: 'Book', additional }, 'Book $id', 'Person $id')).to.deep.equal([
      'emma|',
      'kim|',
      'odd|ann',
    ]);
  });
});

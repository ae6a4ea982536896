import { expect } from 'chai';
import { define, resource, to, useWorld, type Definition } from './support.js';

describe('filter criteria', () => {
  const world = useWorld(() => [
    ...Array.from({ length: 1500 }, (_, n) =>
      resource(
        'Book',
        `b${1000 + n}`,
        {},
        { author: to('Author', `a${n % 2}`), prize: to('Prize', n === 1499 ? 'p' : '') },
      ),
    ),
    resource('Author', 'a0', { name: 'Jane Austen', born: 1775 }),
    resource('Author', 'a1', { name: 'Émile Zola', born: 1840 }),
    resource('Author', 'a2', { name: 'Anne Brontë', born: 1820 }),
    resource('Prize', 'p'),
  ]);
  const books = (more: Partial<Definition> = {}) =>
    define({ base: 'Book', joins: { Author: 'Author Book', Prize: 'Prize Book' }, ...more });
  const criteria = (definition, limit: number, narrow = (report) => report): Promise<[string, string[]][]> =>
    world.run(definition, async (report) =>
      Array.from(await narrow(report).generateFilterCriteria(limit), ([type, values]) => [
        type,
        values.map(({ id }) => id),
      ]),
    );
  const sizes = async (definition, limit: number) =>
    (await criteria(definition, limit)).map(([type, ids]) => `${type} ${ids.length}`).join();

  it('go by Index, leave out hidden types, and find a type that is rarely joined', async () => {
    const definition = books();
    definition.getParameter('objectType', true).describe({ hidden: true });
    definition.getParameter('joins', 'Author', true).describe({ index: 1 });
    expect(await criteria(definition, 1)).to.deep.equal([
      ['Prize', ['p']],
      ['Author', ['a0']],
    ]);
  });

  it('keep to their limits', async () => {
    for (const limit of [0, -1, 100, 500]) expect(await sizes(books(), limit)).to.equal('Book 100,Author 2,Prize 1');
    expect(await sizes(books({ settings: { maxFacetValues: 120 } }), 5)).to.equal('Book 120,Author 2,Prize 1');
    expect(await sizes(books({ settings: { maxRowsForFacetGeneration: 3 } }), 5)).to.equal('Book 3,Author 2');
  });

  it('come from the filtered rows', async () => {
    const found = await criteria(books(), 5, (report) => report.filter('Prize', 'p'));
    expect(found).to.deep.equal([
      ['Book', ['b2499']],
      ['Author', ['a1']],
      ['Prize', ['p']],
    ]);
  });

  it('come straight from the store for a direct type, with its own filters and order', async () => {
    const definition = books({
      settings: { directCriteria: ['Author'] },
      filters: [
        ['GreaterThan', '1800', 'Author born'],
        ['Equals', 'none', 'Book $id'],
      ],
      ordering: ['Book $id', 'Author $name'],
    });
    definition.getParameter('joins', 'Author', true).describe({ hidden: true });
    expect(await criteria(definition, 5)).to.deep.equal([['Author', ['a2', 'a1']]]);
    expect(await criteria(definition, 5, (report) => report.filter('Author', 'a1'))).to.deep.equal([
      ['Author', ['a1']],
    ]);
    const found = await world.run(definition, (report) => report.generateFilterCriteria('Author', 5, 'BRONTË'));
    expect(found).to.deep.equal([{ id: 'a2', name: 'Anne Brontë' }]);
  });

  it('are searched by all the words of a query', () =>
    world.run(books(), async (report) => {
      const search = async (query: string) =>
        (await report.generateFilterCriteria('Author', 5, query)).map(({ id }) => id);
      expect([await search(' zola émile'), await search('jane zola'), await search('')]).to.deep.equal([
        ['a1'],
        [],
        ['a0', 'a1'],
      ]);
    }));
});

import { expect } from 'chai';
import { openWorld, resource, type World } from './support.js';

const NAMES = ['Abt', 'Ärni', 'Émile', 'Eva', 'Łódź', 'Muller', 'Mu\u0308ller', 'Øre', 'Straße', 'Zürcher'];

for (const dataStoreMode of ['EMPTY', 'TRANSACTIONAL'])
  describe(`text in the reports of a realm that is ${dataStoreMode}`, () => {
    let world: World;
    before(async () => {
      const people = NAMES.map((name, at) => resource('Person', `p${9 - at}`, { name }));
      world = await openWorld(people, { dataStoreMode });
    });
    after(() => world.runtime.destroy());
    const people = { base: 'Person', columns: { name: 'Person $name' } };
    const byName = { ...people, ordering: ['Person $name'] };

    it('orders rows, groups and extremes as a phone book does', async () => {
      expect(await world.rows(byName)).to.deep.equal(NAMES);
      expect(await world.rows({ ...byName, settings: { descending: true } })).to.deep.equal(NAMES.toReversed());
      const groups = await world.rows({ ...people, columns: { ...people.columns, count: 'Person $count' } });
      expect(groups).to.deep.equal(NAMES.map((name) => `${name}|1`));
      const columns = { first: 'Person $min:$name', last: 'Person $max:$name' };
      const filters: any = [['Equals', '!Abt', 'Person $name']];
      expect(await world.rows({ base: 'Person', columns, filters })).to.deep.equal(['Ärni|Zürcher']);
    });

    it('ignores the case and the normal form in ContainsIgnoreCase, but no accent', async () => {
      const holding = (part: string) =>
        world.rows({ ...byName, filters: [['ContainsIgnoreCase', part, 'Person $name']] });
      expect(await holding('STRASSE')).to.deep.equal(['Straße']);
      expect(await holding('MÜLLER')).to.deep.equal(['Mu\u0308ller']);
      expect(await holding('zu\u0308r')).to.deep.equal(['Zürcher']);
      expect(await holding('mu')).to.deep.equal(['Muller']);
    });

    it("ignores accents too in a facet's query", async () => {
      const facet = async (query: string) =>
        (await world.run(byName, (report) => report.generateFilterCriteria('Person', 10, query))).map(
          ({ name }) => name,
        );
      expect(await facet('lodz')).to.deep.equal(['Łódź']);
      expect(await facet('ORE')).to.deep.equal(['Øre']);
      expect(await facet('mül LER')).to.have.members(['Muller', 'Mu\u0308ller']);
    });
  });

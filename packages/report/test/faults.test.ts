import { checkReport, Report, ReportError, toCsv } from '@strolch/report';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { bag, define, lookup, order, resource, to, useWorld, type Definition } from './support.js';

const SEARCH = 'Shelf $search:parent:Bags/parameters/room';
const books = (more: Partial<Definition> = {}) => define({ base: 'Book', ...more });
const filtered = (...filter: string[]) => books({ filters: [filter as any] });
const edited = (report, edit) => (edit(report), report);

const BROKEN: Record<string, [() => any, string, RegExp]> = {
  'an unknown filter': [() => filtered('Equal', '1', 'Book n'), 'filter0/policy', /Did you mean "Equals"/],
  'an unknown filter in ValueRef': [
    () => filtered('ValueRef', 'Same', 'Book n', 'Book n'),
    'filter0/policy',
    /key:Same" is unknown/,
  ],
  'ValueRef in ValueRef': [
    () => filtered('ValueRef', 'ValueRef', 'Book n', 'Book n'),
    'filter0/policy',
    /another filter/,
  ],
  'ValueRef with one field': [() => filtered('ValueRef', 'Equals', 'Book n'), 'filter0/policy', /needs fieldRef1/],
  'Equals with two fields': [() => filtered('Equals', '', 'Book n', 'Book n'), 'filter0/policy', /use key:ValueRef/],
  'a filter without a field': [() => filtered('Equals', ''), 'filter0/fieldRef', /needs fieldRef/],
  'an unknown report policy': [() => books({ policy: 'java:my.Report' }), '/', /"java:my.Report" is unknown/],
  'a column on a type that is not joined': [
    () => books({ columns: { a: 'Shelf $id' } }),
    'columns/a',
    /"Shelf" is not joined/,
  ],
  'a filter on a type that is not joined': [
    () => filtered('Equals', '1', 'Bok n'),
    'filter0/fieldRef',
    /Did you mean "Book"/,
  ],
  'an unknown holder': [() => books({ joins: { Shelf: 'Shelf Room' } }), 'joins/Shelf', /"Room" is not joined/],
  'a circular join': [
    () => books({ joins: { Shelf: 'Shelf Sale', Sale: 'Order/Sale Shelf' } }),
    'joins/Shelf',
    /Shelf needs Sale needs Shelf/,
  ],
  'a join that holds itself': [() => books({ joins: { Shelf: 'Shelf Shelf' } }), 'joins/Shelf', /circular/],
  'a join without a Uom': [() => books({ joins: { Shelf: 'None Book' } }), 'joins/Shelf', /as Uom/],
  'a join without a relation': [
    () => books({ joins: { Sale: 'Order/Sale Book' } }),
    'joins/Sale',
    /has no relation to the Order type Sale/,
  ],
  'a join over what is no reference': [
    () => books({ joins: { Shelf: 'Shelf Book:Bags/parameters/n' } }),
    'joins/Shelf',
    /is no reference/,
  ],
  'an additional element without the key': [
    () => books({ additional: { type: 'Order/Sale', joinParam: 'Bags/relations/book', joinWith: 'Book $id' } }),
    'additionalType/joinParam',
    /Order\/Sale\/s has no String "book"/,
  ],
  '$date on a Resource': [() => books({ ordering: ['Book $date'] }), 'ordering/0', /only Orders and Activities/],
  '$state on a Resource': [() => books({ columns: { a: 'Book $state' } }), 'columns/a', /only Orders and Activities/],
  '$value without a bag': [() => books({ columns: { a: 'Book $value' } }), 'columns/a', /not joined over a bag/],
  'a misspelt lookup': [() => books({ columns: { a: 'Book $nmae' } }), 'columns/a', /Did you mean "\$name"/],
  'a short path': [() => books({ columns: { a: 'Book parameters/n' } }), 'columns/a', /Write Bags\/<bag>/],
  'a sum of nothing': [() => books({ columns: { a: 'Book $sum' } }), 'columns/a', /needs a value/],
  'an operand that is no number': [
    () => filtered('Equals', 'many', 'Book n'),
    'filter0/policy',
    /"many" is not an Integer/,
  ],
  'a fraction for an Integer': [
    () => filtered('GreaterThan', '99999.5', 'Book n'),
    'filter0/policy',
    /is not an Integer/,
  ],
  'an operand that no row reaches': [
    () =>
      books({
        filters: [
          ['Equals', 'none', 'Book $id'],
          ['IsIn', '1, x', 'Book n'],
        ],
      }),
    'filter1/policy',
    /"x" is not an Integer/,
  ],
  'an operand for a type that has only its template': [
    () => define({ base: 'Map', filters: [['Equals', 'yes', 'Map folded']] }),
    'filter0/policy',
    /not a Boolean/,
  ],
  ...Object.fromEntries(
    ['now', 'now(PT1H)', 'now(-3M)', '1.2.2024'].map((operand) => [
      `the date ${operand}`,
      [
        () => define({ base: 'Order/Sale', filters: [['LessThan', operand, 'Sale $date']] }),
        'filter0/policy',
        /is not a date/,
      ],
    ]),
  ),
  'a $search cycle in the last row': [
    () => books({ joins: { Shelf: 'Shelf Book' }, columns: { a: SEARCH } }),
    'columns/a',
    /"parent" leads from Resource\/Shelf\/s[123] in a cycle/,
  ],
  'a date selector that is no date': [
    () => books({ settings: { dateRangeSel: lookup('Book $id') } }),
    'parameters/dateRangeSel',
    /not a date/,
  ],
  'a setting of the wrong type': [
    () => books({ settings: { descending: 'true' } }),
    'parameters/descending',
    /Boolean, not String/,
  ],
  'no base type': [
    () => edited(books(), (report) => report.removeParameter('objectType')),
    'parameters/objectType',
    /required/,
  ],
  'no columns': [() => books({ columns: {} }), 'columns/', /needs this bag/],
};

const placeOf = ({ bagId = '', parameterId = '' }) => `${bagId}/${parameterId}`;

for (const dataStoreMode of ['EMPTY', 'TRANSACTIONAL']) {
  describe(`a broken report, in ${dataStoreMode}`, () => {
    const world = useWorld(
      () => [
        ...Array.from({ length: 1100 }, (_, n) =>
          resource('Book', `b${1000 + n}`, { n }, { shelf: to('Shelf', n === 1099 ? 's0' : '') }),
        ),
        ...[1, 2, 3, 1].map((parent, n) => resource('Shelf', `s${n}`, {}, { parent: to('Shelf', `s${parent}`) })),
        resource('Template', 'Map', { folded: false }),
        order('Sale', 's', '2024-01-01T00:00Z'),
      ],
      { dataStoreMode },
    );
    const check = (report) => world.run(report, (_, tx) => checkReport(tx, 'r'));

    for (const [title, [build, place, reason]] of Object.entries(BROKEN)) {
      it(`with ${title} fails before its first row, and a check finds it`, async () => {
        const error = await world.run(build(), (report) => failure(toCsv(report).next()));
        expect(error).to.be.instanceOf(ReportError);
        expect(placeOf(error.fault)).to.equal(place);
        expect(error.message).to.match(reason);
        for (const name of ['r', ...place.split('/').filter(Boolean)]) expect(error.message).to.include(`"${name}"`);
        const errors = (await check(build())).filter(({ severity }) => severity === 'error');
        expect(errors.map(placeOf)).to.deep.equal([place]);
      });
    }

    it('runs if the rows with a cycle are filtered out', async () => {
      const definition = books({
        joins: { Shelf: 'Shelf Book' },
        columns: { a: SEARCH },
        filters: [['LessThan', '2', 'Book n']],
      });
      expect(await world.rows(definition)).to.deep.equal(['', '']);
    });

    it('has all its faults found at once', async () => {
      const faults = await check(
        books({
          joins: { Shelf: 'Shelf Book' },
          columns: { a: 'Book $date', b: SEARCH, c: 'Sale $id' },
          filters: [['Nope', '', 'Book $state']],
          settings: { dateRangeSel: lookup('Book n') },
        }),
      );
      const places = [
        'columns/a',
        'columns/b',
        'columns/c',
        'filter0/fieldRef',
        'filter0/policy',
        'parameters/dateRangeSel',
      ];
      expect(faults.map(placeOf)).to.have.members(places);
    });

    it('is warned of slips that have no effect', async () => {
      const report = books({ columns: { a: 'Book m' }, settings: { decending: true } });
      report.addParameterBag(bag('ordring', {}));
      report.addParameterBag(bag('few', { policy: '', fieldRef: '' }));
      const states = define({ base: 'Order/Sale', filters: [['IsIn', 'CLOSED, Executed', 'Sale $state']] });
      const faults = [...(await check(report)), ...(await check(states)), ...(await check(define({ base: 'Books' })))];
      expect(
        faults.map(({ severity, message }) => `${severity} ${message.replace(/(?<=: .*?\.) Write.*/, '')}`),
      ).to.deep.equal([
        'warning Report "r", bag "ordring": It has no effect. Did you mean "ordering"?',
        `warning Report "r", bag "few": It has no effect. A filter's bag needs the Type Filter.`,
        'warning Report "r", bag "parameters", parameter "decending": It has no effect. Did you mean "descending"?',
        'warning Report "r", bag "columns", parameter "a": No Book has a parameter "m" in the bag "parameters". Did you mean "n"?',
        'warning Report "r", bag "filter0", parameter "policy": No state equals "Executed".',
        'warning Report "r", bag "parameters", parameter "objectType": There is no Resource of the type "Books", nor a template. Did you mean "Book"?',
      ]);
    });

    it('is told apart from an unknown id and an impossible page', () =>
      world.run(books(), async (report, tx) => {
        expect((await failure(new Report(tx, 'none').describe())).code).to.equal('NOT_FOUND');
        expect((await failure(report.doReportWithPage(-1, 5))).field).to.equal('offset');
        expect((await failure(report.doReportWithPage(0, 0))).field).to.equal('limit');
      }));
  });
}

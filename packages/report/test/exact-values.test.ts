import { Day, Decimal } from '@strolch/model';
import { toCsv, toXlsx } from '@strolch/report';
import { ManualClock } from '@strolch/testbase';
import { expect } from 'chai';
import { strFromU8, unzipSync } from 'fflate';
import { readSheet } from 'read-excel-file/node';
import { useTimeZone } from '../../../test-support/helpers.js';
import { useShop } from './shop.js';
import { lookup, resource } from './support.js';

const HUGE = '12345678901234567890';
const decimal = (text: string) => ({ type: 'Decimal', value: Decimal.of(text), scale: Decimal.of(text).scale });
const amounts = () => [
  resource('Amount', 'a', { x: decimal(`${HUGE}.02`), n: 2n }),
  resource('Amount', 'b', { x: decimal(`${HUGE}.01`), n: BigInt(2 ** 53) }),
  resource('Amount', 'c', { x: decimal('2.000000000000000000'), n: 2n }),
  resource('Amount', 'd', { x: decimal('2'), n: 3n, day: { type: 'Day', value: Day.of('1899-12-31') } }),
];

const FILTERS: [key: string, operand: string, field: string, ids: string][] = [
  ['Equals', '9.5', 'price', 'tea'],
  ['Equals', '!9.500', 'price', 'jam nut'],
  ['IsIn', '10, -0.1', 'price', 'jam nut'],
  ['GreaterThan', '9.499', 'price', 'jam tea'],
  ['GreaterThan', '!9.5', 'price', 'nut tea'],
  ['LessThan', '10', 'price', 'nut tea'],
  ['Equals', '2024-02-29', 'until', 'jam'],
  ['IsIn', '2023-12-31, now()', 'until', 'nut tea'],
  ['LessThan', '2024-03-01', 'until', 'jam nut'],
  ['GreaterThan', 'now(-P1D)', 'until', 'tea'],
  ['LessThan', 'now(-P2M)', 'until', 'nut'],
  ['LessThan', '!now()', 'until', 'tea'],
  ['Equals', '0', 'stock', 'jam'],
  ['LessThan', '1', 'stock', 'jam'],
  ['Equals', '', 'note', 'jam'],
  ['Contains', '!Raw', 'note', 'jam tea'],
  ['LessThan', '2000-01-01', 'seen', 'jam'],
  ['IsEmpty', '', 'stock', 'bare jam'],
  ['IsEmpty', '!', 'note', 'nut tea'],
  ['IsEmpty', '', 'absent', ''],
  ['IsMissing', '', 'stock', 'bare'],
  ['IsMissing', '!', 'seen', 'jam tea'],
  ['IsMissing', '', 'absent', 'bare jam nut tea'],
];

const REALMS = {
  memory: {},
  SQLite: { dataStoreMode: 'TRANSACTIONAL' },
  PostgreSQL: { dataStoreMode: 'TRANSACTIONAL', postgres: true },
};

for (const [name, realm] of Object.entries(REALMS)) {
  describe(`filters on Decimals, Days and unset values in ${name}`, () => {
    useTimeZone('Pacific/Kiritimati');
    const shop = useShop(realm, { clock: new ManualClock(Date.parse('2024-02-29T10:30Z')) }, amounts);
    const ids = async (base: string, ...filter: string[]) =>
      (await shop.rows({ base, filters: [filter as any] })).sort().join(' ');

    it('compares them as what they are', async () => {
      for (const [key, operand, field, expected] of FILTERS)
        expect(await ids('Article', key, operand, `Article ${field}`), `${field} ${key} ${operand}`).to.equal(expected);
    });

    it('tells Decimals apart that one double stands for', async () => {
      expect(await ids('Amount', 'GreaterThan', `${HUGE}.01`, 'Amount x')).to.equal('a');
      expect(await ids('Amount', 'IsIn', `${HUGE}.010, 2.0`, 'Amount x')).to.equal('b c d');
      expect(await ids('Amount', 'ValueRef', 'Equals', 'Amount n', 'Amount x')).to.equal('c');
      expect(await ids('Amount', 'ValueRef', 'LessThan', 'Amount x', 'Amount n')).to.equal('d');
    });
  });
}

describe('Decimals and unset values', () => {
  const shop = useShop({}, {}, amounts);
  const totals = async (base: string, field: string) => {
    const names = ['sum', 'average', 'min', 'max', 'count', 'countDistinct'];
    const columns = Object.fromEntries(names.map((name) => [name, `${base} $${name}:Bags/parameters/${field}`]));
    return (await shop.rows({ base, columns }))[0];
  };

  it('orders them by size, with unset ones first and empty', async () => {
    const columns = { price: 'Article price', stock: 'Article stock', until: 'Article until' };
    expect(await shop.rows({ base: 'Article', columns, ordering: ['Article price'] })).to.deep.equal([
      '||',
      '-0.10|3|2023-12-31',
      '9.50|4|2024-03-01',
      '10.00|0|2024-02-29',
    ]);
    expect(await shop.rows({ base: 'Amount', ordering: ['Amount x'] })).to.deep.equal(['c', 'd', 'b', 'a']);
  });

  it('orders facets by them', async () => {
    const definition = { base: 'Article', ordering: ['Article price'], settings: { directCriteria: ['Article'] } };
    const found = await shop.run(definition, (report) => report.generateFilterCriteria('Article'));
    expect(found.map(({ id }) => id)).to.deep.equal(['bare', 'nut', 'tea', 'jam']);
  });

  it('aggregates them exactly, without the unset ones', async () => {
    expect(await totals('Article', 'price')).to.equal('19.40|6.47|-0.10|10.00|3|3');
    expect(await totals('Article', 'stock')).to.equal('7|2.33333333|0|4|3|3');
    expect((await totals('Amount', 'x')).split('|')).to.deep.include.members([
      '24691357802469135784.030000000000000000',
      '6172839450617283946.007500000000000000',
      `${HUGE}.02`,
      '3',
    ]);
  });

  it('groups equal Decimals, whatever their scale', async () => {
    const definition = { base: 'Amount', columns: { n: 'Amount $count' }, grouping: ['Amount x'] };
    expect(await shop.rows(definition)).to.deep.equal(['2', '1', '1']);
  });

  it('takes an unset parameter as there, and searches past it', async () => {
    const columns = {
      own: 'Article price',
      found: 'Article $search:parent:Bags/parameters/price',
      parent: 'Parent $id',
    };
    const definition = {
      base: 'Article',
      joins: { Parent: 'Article Article' },
      columns,
      settings: { allowMissingColumns: false },
    };
    expect(await shop.rows(definition, (report) => report.filter('Article', 'bare'))).to.deep.equal(['|10.00|jam']);
    const filters = [['LessThan', '1', 'Article $search:parent:Bags/parameters/weight']] as any;
    expect(await shop.rows({ base: 'Article', filters, ordering: ['Article $id'] })).to.deep.equal(['bare', 'jam']);
  });

  it('finds an operand that does not fit', async () => {
    const [fault] = await shop.faults({ base: 'Article', filters: [['Equals', '9,50', 'Article price']] });
    expect(fault).to.match(/^error filter0\/policy: .*"9,50" is not a Decimal/);
  });

  it('gives xlsx a number with its decimals, or text if it has too many digits', async () => {
    const columns = { x: 'Amount x', day: 'Amount day' };
    const file = await shop.run({ base: 'Amount', columns, ordering: ['Amount $id'] }, (report) => toXlsx(report));
    const cells = (await readSheet(file)).slice(1);
    expect(cells.map(([x]) => x)).to.deep.equal([`${HUGE}.02`, `${HUGE}.01`, 2, 2]);
    expect(cells[3][1]).to.equal('1899-12-31');
    expect(strFromU8(unzipSync(file)['xl/styles.xml'])).to.contain(`formatCode="0.${'0'.repeat(18)}"`);
  });
});

for (const zone of ['Pacific/Kiritimati', 'Pacific/Pago_Pago']) {
  describe(`Days in ${zone}`, () => {
    useTimeZone(zone);
    const shop = useShop();

    it('groups them by year and month', async () => {
      const by = (period) =>
        shop.rows({
          base: 'Article',
          columns: { at: `Article $${period}:Bags/parameters/until`, n: 'Article $count' },
        });
      expect(await by('year')).to.deep.equal(['|1', '2023|1', '2024|2']);
      expect(await by('month')).to.deep.equal(['|1', '2023-12|1', '2024-02|1', '2024-03|1']);
    });

    it('takes the day of a Date from the time zone', async () => {
      const definition = { base: 'Article', columns: { day: 'Article $max:$day:Bags/parameters/seen' } };
      expect(await shop.rows(definition)).to.deep.equal([zone.endsWith('Pago') ? '2023-12-31' : '2024-01-01']);
    });

    it('keeps those in a date range', async () => {
      const definition = { base: 'Article', settings: { dateRangeSel: lookup('Article until') } };
      const within = async (range) => (await shop.rows(definition, (report) => report.dateRange(range))).sort().join();
      expect(await within({ from: '2024-02-29', to: Day.of('2024-02-29') })).to.equal('jam');
      expect(await within({ from: '2024-03-01T00:00:00Z' })).to.equal('tea');
      expect(await within({ to: '2024-02-29T23:00:00Z', wholeDays: true })).to.equal('jam,nut');
      expect(await within({ to: new Date(2024, 1, 29, 12) })).to.equal('jam,nut');
      const open = { fromInclusive: false, toInclusive: false };
      expect(await within({ from: '2023-12-31', to: '2024-03-01', ...open })).to.equal('jam');
    });

    it('writes them to CSV and xlsx', async () => {
      const columns = { until: 'Article until', price: 'Article price', id: 'Article $id' };
      const definition = { base: 'Article', columns, ordering: ['Article until'] };
      const csv = await shop.run(definition, async (report) => (await toCsv(report).next()).value);
      expect(csv).to.contain('\r\n;;bare\r\n2023-12-31;-0.10;nut\r\n');
      const cells = await readSheet(await shop.run(definition, (report) => toXlsx(report)));
      expect(cells.slice(1, 3)).to.deep.equal([
        [null, null, 'bare'],
        [new Date('2023-12-31T00:00Z'), -0.1, 'nut'],
      ]);
    });
  });
}

import { Duration } from '@strolch/model';
import { listReports } from '@strolch/report';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { float, order, resource, useWorld, type Definition } from './support.js';

const path = (id: string) => `Bags/parameters/${id}`;
const sale = (id: string, day: number, books: object, parameters: object) =>
  order('Sale', id, `2024-01-0${day}T00:00Z`, { books, parameters });

describe('grouping', () => {
  const world = useWorld(() => [
    resource('Book', 'e1', { name: 'Emma' }),
    resource('Book', 'e2', { name: 'Emma' }),
    resource('Book', 'k', { name: 'Kim' }),
    sale('s1', 1, { e1: 1, k: 5 }, { till: 'b', fee: float(1e16), big: 2n ** 62n, wait: Duration.parse('P1DT1H') }),
    sale('s2', 2, { e1: 2, e2: 4 }, { till: 'A', fee: float(1), big: 2n ** 62n + 1n, wait: Duration.parse('PT30M') }),
    sale('s3', 3, { k: 3 }, { till: 'b', fee: float(-1e16), big: 2n ** 62n }),
  ]);
  const perBook = (columns: Record<string, string>, more: Partial<Definition> = {}): Definition => ({
    base: 'Order/Sale',
    joins: { Book: 'Book Sale:Bags/books' },
    columns: { title: 'Book $name', ...columns },
    ...more,
  });
  const sold = { sold: 'Book $sum:$value' };
  const total = (expression: string, more = {}) =>
    world.rows({ base: 'Order/Sale', columns: { total: `Sale ${expression}` }, ...more });

  it('groups by the plain columns, in their order', async () => {
    const functions = ['$count', '$sum:$value', '$min:$value', '$max:$value', '$average:$value', '$countDistinct'];
    const columns = Object.fromEntries(functions.map((name) => [name, `Book ${name}`]));
    expect(await world.rows(perBook(columns))).to.deep.equal(['Emma|3|7|1|4|2.33333333|2', 'Kim|2|8|3|5|4.0|1']);
  });

  it('groups by further keys that are not shown', async () => {
    const definition = perBook(sold, { grouping: ['Book $id'], ordering: [sold.sold], settings: { descending: true } });
    expect(await world.rows(definition)).to.deep.equal(['Kim|8', 'Emma|4', 'Emma|3']);
    expect(await world.rows(perBook({}, { grouping: ['Book $name'] }))).to.deep.equal(['Emma', 'Kim']);
  });

  it('filters rows before grouping, and groups after it', async () => {
    const filters: Definition['filters'] = [
      ['GreaterThan', '1', 'Book $value'],
      ['LessThan', '7', sold.sold],
    ];
    expect(await world.rows(perBook(sold, { filters }))).to.deep.equal(['Emma|6']);
  });

  it('counts and pages groups, and says that it is grouped', () =>
    world.run(perBook(sold), async (report, tx) => {
      expect(await report.doReportWithPageAsJson(1, 5)).to.deep.include({
        size: 2,
        data: [{ title: 'Kim', sold: '8' }],
      });
      expect((await report.describe()).grouped).to.equal(true);
      expect((await listReports(tx))[0].grouped).to.equal(true);
    }));

  it('orders groups by the least of a value that differs within them', async () => {
    expect(await world.rows(perBook(sold, { ordering: ['Sale till'], settings: { descending: true } }))).to.deep.equal([
      'Kim|8',
      'Emma|7',
    ]);
  });

  it('adds exactly, and leaves out missing values', async () => {
    expect(await total(`$sum:${path('fee')}`)).to.deep.equal(['1.0']);
    expect(await total(`$sum:${path('big')}`)).to.deep.equal([String(3n * 2n ** 62n + 1n)]);
    expect(await total(`$sum:${path('wait')}`)).to.deep.equal(['P1DT1H30M']);
    expect(await total(`$average:${path('wait')}`)).to.deep.equal(['PT12H45M']);
    expect(await total(`$count:${path('wait')}`)).to.deep.equal(['2']);
    expect(await total(`$min:${path('till')}`)).to.deep.equal(['A']);
    expect(Date.parse((await total('$max:$date'))[0])).to.equal(Date.parse('2024-01-03T00:00Z'));
  });

  it('gives one row of totals even if nothing matches', async () => {
    const none = { filters: [['Equals', 'none', 'Sale $id']] };
    expect([await total('$count', none), await total(`$sum:${path('fee')}`, none)]).to.deep.equal([['0'], ['']]);
    expect(await world.rows(perBook(sold, none as any))).to.deep.equal([]);
  });

  it('refuses to add text', async () => {
    expect((await failure(total(`$sum:${path('till')}`))).message).to.match(/parameter "total": Only numbers/);
  });
});

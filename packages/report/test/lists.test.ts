import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { Sale, useShop } from './shop.js';

const LINES = { base: 'Order/Sale', joins: { Article: 'Article Line', Line: 'Rows Sale:Bags/lines' } };
const BY_LINE = { type: 'Order/Sale', joinParam: 'Bags/lines/article', joinWith: 'Article $id' };

describe('joins over rows', () => {
  const shop = useShop();

  it('gives a row for each line, in their order, and keeps a holder without any', async () => {
    const columns = { sale: 'Sale $id', at: 'Line $position', article: 'Article $id', n: 'Line quantity' };
    expect(await shop.rows({ ...LINES, columns, ordering: ['Sale $id'] })).to.deep.equal([
      's1|1|tea|3',
      's1|2|jam|2',
      's1|3|tea|1',
      's2|1|jam|5',
      's2|2||7',
      's3|||',
    ]);
  });

  it('filters, counts and sums them', async () => {
    const columns = { article: 'Article $id', lines: 'Line $countDistinct', n: 'Line $sum:Bags/parameters/quantity' };
    const filters = [['LessThan', '10', 'Line price']] as any;
    expect(await shop.rows({ ...LINES, columns, filters })).to.deep.equal(['jam|1|5', 'tea|2|4']);
    expect(await shop.rows({ ...LINES, columns }, (report) => report.filter('Article', 'jam'))).to.deep.equal([
      'jam|2|7',
    ]);
  });

  it('follows a named relation of a line, and searches up from it', async () => {
    const joins = { ...LINES.joins, Article: 'Article Line:Bags/relations/article' };
    const columns = { note: 'Article note', stock: 'Line $search:article:Bags/parameters/stock' };
    const rows = await shop.rows({ ...LINES, joins, columns }, (report) => report.filter('Sale', 's1'));
    expect(rows).to.deep.equal(['Green|4', '|0', 'Green|4']);
  });

  it('has facets for what the lines name, and none for the lines', async () => {
    const facets = await shop.run(LINES, (report) => report.generateFilterCriteria());
    expect([...facets.keys()]).to.deep.equal(['Sale', 'Article']);
    expect(facets.get('Article')!.map(({ id }) => id)).to.have.members(['tea', 'jam']);
  });

  it('goes from an article to the sales, or to just the lines, that name it', async () => {
    const definition = { base: 'Article', ordering: ['Article $id'] };
    const columns = { article: 'Article $id', sale: 'Sale $id' };
    const sales = await shop.rows({ ...definition, columns, additional: BY_LINE });
    expect(sales).to.deep.equal(['bare|', 'jam|s1', 'jam|s2', 'nut|', 'tea|s1']);

    const additional = { ...BY_LINE, joins: { Line: 'Rows Sale:Bags/lines' } };
    const more = { ...columns, at: 'Line $position', n: 'Line quantity' };
    const lines = await shop.rows({ ...definition, columns: more, additional });
    expect(lines).to.deep.equal(['bare|||', 'jam|s1|2|2', 'jam|s2|1|5', 'nut|||', 'tea|s1|1|3', 'tea|s1|3|1']);
    expect(await shop.faults({ ...definition, columns: more, additional })).to.deep.equal([]);
  });

  it('takes an unset relation as an empty key', async () => {
    const additional = { type: 'Article', joinParam: 'Bags/relations/parent', joinWith: 'Line Bags/relations/article' };
    const definition = { base: 'Order/Sale', joins: { Line: LINES.joins.Line }, additional };
    const rows = await shop.rows({ ...definition, columns: { child: 'Article $id' } }, (report) =>
      report.filter('Sale', 's2'),
    );
    expect(rows).to.deep.equal(['bare', '']);
  });

  it('refuses to read the blank row for the lines', async () => {
    const definition = { base: 'Order/Sale', columns: { n: 'Sale $sum:Bags/lines/quantity' } };
    expect((await failure(shop.rows(definition))).message).to.match(/"n": "lines" is a list of rows\. Join it/);
  });

  it('names the place of each mistake', async () => {
    const only = async (more) => (await shop.faults({ ...LINES, ...more })).join('\n');
    const line = (Line: string) => ({ joins: { Line } });
    expect(await only({})).to.equal('');
    expect(await only(line('Rows Sale:Bags/line'))).to.match(/^warning joins\/Line: .*Did you mean "lines"/);
    expect(await only(line('Rows Sale'))).to.match(/^error joins\/Line: "Sale" names no list/);
    expect(await only(line('Rows Sale:Bags/parameters'))).to.match(/error joins\/Line: .* is no list of rows/);
    expect(await only(line('Rows Line:Bags/lines'))).to.match(/^error joins\/Line: The joins are circular/);
    expect(await only(line('Article Sale:Bags/lines/article'))).to.match(/^error joins\/Line: "lines" is a list/);
    expect(await only({ columns: { a: 'Line Bags/lines/price' } })).to.match(/^error columns\/a: A row has its/);
    expect(await only({ columns: { a: 'Line prise' } })).to.match(/^warning columns\/a: .*Did you mean "price"/);
    expect(await only({ columns: { a: 'Sale $position' } })).to.match(/^error columns\/a: Sale has no \$position/);
  });

  it('keeps the order of a list that is longer than a batch, across pages', async () => {
    const lines = Array.from({ length: 1100 }, (_, quantity) => ({ quantity }));
    await shop.write((tx) => tx.create(Sale, { id: 'long', lines }));
    const definition = { ...LINES, columns: { n: 'Line quantity' }, ordering: ['Sale $id'] };
    const { data, size } = await shop.run(definition, (report) => report.doReportWithPageAsJson(1022, 4));
    expect([size, data.map(({ n }) => n).join()]).to.deep.equal([1106, '1022,1023,1024,1025']);
  });
});

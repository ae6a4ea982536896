import { checkReport } from '@strolch/report';
import { expect } from 'chai';
import { openShop } from './support.js';

const REPORTS = '/rest/strolch/reports';

describe("the bookshop's reports", () => {
  let shop: Awaited<ReturnType<typeof openShop>>;
  let books: { id: string; title: string; quantity: string }[];
  const rowsOf = async (id: string, body = {}) => (await shop.admin('POST', `${REPORTS}/${id}`, body)).body.data.rows;
  const write = (work) => shop.runtime.runAsAgent((agent) => shop.runtime.transaction(agent, work));

  before(async () => {
    shop = await openShop();
    books = await rowsOf('stockReport', { limit: 1000 });
  });
  after(() => shop.close());

  it('have no fault, and are for the admin alone', async () => {
    for (const id of ['stockReport', 'salesReport']) {
      expect(await write((tx) => checkReport(tx, id))).to.deep.equal([]);
      expect((await shop.jill('POST', `${REPORTS}/${id}`)).status).to.equal(403);
    }
  });

  it('show every book, the scarcest first', async () => {
    const quantities = books.map(({ quantity }) => Number(quantity));
    expect(quantities).to.have.length(await write((tx) => tx.getCount('Resource', 'Book')));
    expect(quantities).to.deep.equal(quantities.toSorted((a, b) => a - b));
  });

  it('add up the copies sold of each book, also of one that has been removed', async () => {
    const [first, second] = books;
    const orders = {
      '2025-01-10': { [first.id]: 1, [second.id]: 4 },
      '2025-02-10': { [first.id]: 2, gone: 1 },
      '2025-03-10': {},
    };
    await write(async (tx) => {
      for (const [day, copies] of Object.entries(orders)) {
        const order = Object.assign(await tx.getOrderTemplate('PurchaseOrder', true), {
          date: new Date(`${day}T12:00`),
        });
        for (const [id, value] of Object.entries(copies)) order.addParameter('books', { id, type: 'Integer', value });
        tx.add(order);
      }
    });
    expect(await rowsOf('salesReport')).to.deep.equal([
      { title: second.title, id: second.id, copies: '4', orders: '1' },
      { title: first.title, id: first.id, copies: '3', orders: '2' },
      { title: '', id: 'gone', copies: '1', orders: '1' },
    ]);
    const narrowed = { dateRange: { to: '2025-01-10' }, filter: [{ facetType: 'Book', facetFilters: [first.id] }] };
    expect(await rowsOf('salesReport', narrowed)).to.deep.equal([
      { title: first.title, id: first.id, copies: '1', orders: '1' },
    ]);
  });
});

import { ValidationError } from '@strolch/errors';
import { parseModelXml } from '@strolch/model';
import { exposeService, exposeTemplate } from '@strolch/rest';
import { defineService, Type } from '@strolch/service';
import { expect } from 'chai';
import { clientOf } from '../../../test-support/http.js';
import { sweep } from '../../../test-support/openapi.js';
import { startServer } from './support.js';

const MODEL = `<StrolchModel>
  <Resource Id="Book" Name="New" Type="Template">
    <ParameterBag Id="parameters" Name="P" Type="Parameters">
      <Parameter Id="quantity" Name="Quantity" Type="Integer" Value="0"/>
      <Parameter Id="cost" Name="Cost" Type="Integer" Value="7" Hidden="true"/>
    </ParameterBag>
    <ParameterBag Id="relations" Name="R" Type="Relations">
      <Parameter Id="author" Name="Author" Type="String" Interpretation="Resource-Ref" Uom="Author" Value=""/>
    </ParameterBag>
  </Resource>
  <Resource Id="ann" Name="Ann" Type="Author"/>
  <Order Id="Sale" Name="Sale" Type="Template" Date="2001-01-01"/>
</StrolchModel>`;

const restock = defineService({
  name: 'shop.Restock',
  argument: Type.Object({ id: Type.String(), copies: Type.Integer({ minimum: 1 }) }),
  run: ({ id, copies }, context) =>
    context.transaction(async (tx) => {
      const book = await tx.getResourceBy('Book', id, true);
      tx.update(book.setInteger('quantity', book.getInteger('quantity') + copies));
      return book;
    }),
});

async function start() {
  const check = (book) => {
    if (book.getInteger('quantity') < 0) throw new ValidationError('It cannot be negative.', { field: 'quantity' });
  };
  const server = await startServer({
    users: { reader: { GetResource: ['Book'], GetOrder: ['Other'] } },
    routes(app) {
      exposeTemplate(app, '/rest/books', 'Book', { input: { optional: ['author'] }, check });
      exposeTemplate(app, '/rest/sales', 'Sale', { objectType: 'Order' });
      exposeService(app, '/rest/restock', restock);
    },
  });
  await server.add(...parseModelXml(MODEL));
  const as = async (name) => clientOf(`${server.url}/rest`, (await server.as(name)).token);
  const admin = await as('admin');
  await admin('POST', '/books', { id: 'a/ü 1%', name: '<img src=x onerror=alert(1)>', quantity: 9 });
  await admin('POST', '/books', { id: 'b', name: 'Tides', quantity: 2, author: 'ann' });
  return { ...server, as, admin };
}

const outcomes = (...answers) => answers.map(({ status, body }) => `${status} ${body.field ?? ''}`.trim());

describe('a template or a service that is exposed', () => {
  it('dates a new order now, and not as its template, unless the client says when', async () => {
    await using server = await start();
    const dateOf = async (body) => Date.parse((await server.admin('POST', '/sales', body)).body.data.date);
    const before = Date.now();
    expect(await dateOf({})).to.be.within(before, Date.now());
    expect(await dateOf({ date: '2020-02-03T04:05:06Z' })).to.equal(Date.UTC(2020, 1, 3, 4, 5, 6));
  });

  it('is searched, added, replaced, patched and removed', async () => {
    await using server = await start();
    const { admin } = server;
    const found = async (query) => (await admin('GET', `/books?${query}`)).body.data.map(({ quantity }) => quantity);
    expect([
      await found(''),
      await found('query=tid'),
      await found('orderBy=parameters:quantity&limit=1'),
    ]).to.deep.equal([[9, 2], [2], [2]]);
    const path = `/books/${encodeURIComponent('a/ü 1%')}`;
    const { body, headers } = await admin('GET', path);
    const { data } = body;
    expect(headers.get('cache-control')).to.include('no-store');
    await admin('PUT', path, { ...data, quantity: 8 });
    const patched = await admin('PATCH', path, { author: 'ann' }, { 'content-type': 'application/merge-patch+json' });
    expect(patched.body.data).to.include({ name: data.name, quantity: 8, author: 'ann' }).and.not.have.property('cost');
    await admin('DELETE', path, undefined, { 'if-match': patched.headers.get('etag')! });
    await Promise.all([1, 2, 3].map((copies) => admin('POST', '/restock', { id: 'b', copies })));
    expect(await found('')).to.deep.equal([8]);
    const sale = await admin('POST', '/sales', { state: 'Closed', date: '2024-05-01T00:00:00Z' });
    expect([sale.body.data.state, Date.parse(sale.body.data.date)]).to.deep.equal(['Closed', Date.UTC(2024, 4, 1)]);
  });

  it('refuses what does not fit the template, and changes nothing', async () => {
    await using server = await start();
    const { admin } = server;
    const patch = (body, headers?) => admin('PATCH', '/books/b', body, headers);
    expect(
      outcomes(
        ...[await admin('POST', '/books', {}), await admin('PUT', '/books/b', { name: 'x' })],
        ...[await patch({ quantity: 'many' }), await patch({ quantity: -1 }), await patch({ quantty: 1 })],
        ...[await patch({ cost: 1 }), await patch({ author: 'bob' }), await patch({ id: 'c' })],
        ...[await patch({ version: 5 }), await patch({}, { 'if-match': '"5"' })],
        await admin('POST', '/books', { id: 'b', quantity: 1 }),
        await admin('POST', '/sales', { state: 'Lost' }),
        await admin('GET', '/books?query=?:cost:7'),
        await admin('GET', '/books?orderBy=parameters:cost'),
        await admin('POST', '/restock', { id: 'b', copies: 0 }),
      ),
    ).to.deep.equal([
      ...['400 quantity', '400 quantity', '400 quantity', '400 quantity', '400 quantty', '400 cost', '400 author'],
      ...['400 id', '409 version', '412', '409', '400 state', '400 query', '400 orderBy', '400 copies'],
    ]);
    expect((await admin('GET', '/books/b')).body.data.version.version).to.equal(0);
  });

  it('needs the element privilege for the type, and no other', async () => {
    await using server = await start();
    const reader = await server.as('reader');
    expect(
      outcomes(
        ...[await reader('GET', '/books'), await reader('GET', '/books/b'), await reader('GET', '/sales')],
        ...[await reader('PATCH', '/books/b', {}), await reader('DELETE', '/books/none')],
      ),
    ).to.deep.equal(['200', '200', '403', '403', '403']);
  });

  it('is described from the template as it is now, and passes the sweep', async () => {
    await using server = await start();
    await server.runtime.transaction(server.certificate, async (tx) =>
      tx.update((await tx.getResourceBy('Template', 'Book', true)).setBoolean('signed', false)),
    );
    const { document, succeeded } = await sweep(server.url, {
      only: /^\/rest\/(books|restock)/,
      admin: (await server.runtime.login('admin')).authToken,
      guest: (await server.runtime.login('guest')).authToken,
      examples: {
        '*': { id: 'b' },
        'POST /rest/books': { body: { quantity: 1, signed: true } },
        'PUT /rest/books/{id}': { body: { quantity: 1 } },
        'PATCH /rest/books/{id}': { body: {} },
        'POST /rest/restock': { body: { id: 'b', copies: 1 } },
      },
    });
    const { schema } = document.paths['/rest/books'].post.requestBody.content['application/json'];
    expect([schema.required, schema.properties.quantity.type, 'cost' in schema.properties]).to.deep.equal([
      ['quantity', 'signed'],
      'integer',
      false,
    ]);
    expect(succeeded).to.have.length(7);
  });
});

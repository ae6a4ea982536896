import { projections, readOperation, t, updateOperation } from '@strolch/projection';
import { expect } from 'chai';
import Fastify from 'fastify';
import { clientOf } from '../../../test-support/http.js';

describe('the Fastify plugin', () => {
  const app = Fastify();
  let url: string;

  before(async () => {
    const Echo = t.withParams(t.string, { text: t.withDefault(t.string, '') });
    app.addHook('onRequest', async (request) => {
      if (request.headers.locked) throw Object.assign(new Error('Locked'), { statusCode: 423 });
    });
    app.post('/other', async (request) => request.body);
    const plugin = projections({
      limits: { bodyBytes: 20 },
      resources: {
        echo: [
          readOperation({ output: Echo, run: ({ selection }) => selection.params.text }),
          readOperation({ name: 'user', output: Echo, run: ({ context }) => context.headers.from }),
          updateOperation({ input: t.string, output: t.string, run: ({ input }) => input }),
        ],
      },
    });
    await app.register(plugin, { prefix: '/api/v1' });
    url = await app.listen({ port: 0, host: '127.0.0.1' });
  });
  after(() => app.close());

  it('serves under its prefix, and picks an operation by the header', async () => {
    const send = clientOf(url);
    expect((await send('GET', "/api/v%31/echo;text='a/b%2F%25'")).body).to.equal('a/b/%');
    const named = await send('GET', '/api/v1/echo', undefined, { 'epigraph-operation': 'user', from: 'ann' });
    expect([named.body, named.headers.get('vary')]).to.deep.equal(['ann', 'Epigraph-Operation']);
    for (const path of ['/api/v1', '/api/v1/'])
      expect((await send('GET', path)).body).to.include('Supported resources: /echo');
  });

  it('reads JSON whatever the content type, up to the limit', async () => {
    const send = clientOf(url);
    for (const type of ['application/json', 'text/plain', 'multipart/form-data', ';;'])
      expect((await send('PUT', '/api/v1/echo', '"hi"', { 'content-type': type })).body).to.equal('hi');
    expect(await send('PUT', '/api/v1/echo', `"${'x'.repeat(20)}"`)).to.include({
      status: 413,
      body: 'The body is larger than the limit of 20 bytes.\n',
    });
  });

  it("leaves the server's other routes and its errors alone", async () => {
    const send = clientOf(url);
    expect((await send('POST', '/other', { a: 1 })).body).to.deep.equal({ a: 1 });
    expect((await send('GET', '/api/v1/echo', undefined, { locked: 'yes' })).status).to.equal(423);
  });
});

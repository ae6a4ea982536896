import { createLogger } from '@strolch/agent';
import * as errors from '@strolch/errors';
import { createServer, dataEnvelope, RestfulHandler, serve, strolchRest } from '@strolch/rest';
import { defineService, ServiceHandler, Type } from '@strolch/service';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import Fastify from 'fastify';
import { failure, signal } from '../../../test-support/helpers.js';
import { base64, clientOf, logIn } from '../../../test-support/http.js';
import { definitionWith } from '../../../test-support/runtime.js';

const LOGIN = '/rest/strolch/authentication';
const thrown = (name: string) =>
  errors[name] ? new errors[name]('Because of /secret/path.', 3) : new Error('/secret/path');
const failing = defineService({ name: 'test.Fail', run: (name: string) => Promise.reject(thrown(name)) });

describe('the REST plugin', () => {
  const cleanUp: (() => unknown)[] = [];
  afterEach(async () => {
    for (const step of cleanUp.splice(0).reverse()) await step();
  });

  async function start(properties = {}, addRoutes?: (app: any) => void) {
    const log: string[] = [];
    const logger = createLogger({ level: 'trace', stream: { write: (line) => void log.push(line) } });
    const runtime = await RuntimeMock.start(definitionWith({}, ServiceHandler, { impl: RestfulHandler, properties }), {
      logger,
    });
    const app = await createServer(runtime.agent);
    cleanUp.push(
      () => runtime.destroy(),
      () => app.close(),
    );
    app.get('/me', (request) => dataEnvelope(request.certificate.username));
    app.get('/open', { config: { public: true } }, () => 'hello');
    app.get('/throw/:name', (request: any) => Promise.reject(thrown(request.params.name)));
    app.get('/service/:name', (request: any) => request.doService(failing, request.params.name));
    app.post(
      '/echo',
      { schema: { querystring: Type.Object({ n: Type.Integer({ default: 1 }) }) } },
      ({ body, query }) => ({ body, query, long: 2n ** 62n }),
    );
    addRoutes?.(app);
    const url = await serve(app, { port: 0 });
    return { runtime, app, url, log, anonymous: clientOf(url), admin: await logIn(url, 'admin') };
  }

  it('takes the token bare, after Bearer and as a cookie, and Basic for one request', async () => {
    const { anonymous, admin } = await start();
    const forms = [
      { authorization: admin.token },
      { authorization: `bearer ${admin.token}` },
      { cookie: `a=b; strolch.authorization=${admin.token}` },
      { authorization: `Basic ${base64('admin:admin')}` },
    ];
    for (const headers of forms)
      expect((await anonymous('GET', '/me', undefined, headers)).body).to.deep.equal({ msg: '-', data: 'admin' });
    for (const headers of [
      {},
      { authorization: 'x' },
      { authorization: 'Bearer ' },
      { authorization: `Basic ${base64('admin:a:b')}` },
    ]) {
      const { status, headers: answered } = await anonymous('GET', '/me', undefined, headers);
      expect([status, answered.get('content-type')]).to.deep.equal([401, 'text/plain; charset=utf-8']);
    }
    expect((await anonymous('GET', '/open')).body).to.equal('hello');
  });

  it('sets cookies that scripts and other sites cannot use, unless it is configured otherwise', async () => {
    const cookieWith = async (properties) => {
      const { headers, body } = await (
        await start(properties)
      ).anonymous('POST', LOGIN, { username: 'admin', password: base64('admin') });
      expect(headers.get('authorization')).to.equal(body.authToken);
      return headers.getSetCookie()[0].replace(body.authToken, 'T');
    };
    expect(await cookieWith({})).to.equal(
      'strolch.authorization=T; Max-Age=86400; Path=/; HttpOnly; Secure; SameSite=Strict',
    );
    expect(await cookieWith({ secureCookie: false, httpOnlyCookie: false })).to.equal(
      'strolch.authorization=T; Max-Age=86400; Path=/; SameSite=Strict',
    );
  });

  it('checks and ends a session by its token, and logs neither token nor password', async () => {
    const { anonymous, admin, log } = await start();
    const statuses = async (...methods) =>
      (await Promise.all(methods.map((method) => anonymous(method, `${LOGIN}/${admin.token}`)))).map(
        ({ status }) => status,
      );
    expect(await statuses('HEAD', 'GET', 'PUT')).to.deep.equal([200, 200, 401]);
    expect(await statuses('DELETE')).to.deep.equal([200]);
    expect([await statuses('HEAD', 'GET', 'DELETE'), (await admin('GET', '/me')).status]).to.deep.equal([
      [403, 403, 403],
      401,
    ]);
    expect(log.join()).not.to.include(admin.token).and.not.include(base64('admin'));
  });

  it('answers a faulty login with the field, and too many with 429', async () => {
    const { anonymous } = await start();
    for (const [body, field] of [
      [{ password: 'YWJj' }, 'username'],
      [{ username: 'admin', password: 'admin' }, 'password'],
      [{ username: 'admin', password: 'YQ==' }, 'password'],
      [[], 'body'],
    ]) {
      expect(await anonymous('POST', LOGIN, body)).to.nested.include({ status: 400, 'body.field': field });
    }
    const guess = () => anonymous('POST', LOGIN, { username: 'admin', password: base64('wrong') });
    for (let i = 0; i < 8; i++) expect((await guess()).status).to.equal(401);
    const { status, headers } = await guess();
    expect([status, Number(headers.get('retry-after')) > 0]).to.deep.equal([429, true]);
  });

  it('maps each error to one status, whether a route or a service raises it', async () => {
    const { admin, log } = await start();
    const expected = {
      ValidationError: 400,
      AccessDeniedError: 403,
      NotFoundError: 404,
      RuleError: 409,
      StaleVersionError: 409,
      PreconditionError: 412,
      StoreError: 503,
      CommitUnknownError: 500,
      UsageError: 500,
      Error: 500,
    };
    for (const [name, status] of Object.entries(expected)) {
      const [direct, service] = [await admin('GET', `/throw/${name}`), await admin('GET', `/service/${name}`)];
      expect([direct.status, service.status, Object.keys(direct.body), Object.keys(service.body)]).to.deep.equal([
        status,
        status,
        ['msg'],
        ['state', 'msg'],
      ]);
      expect((direct.body.msg + service.body.msg).includes('/secret/path')).to.equal(status < 500);
    }
    expect(log.filter((line) => line.includes('/secret/path'))).to.have.length(8);
  });

  it("answers a client's other mistakes with 4xx and a message", async () => {
    const { admin } = await start({ bodyLimit: 100 });
    const answers = await Promise.all([
      admin('POST', '/echo', '{"a":'),
      admin('POST', '/echo', Buffer.from('"gr\xfcn"', 'latin1')),
      admin('POST', '/echo?n=ten', {}),
      admin('GET', '/throw/%zz'),
      admin('GET', '/nowhere'),
      admin('DELETE', '/echo'),
      admin('POST', '/echo', { text: 'x'.repeat(100) }),
      admin('POST', '/echo', 'a=1', { 'content-type': 'application/x-www-form-urlencoded' }),
    ]);
    expect(answers.map(({ status, body }) => `${status} ${body.msg.slice(0, 24)}`)).to.deep.equal([
      '400 body: This is not valid ',
      '400 body: It cannot be read ',
      '400 n: It must be integer, b',
      '400 The URL is malformed. Wr',
      '404 There is nothing at "/no',
      '405 DELETE is not possible h',
      '413 The body is larger than ',
      '415 The Content-Type of the ',
    ]);
  });

  it('reads bodies as clients send them, and writes a Long as a number', async () => {
    const { admin } = await start();
    const bodies = [
      [Buffer.from('\uFEFF"grün"')],
      [Buffer.from('\uFEFF"grün"', 'utf16le')],
      [Buffer.from('"grün"', 'latin1'), { 'content-type': 'application/json; charset=ISO-8859-1' }],
    ] as const;
    for (const [body, headers] of bodies)
      expect((await admin('POST', '/echo', body, headers)).body.body).to.equal('grün');
    expect((await admin('POST', '/echo?n=&other=1', '')).body).to.deep.equal({
      query: { n: 1, other: '1' },
      long: 2 ** 62,
    });
  });

  it("guards only the routes beside it in an application's own server", async () => {
    const { runtime } = await start();
    const app = Fastify().get('/outside', () => 'free');
    await app.register(async (scope) => {
      await scope.register(strolchRest, { agent: runtime.agent });
      scope.get('/inside', () => 'guarded');
    });
    const url = await app.listen({ port: 0, host: '127.0.0.1' });
    cleanUp.push(() => app.close());
    const answers = await Promise.all([
      clientOf(url)('GET', '/outside'),
      clientOf(url)('GET', '/inside'),
      (await logIn(url, 'guest'))('GET', '/inside'),
    ]);
    expect(answers.map(({ status }) => status)).to.deep.equal([200, 401, 200]);
  });

  it('answers a request under way before it shuts the agent down', async () => {
    const [arrived, release] = [signal(), signal()];
    const slow = (app) =>
      app.get(
        '/slow',
        (request) => (
          arrived.send(),
          release.then(() => request.read((tx) => tx.getTypes('Order').then(() => 'done')))
        ),
      );
    const { app, admin, runtime } = await start({}, slow);
    const answer = admin('GET', '/slow');
    await arrived;
    const closed = app.close();
    setTimeout(() => release.send(), 30);
    expect((await answer).body).to.equal('done');
    await closed;
    expect(runtime.agent.state).to.equal('DESTROYED');
  });

  it('says so when the port is taken or is no port', async () => {
    const { url, runtime } = await start();
    const listen = async (port) => (await failure(serve(await createServer(runtime.agent), { port }))).message;
    expect([await listen(new URL(url).port), await listen('http')].join()).to.match(
      /is in use on 127.0.0.1.*from 0 to 65535, not "http"/,
    );
  });
});

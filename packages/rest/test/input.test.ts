import { Order, parseModelXml, Resource, toFullJson, toXml } from '@strolch/model';
import { exposeService, exposeTemplate } from '@strolch/rest';
import { defineService, setParameterService } from '@strolch/service';
import { expect } from 'chai';
import { clientOf } from '../../../test-support/http.js';
import { connect } from '../../../test-support/observer.js';
import { startServer } from './support.js';

const REALM = '/strolch/inspector/defaultRealm';
const EPOCH = 0;
const bag = (id: string, parameters: Record<string, [type: string, value: string]>) =>
  `<ParameterBag Id="${id}" Name="B" Type="Parameters">${Object.entries(parameters)
    .map(([key, [type, value]]) => `<Parameter Id="${key}" Name="P" Type="${type}" Value="${value}"/>`)
    .join('')}</ParameterBag>`;
const MODEL = `<StrolchModel>
  <Resource Id="Food" Name="New" Type="Template">
    ${bag('parameters', { count: ['Integer', '0'], sizes: ['IntegerList', ''], price: ['Float', '1'], bestBefore: ['Date', '2024-01-01'], code: ['String', ''] })}
    <Policies><Policy Type="Pricing" Value="key:Plain"/></Policies>
  </Resource>
  <Order Id="Sale" Name="Sale" Type="Template" Date="2001-01-01"/>
  <Resource Id="App" Name="App" Type="Template">${bag('parameters', { version: ['String', '1.0'] })}</Resource>
  <Activity Id="j" Name="Job" Type="Job" TimeOrdering="Series">
    ${bag('parameters', { priority: ['Integer', '1'] })}
    <Activity Id="phase" Name="Phase" Type="Phase" TimeOrdering="Series">
      <Action Id="cut" Name="Cut" Type="Use" ResourceType="Saw" ResourceId="s1">
        ${bag('Objectives', { length: ['Float', '2.5'], start: ['String', 'left'] })}
        <ValueChange StateId="load" Time="2024-01-01T00:00:00Z" Type="Integer" Value="1"/>
      </Action>
    </Activity>
  </Activity>
</StrolchModel>`;

const sell = defineService({
  name: 'shop.Sell',
  run: (_, context) =>
    context.transaction((tx) => {
      const order = new Order({ id: 'two', name: 'Two lines', type: 'Sale' }).setInteger('total', 2);
      for (const id of ['line1', 'line2']) order.addParameterBag({ id }).setString('article', `of ${id}`);
      tx.add(order);
      return order;
    }),
});
const circular = defineService({
  name: 'shop.Circular',
  run: (_, context) =>
    context.transaction((tx) => {
      tx.add(new Resource({ id: 'kept', name: 'Kept', type: 'Food' }));
      const value: any = {};
      return Object.assign(value, { value });
    }),
});

async function start() {
  const all = (...names: string[]) => Object.fromEntries(names.map((name) => [name, true]));
  const Inspector = ['updateResourceAsJson', 'addResourceAsJsonFlat'];
  const server = await startServer({
    realm: { enableVersioning: true, enableObserverUpdates: true },
    rest: { bodyLimit: 20_000 },
    users: { writer: { ...all('AddResource', 'UpdateResource', 'Service'), Inspector } },
    routes(app) {
      exposeTemplate(app, '/rest/foods', 'Food', { input: { optional: true } });
      exposeTemplate(app, '/rest/apps', 'App');
      exposeTemplate(app, '/rest/sales', 'Sale', { objectType: 'Order' });
      for (const [name, service] of Object.entries<any>({ sell, circular, set: setParameterService }))
        exposeService(app, `/rest/${name}`, service);
      app.get('/rest/foods/summary', async () => ({}));
    },
  });
  await server.add(...parseModelXml(MODEL));
  const as = async (name) => clientOf(`${server.url}/rest`, (await server.as(name)).token);
  const admin = await as('admin');
  await admin('POST', '/foods', { id: 'f', count: 3 });
  return { ...server, token: server.admin.token, as, admin };
}

const outcome = ({ status, body }) => `${status} ${body.field ?? ''}`.trim();
const warningOf = ({ headers }) => headers.get('strolch-warning');

describe('an order by a parameter', () => {
  it('brings a warning if no element has it', async () => {
    await using server = await start();
    await server.admin('POST', '/sell');
    for (const list of ['/sales', `${REALM}/orders/Sale`]) {
      expect(warningOf(await server.admin('GET', `${list}?orderBy=parameters:totl`))).to.include(
        'No element has the parameter',
      );
      expect(warningOf(await server.admin('GET', `${list}?orderBy=parameters:total`))).to.equal(null);
    }
  });
});

describe('what is stored over REST', () => {
  it('is answered, listed, pushed and changed though two bags share a parameter', async () => {
    await using server = await start();
    const { admin } = server;
    const socket = await connect(server.url, server.token);
    await socket.register('Order', 'Sale', { flat: true });
    const lines = { total: 2, 'line1:article': 'of line1', 'line2:article': 'of line2' };
    expect((await admin('POST', '/sell')).body.data).to.include(lines);
    expect((await admin('GET', '/sales')).body.data[0]).to.include(lines);
    expect((await admin('GET', `${REALM}/orders/Sale/two?flat=true`)).body).to.include(lines);
    expect(await socket.heard()).to.deep.equal(['Add Sale two']);
    const { data } = (await admin('PATCH', '/sales/two', { 'line2:article': 'new' })).body;
    expect(data).to.include({ ...lines, 'line2:article': 'new' });
    expect((await admin('PUT', '/sales/two', data)).status).to.equal(200);
    expect(outcome(await admin('PATCH', '/sales/two', { article: 'which?' }))).to.equal('400 article');
  });

  it('keeps a parameter called version apart from the version', async () => {
    await using server = await start();
    const { admin } = server;
    const { data } = (await admin('POST', '/apps', { id: 'a', version: '2.1' })).body;
    expect([data['parameters:version'], data.version.version]).to.deep.equal(['2.1', 0]);
    expect((await admin('PATCH', '/apps/a', { version: 0, name: 'A' })).body.data['parameters:version']).to.equal(
      '2.1',
    );
    expect((await admin('POST', '/apps', { ...data, id: 'b' })).body.data['parameters:version']).to.equal('2.1');
  });

  it("is not answered as a failure because a service's value has no JSON", async () => {
    await using server = await start();
    const answer = await server.admin('POST', '/circular');
    expect([answer.status, warningOf(answer)]).to.deep.equal([
      200,
      'The service succeeded, but its value cannot be written as JSON.',
    ]);
    expect((await server.admin('GET', '/foods/kept')).status).to.equal(200);
  });

  it('has an id that a URL leads to, and one that was stored without can still be removed', async () => {
    await using server = await start();
    const { admin } = server;
    for (const id of ['.', '..', 'summary']) expect(outcome(await admin('POST', '/foods', { id }))).to.equal('400 id');
    await server.add(...['.', '..', 'b64_Li4'].map((id) => new Resource({ id, name: 'Old', type: 'Food' })));
    expect((await admin('GET', '/foods/b64_Lg==')).body.data.id).to.equal('.');
    expect((await admin('GET', '/foods/b64_Li4')).body.data.id).to.equal('b64_Li4');
    for (const id of ['b64_Lg', 'b64_Li4=']) await admin('DELETE', `/foods/${id}`);
    expect((await admin('GET', '/foods?orderBy=id')).body.data.map(({ id }) => id)).to.deep.equal(['b64_Li4', 'f']);
  });

  it('comes back as a key only to a writer who may not read it', async () => {
    await using server = await start();
    const writer = await server.as('writer');
    const key = (id: string, version: number) => ({ objectType: 'Resource', type: 'Food', id, version: { version } });
    const patched = await writer('PATCH', '/foods/f', {});
    expect([patched.body.data, patched.headers.get('etag')]).to.deep.equal([key('f', 1), '"1"']);
    expect((await writer('PUT', '/foods/f', { count: 4 })).body.data).to.deep.equal(key('f', 2));
    expect((await writer('POST', '/foods', { id: 'g' })).body.data).to.deep.equal(key('g', 0));
    for (const [index, query] of ['', '?format=xml'].entries()) {
      const reverted = await writer('POST', `${REALM}/resources/Food/f/versions/0/revert${query}`);
      expect(reverted.body).to.deep.equal(key('f', 3 + index));
    }
  });
});

describe('what a client writes', () => {
  it('is read as it was meant, or refused', async () => {
    await using server = await start();
    const { admin } = server;
    const patch = (body) => admin('PATCH', '/foods/f', body);
    expect((await patch({ count: '010', sizes: '007, 010' })).body.data).to.include({ count: 10, sizes: '7, 10' });
    expect((await admin('GET', '/foods?query=parameters:count:010')).body.size).to.equal(1);
    const wrong = [
      { price: 'NaN' },
      { price: '-Infinity' },
      { price: '1e999' },
      '{"price":1e999}',
      { count: '#10' },
      { code: 1e25 },
    ];
    for (const body of wrong) expect(outcome(await patch(body))).to.match(/^400 (price|count|code)$/);

    await admin('POST', '/set', { locator: 'Resource/Food/f/Bag/parameters/count', valueAsString: '011' });
    const { body } = await admin('GET', `${REALM}/resources/Food/f`);
    const { count } = body.parameterBags.parameters.parameters;
    expect(count.value).to.equal('11');
    count.value = '012';
    expect(
      (await admin('PUT', `${REALM}/resources/Food/f`, body)).body.parameterBags.parameters.parameters.count.value,
    ).to.equal('12');
  });

  it('may hold a NaN that the element has already', async () => {
    await using server = await start();
    await server.add(new Resource({ id: 'odd', name: 'Odd', type: 'Food' }).setDouble('price', NaN));
    const { data } = (await server.admin('GET', '/foods/odd')).body;
    expect((await server.admin('PUT', '/foods/odd', data)).body.data.price).to.equal('NaN');
  });

  it('clears a date with null or an empty text', async () => {
    await using server = await start();
    for (const bestBefore of [null, '', '-']) {
      await server.admin('PATCH', '/foods/f', { bestBefore: '2024-05-01' });
      expect(Date.parse((await server.admin('PATCH', '/foods/f', { bestBefore })).body.data.bestBefore)).to.equal(
        EPOCH,
      );
    }
  });

  it("dates the inspector's new order now, and sets the date and the state that it gives", async () => {
    await using server = await start();
    const before = Date.now();
    const add = async (body) => (await server.admin('POST', `${REALM}/orders/Sale?flat=true`, body)).body;
    for (const body of [{}, { date: '' }]) expect(Date.parse((await add(body)).date)).to.be.within(before, Date.now());
    const { date, state } = await add({ date: '2020-02-03T00:00:00Z', state: 'Closed' });
    expect([Date.parse(date), state]).to.deep.equal([Date.UTC(2020, 1, 3), 'Closed']);
  });

  it('brings a warning, in the header and once in the log, where a part of it is ignored', async () => {
    await using server = await start();
    const { admin } = server;
    const unknown = 'The query parameter "bestBefore[lt]" is unknown, and was ignored.';
    for (const year of [2025, 2026])
      expect(warningOf(await admin('GET', `/foods?bestBefore[lt]=${year}-01-01`))).to.equal(unknown);
    expect(server.log.filter((line) => line.includes('bestBefore[lt]'))).to.have.length(1);
    expect(warningOf(await admin('GET', `${REALM}/resources/Food?limt=1`))).to.include('Did you mean "limit"?');
    expect(warningOf(await admin('GET', '/strolch/realms?%0D%0A%C3%BC=1'))).to.include('"\\r\\n\\u00fc"');
    for (const path of ['/foods?limit=1&_=1', '/foods/summary?own=1'])
      expect(warningOf(await admin('GET', path))).to.equal(null);

    const { data } = (await admin('GET', '/foods/f')).body;
    expect(warningOf(await admin('PUT', '/foods/f', data))).to.equal(null);
    expect(warningOf(await admin('PATCH', '/foods/f', { policies: {} }))).to.include('"policies" cannot be set');
    const path = `${REALM}/resources/Food/f`;
    expect(warningOf(await admin('PUT', `${path}?flat=true`, { ...data, version: undefined, cuont: 1 }))).to.include(
      '"count"',
    );
    const food = new Resource({ id: 'f', name: 'F', type: 'Food' }).setInteger('count', 77);
    expect(warningOf(await admin('PUT', path, { ...toFullJson(food), polices: {} }))).to.include('"policies"');
    const octal = await admin('PUT', path, toXml(food).replace('77', '077'), { 'content-type': 'application/xml' });
    expect(warningOf(octal)).to.include('octal');
  });

  it('does not wipe out an element by being flat where full JSON is expected', async () => {
    await using server = await start();
    const { data } = (await server.admin('GET', '/foods/f')).body;
    expect(outcome(await server.admin('PUT', `${REALM}/resources/Food/f`, data))).to.equal('400 flat');
    expect((await server.admin('GET', '/foods/f')).body.data).to.deep.equal(data);
  });

  it('changes the values of an activity and its steps in flat JSON, but not its structure', async () => {
    await using server = await start();
    const path = `${REALM}/activities/Job/j?flat=true`;
    const put = async (edit: (job: any, cut: any) => unknown) => {
      const job = (await server.admin('GET', path)).body;
      edit(job, job.elements[0].elements[0]);
      return server.admin('PUT', path, job);
    };
    const changes = { name: 'Saw', length: 4, 'Objectives:start': 'right', resourceId: 's2', state: 'Planned' };
    const { body } = await put((job, cut) => [
      Object.assign(job, { priority: 2, timeOrdering: 'Parallel' }),
      Object.assign(cut, changes),
    ]);
    expect(body).to.include({ priority: 2, timeOrdering: 'Parallel', state: 'Planned' });
    expect(body.elements[0].elements[0]).to.include(changes).and.have.property('valueChanges').with.length(1);
    const refused = [
      await put((job) => job.elements.pop()),
      await put((job) => (job.state = 'Closed')),
      await put((_, cut) => (cut.valueChanges[0].value = '2')),
      await put((_, cut) => (cut.length = 'long')),
    ];
    expect(refused.map(outcome)).to.deep.equal([
      '400 elements',
      '400 state',
      '400 elements[0].elements[0].valueChanges',
      '400 elements[0].elements[0].length',
    ]);
    expect((await server.admin('GET', path)).body).to.deep.equal(body);
  });
});

describe('a request', () => {
  it('is told the size of the whole set with each page', async () => {
    await using server = await start();
    await server.admin('POST', '/foods', { name: 'Bread' });
    expect((await server.admin('GET', '/foods?limit=1')).body).to.include({ size: 2, dataSetSize: 2 });
    expect((await server.admin('GET', '/foods?query=bread')).body).to.include({ size: 1, dataSetSize: 2 });
  });

  it('is told which limit it exceeds', async () => {
    await using server = await start();
    const large = await server.admin('POST', '/foods', { code: 'x'.repeat(20_000) });
    expect([large.status, large.body.msg]).to.deep.equal([413, 'The body is larger than the limit of 20000 bytes.']);
    for (const method of ['GET', 'DELETE']) {
      for (const path of ['/foods', `${REALM}/resources/Food`]) {
        const { status, body } = await server.admin(method, `${path}/${'x'.repeat(5000)}`);
        expect([status, body.msg], `${method} ${path}`).to.deep.equal([
          414,
          'A part of the URL is too long. An id has at most 500 characters.',
        ]);
      }
    }
  });

  it('can depend on If-None-Match', async () => {
    await using server = await start();
    const statusOf = async (method, tags, id = 'f') =>
      (await server.admin(method, `/foods/${id}`, method === 'PATCH' ? {} : undefined, { 'if-none-match': tags }))
        .status;
    expect([
      ...[await statusOf('GET', '*'), await statusOf('GET', '*', 'none')],
      ...[
        await statusOf('PATCH', '*'),
        await statusOf('DELETE', '*'),
        await statusOf('PATCH', '"0"'),
        await statusOf('PATCH', '"7"'),
      ],
    ]).to.deep.equal([304, 404, 412, 412, 412, 200]);
  });
});

describe('a value that Java will read differently', () => {
  it('brings a warning with the XML of its element, and with an export', async () => {
    await using server = await start();
    const note = (id: string, text: string) => new Resource({ id, name: id, type: 'Note' }).setString('text', text);
    await server.add(note('a', 'bell\u0007'), note('b', 'x'.repeat(70_000)), note('c', 'bell\u0007'));
    const warningAt = async (path: string) => warningOf(await server.admin('GET', `${REALM}/resources/${path}`));
    for (const path of ['Note/a?format=xml', 'Note/xml'])
      expect(await warningAt(path)).to.match(
        /^Resource\/Note\/a\/Bag\/parameters\/text: Java Strolch reads other text/,
      );
    expect([await warningAt('Note/b?format=xml'), await warningAt('Food/xml')]).to.deep.equal([null, null]);
    expect(server.log.filter((line) => line.includes('misreads 2 of the values that admin'))).to.have.length(1);
  });
});

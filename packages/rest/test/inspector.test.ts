import { request } from 'node:http';
import { Order, parseModelXml, Resource, toFullJson, toModelXml, toXml } from '@strolch/model';
import { expect } from 'chai';
import { eventually } from '../../../test-support/helpers.js';
import { book } from '../../../test-support/runtime.js';
import { API, startServer, type Setup } from './support.js';

const REALM = '/inspector/defaultRealm';
const BOOKS = `${REALM}/resources/Book`;
const XML = { 'content-type': 'application/xml' };
const ADD_ALL = 'addResources=true&addOrders=true&addActivities=true';
const ACTIVITY = '<Activity Id="a" Name="A" Type="Job" TimeOrdering="Series"/>';
const encoded = (text: string) => `b64_${Buffer.from(text).toString('base64url')}`;
const ids = ({ body }) => body.data.map(({ id }) => id);

async function open(setup?: Setup) {
  const server = await startServer({ realm: { enableVersioning: true, enableAuditTrail: true }, ...setup });
  const template = new Resource({ id: 'Book', name: 'New', type: 'Template' }).setInteger('quantity', 0);
  const order = new Order({ id: 'o', name: 'O', type: 'Sale' });
  await server.add(template, book('a', 5, 'Zen'), book('b', 30, 'alps'), book('c', 7, 'Moss'), order);
  await server.add(...parseModelXml(ACTIVITY));
  return server;
}

describe('the inspector', () => {
  it('counts realms, kinds and types', async () => {
    await using server = await open();
    const get = async (path) => (await server.admin('GET', path)).body;
    expect(await get('/inspector')).to.deep.equal({ realms: [{ name: 'defaultRealm', size: 6 }] });
    expect((await get('/realms')).data[0]).to.include({ mode: 'EMPTY', versioning: true, shared: false });
    expect((await get(REALM)).elementMaps[0]).to.deep.include({ nrOfElements: 4, types: ['Book', 'Template'] });
    expect((await get(`${REALM}/orders`)).types).to.deep.equal([{ type: 'Sale', size: 1 }]);
    expect((await get(`${REALM}/activities/Job?overview=true`)).data[0]).to.include({
      state: 'CREATED',
      timeOrdering: 'SERIES',
    });
  });

  it('searches, orders and pages', async () => {
    await using server = await open();
    const expected = {
      '': 'abc',
      'query=&orderBy=&isNew=1': 'abc',
      'orderBy=Name': 'bca',
      'orderBy=parameters:quantity&descending=true': 'bca',
      'orderBy=updated&offset=1&limit=1': 'b',
      'query=|zen moss': 'ac',
      'query=!parameters:quantity:30': 'ac',
    };
    for (const [query, order] of Object.entries(expected))
      expect(ids(await server.admin('GET', `${BOOKS}?${query}`)).join(''), query).to.equal(order);
    expect((await server.admin('GET', `${BOOKS}?query=zen`)).body).to.include({ size: 1, dataSetSize: 3, limit: 50 });
    expect(ids(await server.admin('GET', `${REALM}/resources/*`))).to.have.length(4);
    expect((await server.admin('GET', `${BOOKS}?orderBy=colour`)).body.field).to.equal('orderBy');
  });

  it('adds and replaces an element as full JSON, flat JSON and XML', async () => {
    await using server = await open();
    const { admin } = server;
    const added = [
      await admin('POST', `${REALM}/resources`, toFullJson(book('d', 1))),
      await admin('POST', `${REALM}/resources`, toXml(book('e', 1)), XML),
      await admin('POST', `${BOOKS}?flat=true`, { objectType: 'Resource', id: 'f', quantity: 1, isNew: true }),
    ];
    expect(added.map(({ body, headers }) => body.id + headers.get('etag'))).to.deep.equal(['d"0"', 'e"0"', 'f"0"']);
    await admin('PUT', `${BOOKS}/d`, toFullJson(book('d', 2)));
    await admin('PUT', `${BOOKS}/f?flat=true`, { quantity: 2 });
    const echo = await admin('PUT', `${BOOKS}/e`, toXml(book('e', 2)), { ...XML, accept: 'application/xml' });
    expect(parseModelXml(echo.body)[0].version!.version).to.equal(1);
    expect(ids(await admin('GET', `${BOOKS}?query=parameters:quantity:2`))).to.deep.equal(['d', 'e', 'f']);
    expect((await admin('GET', `${REALM}/resources/Template/Book/schema`)).body.required).to.deep.equal(['quantity']);
  });

  it('refuses a body that is stale or is not what the path says, and changes nothing', async () => {
    await using server = await open();
    const { admin } = server;
    const [json, xml] = [await admin('GET', `${BOOKS}/a`), await admin('GET', `${BOOKS}/a?format=xml`)];
    await admin('PUT', `${BOOKS}/a`, json.body);
    const answers = [
      await admin('PUT', `${BOOKS}/a`, json.body),
      await admin('PUT', `${BOOKS}/a`, xml.body, XML),
      await admin('PUT', `${BOOKS}/a?flat=true`, { quantity: 1 }, { 'if-match': '"0"' }),
      await admin('DELETE', `${BOOKS}/a`, undefined, { 'if-match': '"0"' }),
      await admin('PUT', `${BOOKS}/b`, json.body),
      await admin('PUT', `${REALM}/resources/Pen/a`, json.body),
      await admin('POST', `${REALM}/orders`, json.body),
      await admin('POST', `${REALM}/resources`, json.body),
      await admin('POST', `${BOOKS}?flat=true`, { id: 'x' }),
      await admin('POST', `${BOOKS}?flat=true`, { id: 7, quantity: 1 }),
      await admin('PUT', `${REALM}/activities/Job/a?flat=true`, {}),
      await admin('DELETE', `${BOOKS}?ids=a,missing`),
    ];
    expect(answers.map(({ status, body }) => `${status} ${body.field ?? ''}`.trim())).to.deep.equal([
      ...['409 version', '409 version', '412', '412', '400 id', '400 type', '400 objectType', '409'],
      ...['400 quantity', '400 id', '400 flat', '404'],
    ]);
    expect((await admin('GET', BOOKS)).body.data.map(({ version }) => version.version)).to.deep.equal([1, 0, 0]);
  });

  it('reaches every id, also as the old inspector sends it', async () => {
    await using server = await open();
    const { admin } = server;
    const odd = ['a/b', '100%', 'grün blau', 'xml', '..', 'b64_YQ', 'a,b', '<img src=x onerror=alert(1)>', '?#+'];
    await server.add(...odd.map((id) => new Resource({ id, name: id, type: 'xml' })), ...odd.map((id) => book(id)));
    for (const id of odd)
      expect((await admin('GET', `${REALM}/resources/${encoded('xml')}/${encoded(id)}`)).body.name).to.equal(id);
    for (const id of odd.slice(0, 3))
      for (const segment of [id, encodeURIComponent(id)])
        expect((await admin('GET', `${BOOKS}/${segment}`)).body.id).to.equal(id);
    expect((await admin('DELETE', `${BOOKS}/a/b`, {}, { accept: 'application/xml' })).body.state).to.equal('SUCCESS');
    await admin('DELETE', `${BOOKS}?ids=${odd.slice(1).map(encoded)},a,a`, '', XML);
    expect(ids(await admin('GET', BOOKS))).to.deep.equal(['b', 'c']);
  });

  it('shows versions and audits, and brings back an earlier version', async () => {
    await using server = await open();
    const { admin } = server;
    await admin('PUT', `${BOOKS}/a?flat=true`, { quantity: 6 });
    await admin('DELETE', `${BOOKS}/a`);
    const versions = (await admin('GET', `${BOOKS}/a/versions`)).body.data;
    expect(versions.map(({ version }) => `${version.version} ${version.deleted}`)).to.deep.equal([
      '2 true',
      '1 false',
      '0 false',
    ]);
    const revert = (version, headers?) => admin('POST', `${BOOKS}/a/versions/${version}/revert?flat=true`, {}, headers);
    expect((await revert(0)).body).to.nested.include({ quantity: 5, 'version.version': 3 });
    expect(
      [await revert(1, { 'if-match': '"2"' }), await revert(2), await revert(9)].map((a) => a.status),
    ).to.deep.equal([412, 409, 404]);
    const audits = async (query) => (await admin('GET', `/audits?elementSubType=Book&${query}`)).body;
    expect((await audits('elementAccessed=a')).data.map(({ accessType }) => accessType).join()).to.equal(
      'CREATE,DELETE,UPDATE,CREATE',
    );
    const today = new Date().toLocaleDateString('sv');
    expect(
      [await audits(`from=2001-01-01&to=${today}&limit=1`), await audits('to=2001-01-01')].map((page) => page.size),
    ).to.deep.equal([6, 0]);
    expect((await audits('from=2001-02-30')).field).to.equal('from');
    expect((await admin('GET', '/audits/types')).body).to.deep.equal(['Resource', 'Order', 'Activity']);
  });

  it('exports what it can import again', async () => {
    await using source = await open();
    await using target = await startServer();
    const whole = await source.admin('GET', `${REALM}/xml`);
    expect([whole.headers.get('content-disposition'), whole.headers.get('strolch-count')]).to.deep.equal([
      'attachment; filename="defaultRealm.xml"',
      '6',
    ]);
    const exported = async ({ admin }, path) =>
      parseModelXml((await admin('GET', path)).body).map((element) => toFullJson(element.getClone()));
    expect(await exported(source, `${REALM}/orders/xml`)).to.have.length(1);
    expect(await exported(source, `${BOOKS}/xml?query=zen`)).to.have.length(1);
    const load = async (flags) =>
      (await target.admin('POST', `${REALM}/import?${flags}`, whole.body, { ...XML, accept: 'application/xml' })).body;
    expect((await load('')).msg).to.equal('0 added, 0 updated, 6 skipped.');
    expect((await load(ADD_ALL)).added).to.equal(6);
    expect(await exported(target, `${REALM}/xml`)).to.have.deep.members(await exported(source, `${REALM}/xml`));
    expect(await load('updateActivities=true')).to.include({ updated: 1, skipped: 5 });
    expect((await load('failOnUpdate=true')).msg).to.include('already exists');
  });

  it('imports every encoding', async () => {
    await using server = await startServer();
    const model = (declared = '') =>
      `<?xml version="1.0"${declared}?>\r\n<StrolchModel><Resource Id="g" Name="Grün" Type="Book"/></StrolchModel>`;
    const files = [
      [Buffer.from(`\uFEFF${model()}`), 'application/xml'],
      [Buffer.from(`\uFEFF${model(' encoding="UTF-16"')}`, 'utf16le'), 'text/xml'],
      [Buffer.from(model(' encoding="windows-1252"'), 'latin1'), 'application/xml; charset=utf-8'],
      [Buffer.from(model(), 'latin1'), 'application/xml; charset=ISO-8859-1'],
    ] as const;
    for (const [bytes, type] of files) {
      await server.admin('POST', `${REALM}/import?${ADD_ALL}`, bytes, { 'content-type': type });
      expect((await server.admin('GET', `${BOOKS}/g`)).body.name, type).to.equal('Grün');
      await server.admin('DELETE', `${BOOKS}/g`);
    }
  });

  it('names the fault in an import, early or late in a large file, and imports nothing', async () => {
    await using server = await startServer({ rest: { importLimit: 3_000_000, bodyLimit: 1000 } });
    const model = toModelXml(Array.from({ length: 5000 }, (_, index) => book(`${index}`)));
    const load = (body, headers = XML) => server.admin('POST', `${REALM}/import?${ADD_ALL}`, body, headers);
    const answers = [
      await load(model.replace('Value="0"', 'Value="zero"')),
      await load(model.slice(0, -20)),
      await load('<StrolchModel><IncludeFile file="other.xml"/></StrolchModel>'),
      await load(''),
      await load(model.padEnd(3_000_001)),
      await load('a=1', { 'content-type': 'application/x-www-form-urlencoded' }),
    ];
    expect(answers.map(({ status }) => status)).to.deep.equal([400, 400, 400, 400, 413, 415]);
    expect(answers[0].body.msg).to.match(/^line 5, column \d+: .*"zero"/);
    expect(answers[5].body.msg).to.include('Send application/xml');
    expect((await server.admin('GET', '/inspector')).body.realms[0].size).to.equal(0);
    expect((await load(model)).body.added).to.equal(5000);
  });

  it('exports one snapshot at the pace of the client, and lets go of it when the client leaves', async () => {
    await using server = await startServer();
    await server.add(...Array.from({ length: 2000 }, (_, index) => book(`${index}`, 0, 'x'.repeat(10_000))));
    const open = () => server.runtime.getRealm().statistics.openTransactions;
    const begin = () =>
      new Promise<any>((resolve) =>
        request(`${server.url}${API}${REALM}/xml`, { headers: { authorization: server.admin.token } }, resolve).end(),
      );
    const [patient, leaving] = [await begin(), await begin()];
    await server.admin('DELETE', `${BOOKS}?ids=999,1999`);
    expect(open()).to.equal(2);
    leaving.destroy();
    const text = Buffer.concat(await patient.toArray()).toString();
    expect(text.split('<Resource ')).to.have.length(2001);
    await eventually(() => open() === 0);
    expect(server.log.filter((line) => JSON.parse(line).level >= 40)).to.deep.equal([]);
  });

  it("checks the operation, the service and the realm, by Java's names too", async () => {
    await using server = await open({
      realm: { realms: 'defaultRealm,north', 'dataStoreMode.north': 'EMPTY' },
      users: {
        clerk: {
          Inspector: ['getResourceAsJson', 'removeResource', 'removeOrder', 'queryResourcesByType'],
          'li.strolch.service.api.Service': ['li.strolch.service.RemoveOrderService'],
        },
      },
    });
    const clerk = await server.as('clerk');
    const answers = [
      await clerk('GET', `${BOOKS}/a`),
      await clerk('DELETE', `${REALM}/orders/Sale/o`),
      await clerk('GET', `${BOOKS}/a?format=xml`),
      await clerk('GET', BOOKS),
      await clerk('DELETE', `${BOOKS}/a`),
      await server.admin('GET', '/inspector/north/xml'),
      await server.admin('GET', '/audits?realm=north'),
    ];
    expect(answers.map(({ status }) => status)).to.deep.equal([200, 200, 403, 403, 403, 403, 403]);
    expect((await server.admin('GET', '/inspector')).body.realms).to.have.length(1);
  });
});

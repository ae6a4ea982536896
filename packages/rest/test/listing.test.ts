import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { createLogger, PrivilegeHandler, RealmHandler } from '@strolch/agent';
import { defineTemplate, field, parseModelXml } from '@strolch/model';
import { createServer, exposeTemplate } from '@strolch/rest';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { clientOf, logIn, type Client } from '../../../test-support/http.js';
import { Article, Customer, Sale, SHOP } from '../../../test-support/shop-templates.js';

const require = createRequire(import.meta.url);

const Node = defineTemplate('Resource', 'Node', {
  text: field.text(),
  state: field.string(),
  links: field.toMany(() => Node),
  next: field.toOne(() => Node),
  owner: field.toOne(Customer, { hidden: true }),
});

/** Without rules, so that its elements can differ from it. */
const NOTES = `<StrolchModel>${[
  ['Note', 'Template', '', '', ''],
  ['n1', 'Note', 'b', 'ida, gone', ''],
  ['n2', 'Note', 'zebra', 'max', 'Hidden="true"'],
  ['n3', 'Note', 'a', '', ''],
]
  .map(
    ([id, type, word, readers, hidden]) => `<Resource Id="${id}" Name="N" Type="${type}">
      <ParameterBag Id="parameters" Name="P" Type="Parameters">
        <Parameter Id="word" Name="W" Type="String" Value="${word}" ${hidden}/>
        <Parameter Id="a, b" Name="A" Type="Integer" Value="${word.length}"/></ParameterBag>
      <ParameterBag Id="relations" Name="R" Type="Relations">
        <Parameter Id="type" Name="T" Type="String" Interpretation="Resource-Ref" Uom="Article" Value="cup"/>
        <Parameter Id="readers" Name="R" Type="StringList" Interpretation="Resource-Ref" Uom="Customer"
          Value="${readers}" ${hidden}/></ParameterBag></Resource>`,
  )
  .join('')}</StrolchModel>`;

const all = (name: string, policy = 'DefaultPrivilege') =>
  `<Privilege name="${name}" policy="${policy}"><AllAllowed>true</AllAllowed></Privilege>`;
const ROLES = {
  admin: ['GetResource', 'GetOrder', 'Inspector', 'Search', 'SystemAction'].map((name) => all(name)),
  clerk: [all('GetResource', 'NoVip'), all('GetOrder', 'NoVip')],
  cashier: [all('GetOrder'), all('Inspector'), all('Search')],
  unsearching: [all('Inspector')],
};
const each = (toXml: (name: string) => string) => Object.keys(ROLES).map(toXml).join('');
const FILES = {
  'policy.mjs': `export const noVip = ({ subject }) => (subject.id?.startsWith('vip') ? false : undefined);`,
  'config/PrivilegeConfig.xml': `<Privilege><Container/>
    <Policies><Policy name="NoVip" class="./policy.mjs#noVip"/></Policies></Privilege>`,
  'config/PrivilegeRoles.xml': `<Roles>${each((name) => `<Role name="${name}">${ROLES[name].join('')}</Role>`)}</Roles>`,
  'config/PrivilegeUsers.xml': `<Users>${each(
    (name) => `<User userId="${name}" username="${name}" password="${createHash('sha256').update(name).digest('hex')}">
      <Firstname>A</Firstname><Lastname>B</Lastname><State>ENABLED</State><Roles><Role>${name}</Role></Roles></User>`,
  )}<User userId="agent" username="agent"><State>SYSTEM</State><Roles><Role>admin</Role></Roles></User></Users>`,
};
const INSPECTOR = '/rest/strolch/inspector/defaultRealm';

describe('lists over REST', () => {
  const log: any[] = [];
  let [runtime, app]: any[] = [];
  let write: (work) => Promise<unknown>;
  const users: Record<string, Client> = {};

  const get = (path: string, query = {}, user = 'admin', headers = {}) =>
    users[user]('GET', `${path}?${new URLSearchParams(query)}`, undefined, headers);
  const bodyOf = async (...request: Parameters<typeof get>) => {
    const { status, body } = await get(...request);
    expect(status, body.msg).to.equal(200);
    return body;
  };
  const idsOf = async (...request: Parameters<typeof get>) =>
    (await bodyOf(...request)).data.map(({ id }) => id).join(' ');
  const refusalOf = async (...request: Parameters<typeof get>) => {
    const { status, body } = await get(...request);
    return `${status} ${body.field ?? '-'} ${body.position ? Object.values(body.position).join(':') : '-'} ${body.msg}`;
  };

  before(async () => {
    const logger = createLogger({ level: 'warn', stream: { write: (line) => void log.push(JSON.parse(line)) } });
    const properties = { dataStoreMode: 'EMPTY', slowSearchMs: 0, indexes: 'Resource/Part/size' };
    const Part = defineTemplate('Resource', 'Part', { size: field.integer() });
    runtime = await RuntimeMock.start(
      {
        applicationName: 'Test',
        root: folderWith(FILES),
        templates: [...SHOP, Node, Part],
        components: [PrivilegeHandler, { impl: RealmHandler, properties }],
      },
      { logger },
    );
    app = await createServer(runtime.agent);
    for (const template of [...SHOP, Node, Part]) exposeTemplate(app, `/${template.type.toLowerCase()}s`, template);
    exposeTemplate(app, '/notes', 'Note');
    const url = await app.listen({ port: 0, host: '127.0.0.1' });
    for (const name of Object.keys(ROLES)) users[name] = clientOf(url, (await logIn(url, name)).token);

    const certificate = await runtime.login('admin');
    write = (work) => runtime.transaction(certificate, work);
    await write(async (tx) => {
      for (const [id, name, city] of [
        ['ida', 'Ida Müller', 'Bern'],
        ['max', 'Max Ärni', 'Zürich'],
        ['vip', 'Vera Abt', 'Aarau'],
      ])
        await tx.create(Customer, { id, name, city });
      for (const [id, name, price, cost] of [
        ['tea', 'Green tea', '4.50', '3'],
        ['cup', 'Cup', '12', '1'],
        ['pot', 'Tea pot', '12', '2'],
        ['vip-gold', 'Gold', '99', '4'],
      ])
        await tx.create(Article, { id, name, price, cost, sku: `AA-${cost}` });
      const line = (article: string) => ({ article, price: 1, margin: 7 });
      await tx.create(Sale, { id: 's1', customer: 'max', lines: [line('tea'), line('vip-gold')] });
      await tx.create(Sale, { id: 's2', customer: 'ida', lines: [line('cup')] });
      await tx.create(Sale, { id: 's3', customer: 'vip', lines: [] });
      await tx.create(Sale, { id: 'vip-sale', customer: 'ida', lines: [line('pot')] });
      const ids = Array.from({ length: 25 }, (_, at) => `k${at}`);
      for (const id of ids) await tx.create(Node, { id, links: ids, next: 'k0', owner: 'ida', state: id.at(-1) });
      await tx.create(Node, { id: 'long', text: 'x'.repeat(1_000_000) });
      await tx.create(Node, { id: 'via', links: Array(21).fill('long') });
      for (let size = 0; size < 300; size++) await tx.create(Part, { id: `p${size}`, size });
      for (const note of parseModelXml(NOTES)) tx.add(note);
    });
  });
  after(() => app.close().then(() => runtime.destroy()));

  it('filters, searches and orders alike for a template and in the inspector', async () => {
    const cases: [string, string, object, string][] = [
      ['/articles', 'resources/Article', { filter: 'price >= 10', orderBy: '-price,name' }, 'vip-gold cup pot'],
      ['/articles', 'resources/Article', { orderBy: ' price , - Name,' }, 'tea pot cup vip-gold'],
      ['/articles', 'resources/Article', { orderBy: '+price,-name', descending: true }, 'vip-gold cup pot tea'],
      ['/articles', 'resources/Article', { search: 'TEA', filter: 'price > 5', query: 'o' }, 'pot'],
      ['/customers', 'resources/Customer', { search: 'zurich arni' }, 'max'],
      ['/customers', 'resources/Customer', { filter: "Sale.lines.article = 'tea'" }, 'max'],
      ['/sales', 'orders/Sale', { orderBy: 'relations:customer.city,-parameters:number' }, 's3 vip-sale s2 s1'],
      ['/notes', 'resources/Note', { orderBy: 'parameters:a, b', descending: true }, 'n2 n1 n3'],
      ['/nodes', 'resources/Node', { orderBy: '-state', limit: 2 }, 'k19 k9'],
      ['/articles', 'resources/Article', { orderBy: 'State', descending: true }, 'cup pot tea vip-gold'],
    ];
    for (const [path, inspected, query, ids] of cases)
      for (const at of [path, `${INSPECTOR}/${inspected}`]) expect(await idsOf(at, query), at).to.equal(ids);
    expect(await bodyOf('/articles', { filter: 'price = 12', limit: 1 })).to.include({ size: 2, dataSetSize: 4 });
    expect(await idsOf('/articles', { orderBy: ' ,' })).to.equal('cup vip-gold tea pot');
    const ofAllTypes = { filter: "city = 'Bern' or price > 50", orderBy: 'name' };
    expect(await idsOf(`${INSPECTOR}/resources/*`, ofAllTypes)).to.equal('vip-gold ida');
    const exported = await get(`${INSPECTOR}/resources/Article/xml`, { filter: 'price < 5' });
    expect(parseModelXml(exported.body).map(({ id }) => id)).to.deep.equal(['tea']);
    expect((await get(`${INSPECTOR}/resources/Article`, {}, 'unsearching')).status).to.equal(403);
  });

  it('answers a mistake with its field, its position and the nearest name', async () => {
    const cases: [object, RegExp][] = [
      [{ filter: 'total > 1 and\n  customer.cty = 1' }, /^400 filter 2:12 .*Did you mean "city"/],
      [{ filter: 'total >' }, /^400 filter 1:8 /],
      [{ orderBy: 'name, -totl' }, /^400 orderBy 1:7 .*Did you mean "total"/],
      [{ orderBy: 'lines.price' }, /^400 orderBy 1:1 .*single value/],
      [{ orderBy: 'a:b,'.repeat(11) }, /^400 orderBy 1:41 .*more than 10 keys/],
      [{ expand: 'customer,lines.articel' }, /^400 expand 1:10 .*Did you mean "article"/],
      [{ expand: 'total' }, /^400 expand 1:1 .*is no relation/],
      [{ expand: 'lines' }, /^400 expand 1:1 .*lines\.<relation>/],
      [{ expand: 'customer.Sale' }, /^400 expand 1:1 .*with a filter/],
      [{ cursor: 'nonsense' }, /^400 cursor /],
      [{ cursor: 'first', offset: 2 }, /^400 offset /],
      [{ cursor: 'first', limit: 0 }, /^400 limit /],
    ];
    for (const [query, refusal] of cases)
      for (const path of ['/sales', `${INSPECTOR}/orders/Sale`]) expect(await refusalOf(path, query)).to.match(refusal);
    for (const [path, query] of [
      ['Sale', { overview: true }],
      ['Sale/s1', { format: 'xml' }],
    ] as const)
      expect(await refusalOf(`${INSPECTOR}/orders/${path}`, { ...query, expand: 'customer' })).to.match(/^400 expand/);
  });

  it('warns of a parameter that no match has, wherever the page lies', async () => {
    const warningOf = async (path, query) => (await get(path, query)).headers.get('strolch-warning');
    expect(await warningOf('/articles', { orderBy: 'parameters:prize' })).to.include('so they are ordered by id');
    expect(await warningOf('/articles', { orderBy: 'name,-parameters:prize' })).to.include('does not order them');
    expect(await warningOf('/articles', { orderBy: 'parameters:price', offset: 9 })).to.equal(null);
    expect(await warningOf('/articles', { orderBy: 'parameters:prize', search: 'none' })).to.equal(null);
    expect(await warningOf(`${INSPECTOR}/resources/*`, { orderBy: 'prize' })).to.include('"prize"');
  });

  it('pages by a cursor, without counts, while others write', async () => {
    for (const [path, start] of [
      ['/parts', 'first'],
      [`${INSPECTOR}/resources/Part`, ''],
    ]) {
      const seen: string[] = [];
      const before = await idsOf(path, { filter: 'size < 10', orderBy: '-size' });
      for (let cursor = start; cursor !== null;) {
        const page = await bodyOf(path, { filter: 'size < 10', orderBy: '-size', limit: 3, cursor });
        expect(page).to.include({ limit: 3 }).and.not.have.any.keys('size', 'dataSetSize');
        seen.push(...page.data.map(({ id }) => id));
        await write(async (tx) => tx.update((await tx.getResourceBy('Part', seen.at(-1), true)).set('size', 500)));
        cursor = page.nextCursor;
      }
      expect(seen.join(' ')).to.equal(before);
    }
  });

  it('reads an ordered page and its count from an index, unless a policy must see each element', async () => {
    const examinedFor = async (path: string, query: object, user?: string) => {
      // The same search is logged only once a minute.
      const { clock } = runtime.agent;
      const now = clock.now;
      clock.now = () => now.call(clock) + 61_000;
      log.length = 0;
      await bodyOf(path, { limit: 5, ...query }, user);
      return log.find(({ search }) => search).examined;
    };
    for (const path of ['/parts', `${INSPECTOR}/resources/Part`]) {
      for (const query of [{ orderBy: '-size', filter: 'size > 20' }, { orderBy: 'parameters:size' }])
        for (const paging of [{}, { cursor: 'first' }])
          expect(await examinedFor(path, { ...query, ...paging }), JSON.stringify([path, query])).to.be.below(30);
    }
    expect(await examinedFor('/parts', { orderBy: '-size' }, 'clerk')).to.be.at.least(300);
    expect(await examinedFor('/parts', { orderBy: '-size', cursor: 'first' }, 'clerk')).to.be.below(30);
  });

  it('replaces ids by their targets, in rows, in lists and further on', async () => {
    const [max, tea] = [(await bodyOf('/customers/max')).data, (await bodyOf('/articles/tea')).data];
    const expand = 'customer, lines.article,relations:customer';
    for (const sale of [
      (await bodyOf('/sales', { expand, orderBy: 'id' })).data[0],
      (await bodyOf('/sales/s1', { expand })).data,
      await bodyOf(`${INSPECTOR}/orders/Sale/s1`, { expand, flat: true }),
    ])
      expect([sale.customer, sale.lines[0].article, sale.lines[1].article.id]).to.deep.equal([max, tea, 'vip-gold']);
    const [{ parameterBags }] = (await bodyOf(`${INSPECTOR}/orders/Sale`, { expand })).data;
    const row: any = Object.values<any>(parameterBags).find(({ type, holds }) => type === 'lines' && !holds);
    expect([parameterBags.relations.parameters.customer.value, row.parameters.article.value]).to.deep.equal([max, tea]);

    const node = (await bodyOf('/nodes/k1', { expand: 'links.next' })).data;
    expect([node.links[3].id, node.links[3].next.links[2], node.next]).to.deep.equal(['k3', 'k2', 'k0']);
    const note = (await bodyOf('/notes/n1', { expand: 'type' })).data;
    expect([note.type, note['relations:type'].name]).to.deep.equal(['Note', 'Cup']);
    const notes = (await bodyOf('/notes', { expand: 'readers' })).data;
    expect(notes.map(({ readers }) => readers?.map((one) => one.name ?? one))).to.deep.equal([
      ['Ida Müller', 'gone'],
      undefined,
      [],
    ]);
  });

  it('limits the depth, the elements and the characters that expand adds', async () => {
    const deep = (count: number) => ({ expand: Array(count).fill('next').join('.') });
    await bodyOf('/nodes/k1', deep(5));
    expect(await refusalOf('/nodes/k1', deep(6))).to.match(/^400 expand .*at most 5 relations/);
    expect(await refusalOf('/nodes/k1', { expand: 'links.links.links' })).to.match(/^400 expand .*10,000 elements/);
    expect(await refusalOf('/nodes/via', { expand: 'links' })).to.match(/^400 expand .*20,000,000 characters/);
  });

  it('never answers 304 for an element whose targets may have changed', async () => {
    for (const path of ['/sales/s1', `${INSPECTOR}/orders/Sale/s1`]) {
      expect((await get(path, {}, 'admin', { 'if-none-match': '"0"' })).status).to.equal(304);
      const { status, headers } = await get(path, { expand: 'customer' }, 'admin', { 'if-none-match': '"0"' });
      expect([status, headers.get('etag'), headers.get('cache-control')]).to.deep.equal([
        200,
        null,
        'no-cache, no-store',
      ]);
    }
  });

  it('treats a hidden parameter as one that does not exist', async () => {
    const asked = (name: string) => [{ filter: `${name} > 1` }, { orderBy: name }, { expand: name }];
    for (const [path, hidden] of [
      ['/articles', 'cost'],
      ['/sales', 'customer.pin'],
      ['/sales', 'lines.margin'],
      ['/nodes', 'owner'],
      [`${INSPECTOR}/orders/Sale`, 'customer.pin'],
    ]) {
      for (const [at, query] of asked(hidden).entries()) {
        const [refusal, ofUnknown] = [await refusalOf(path, query), await refusalOf(path, asked(`${hidden}x`)[at])];
        expect(refusal).to.match(/^400 /).and.not.include('Did you mean');
        expect(ofUnknown.replace('x"', '"')).to.equal(refusal);
      }
    }
    expect(await refusalOf('/customers', { filter: 'Node is empty' })).to.include('has no field');
    expect(await refusalOf('/articles', { orderBy: 'name,-parameters:cost' })).to.match(/^400 orderBy/);
    expect(await idsOf('/customers', { search: 'secret' })).to.equal('');
    const full = await bodyOf(`${INSPECTOR}/orders/Sale`, { expand: 'customer,lines.article' });
    expect(JSON.stringify(full)).not.to.match(/secret-pin|"cost"/);

    // Here it is the element that hides it, and not its template.
    for (const query of [{ filter: "word = 'zebra'" }, { search: 'zebra' }, { filter: "readers.city = 'Zürich'" }])
      expect(await idsOf('/notes', query)).to.equal('');
    for (const query of ['parameters:word:zeb', '?:word:zebra']) {
      expect(await idsOf('/notes', { query })).to.equal('');
      expect(await idsOf(`${INSPECTOR}/resources/Note`, { query })).to.equal('n2');
    }
    for (const orderBy of ['word', 'parameters:word']) {
      const { data, nextCursor } = await bodyOf('/notes', { orderBy, limit: 1, cursor: 'first' });
      expect(data[0].id).to.equal('n2');
      expect(Buffer.from(nextCursor, 'base64url').toString()).not.to.include('zebra');
    }
  });

  it('asks for the Get privilege of each type that a path or expand leads to', async () => {
    for (const query of [{ expand: 'customer' }, { filter: "customer.city = 'Bern'" }, { orderBy: 'customer.city' }])
      for (const path of ['/sales', `${INSPECTOR}/orders/Sale`])
        expect(await refusalOf(path, query, 'cashier')).to.match(/^403 .*GetResource for "Customer"/);
    expect(await refusalOf('/sales/s3', { expand: 'lines.article' }, 'cashier')).to.match(/^403 /);
    expect(await refusalOf('/articles', { filter: 'prize > 1' }, 'cashier')).to.match(/^403 /);
    expect(await idsOf('/sales', { filter: "customer = 'max'" }, 'cashier')).to.equal('s1');
    expect(await idsOf(`${INSPECTOR}/resources/Customer`, { filter: "city = 'Bern'" }, 'cashier')).to.equal('ida');
  });

  it('tells nothing of the elements that a policy refuses', async () => {
    expect(await bodyOf('/articles', {}, 'clerk')).to.include({ size: 3, dataSetSize: 3 });
    expect(await bodyOf('/articles', { filter: 'price > 50' }, 'clerk')).to.include({ size: 0, dataSetSize: 3 });
    const last = await bodyOf('/articles', { orderBy: 'price', limit: 3, cursor: 'first' }, 'clerk');
    expect(last.nextCursor).to.equal(null);
    for (const [path, query, forAdmin, forClerk] of [
      ['/sales', { filter: "customer.city = 'Aarau'" }, 's3', ''],
      ['/sales', { filter: 'lines.article.price > 50' }, 's1', ''],
      ['/articles', { filter: 'Sale is empty' }, '', 'pot'],
      ['/sales', { orderBy: '-customer.name' }, 's3 s1 s2 vip-sale', 's1 s2 s3'],
    ] as const)
      expect([await idsOf(path, query), await idsOf(path, query, 'clerk')]).to.deep.equal([forAdmin, forClerk]);
    const [s1, , s3] = (await bodyOf('/sales', { expand: 'customer,lines.article', orderBy: 'id' }, 'clerk')).data;
    expect([s1.lines[0].article.id, s1.lines[1].article, s3.customer]).to.deep.equal(['tea', 'vip-gold', 'vip']);
  });

  it('describes its queries, and all that it answers, in OpenAPI', async () => {
    const ajv = new (require('ajv/dist/2020.js').Ajv2020)({ strict: false, validateSchema: false, logger: false });
    const { paths } = await bodyOf('/rest/openapi.json');
    const ofType = '/rest/strolch/inspector/{realm}/{kind}/{type}';
    for (const path of ['/sales', ofType]) {
      const names = paths[path].get.parameters.map(({ name }) => name);
      expect(names).to.include.members(['filter', 'search', 'orderBy', 'expand', 'cursor']);
    }
    const expand = 'customer,lines.article';
    for (const [documented, path, query, status = 200] of [
      ['/sales', '/sales', { expand }],
      ['/sales', '/sales', { expand, cursor: 'first' }],
      ['/sales', '/sales', { filter: '(' }, 'default'],
      ['/sales/{id}', '/sales/s1', { expand }],
      ['/notes', '/notes', { expand: 'readers' }],
      [ofType, `${INSPECTOR}/resources/Note`, { expand: 'readers', cursor: 'first', limit: 1 }],
      [`${ofType}/{id}`, `${INSPECTOR}/orders/Sale/s1`, { expand }],
    ] as any[]) {
      const validate = ajv.compile(paths[documented].get.responses[status].content['application/json'].schema);
      expect(validate((await get(path, query)).body), `${path}: ${ajv.errorsText(validate.errors)}`).to.equal(true);
    }
  });
});

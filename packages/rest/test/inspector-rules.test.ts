import { defineTemplate, field } from '@strolch/model';
import { expect } from 'chai';
import { SHOP } from '../../../test-support/shop-templates.js';
import { faultsOf, startServer } from './support.js';

const Job = defineTemplate('Activity', 'Job', { rate: field.decimal({ scale: 4 }), note: field.string() });

describe('the inspector under the rules of templates', () => {
  const [R, O, A] = ['resources', 'orders', 'activities'].map((kind) => `/inspector/defaultRealm/${kind}`);
  let server: Awaited<ReturnType<typeof startServer>>;
  let admin: typeof server.admin;
  const XML = { 'content-type': 'application/xml' };
  const LINES = [{ article: 'tea', quantity: 2, price: '4.50', margin: '1.25' }];
  const flatOf = async (path: string) => ({ ...(await admin('GET', `${path}?flat=true`)).body, version: undefined });

  before(async () => {
    ({ admin } = server = await startServer({ templates: [...SHOP, Job], realm: { enableVersioning: true } }));
    await admin('POST', `${R}/Customer?flat=true`, { id: 'ida', login: 'ida' });
    await admin('POST', `${R}/Article?flat=true`, { id: 'tea', sku: 'TE-1', price: '4.5' });
    await admin('POST', `${O}/Sale?flat=true`, { id: 's1', number: 'SO-00077', customer: 'ida', lines: LINES });
  });
  after(() => server.close());

  it('creates an element from the values that it needs, and lists all that are at fault', async () => {
    expect(await flatOf(`${O}/Sale/s1`)).to.deep.include({
      name: 's1',
      number: 'SO-00001',
      total: '9.00',
      lines: LINES,
    });
    const refused = await admin('POST', `${R}/Article?flat=true`, { id: '', price: 'much', stock: -1 });
    expect(faultsOf(refused)).to.equal('400: price type, id type, sku required, stock min');
    const job = await admin('POST', `${A}/Job?flat=true`, { id: 'j', rate: 1.2345 });
    expect(job.body).to.include({ name: 'j', rate: '1.2345', note: null });
  });

  it('gives unset values as null and no index keys, and describes an element by its template', async () => {
    const [{ parameterBags }] = (await admin('GET', `${R}/Customer`)).body.data;
    expect(parameterBags).to.have.keys('parameters');
    expect(parameterBags.parameters.parameters.city.value).to.equal(null);
    const { body: schema } = await admin('GET', `${R}/Article/tea/schema`);
    expect(schema.required).to.deep.equal(['sku', 'price']);
    expect(schema).to.deep.equal((await admin('GET', `${R}/Template/Article/schema`)).body);
  });

  it('takes back each form that it gave, also without the keys that a client does not know', async () => {
    await admin('POST', `${A}/Job?flat=true`, { id: 'k', rate: '0.0001', note: '' });
    const known = (key, value) => (['holds', 'optional', 'scale'].includes(key) ? undefined : value);
    for (const path of [`${O}/Sale/s1`, `${R}/Article/tea`, `${R}/Customer/ida`, `${A}/Job/k`]) {
      const before = await flatOf(path);
      const contentOf = async () => (await admin('GET', path)).body.parameterBags;
      const bags = await contentOf();
      for (const [query, change, headers] of [
        ['?flat=true', (body) => body],
        ['', (body) => body],
        ['', (body) => JSON.stringify(body, known)],
        ['?format=xml', (body) => body, XML],
        ['?format=xml', (body) => body.replace(/ (Holds|Scale|ExactType)="\w+"/g, ''), XML],
      ] as const) {
        const { status, body } = await admin(
          'PUT',
          path + query,
          change((await admin('GET', path + query)).body),
          headers,
        );
        expect(status, body.msg).to.equal(200);
        expect(await flatOf(path)).to.deep.equal(before);
        expect(await contentOf()).to.deep.equal(bags);
      }
    }
    // The keys that it never saw are back.
    expect(faultsOf(await admin('POST', `${R}/Customer?flat=true`, { login: 'IDA' }))).to.equal('409: login unique');
  });

  it('keeps the rules on each route that writes', async () => {
    const path = `${R}/Article/tea`;
    const full = async (values: object) => {
      const { body } = await admin('GET', path);
      for (const [id, value] of Object.entries(values)) body.parameterBags.parameters.parameters[id].value = value;
      return body;
    };
    const xml = (await admin('GET', `${path}?format=xml`)).body.replace(/<Version[^>]*>/, '');
    const twin = xml.replace('Id="tea"', 'Id="twin"');
    const answers = [
      await admin('PUT', `${path}?flat=true`, { ...(await flatOf(path)), stock: -1, bestBefore: 'soon' }),
      await admin('PUT', path, await full({ stock: '-1', sku: null })),
      await admin('PUT', path, { ...(await full({})), parameterBags: {} }),
      await admin('PUT', path, await full({ stock: null })),
      await admin('POST', R, { ...(await full({})), id: 'twin', version: undefined }),
      await admin('PUT', path, xml.replace('TE-1', 'tea'), XML),
      await admin('POST', R, twin, XML),
      await admin(
        'POST',
        '/inspector/defaultRealm/import?addResources=true',
        `<StrolchModel>${twin}</StrolchModel>`,
        XML,
      ),
      await admin('DELETE', path),
      await admin('DELETE', `${R}/Customer?ids=ida`),
      await admin('DELETE', `${R}/Template/Article`),
    ];
    expect(answers.map(faultsOf)).to.deep.equal([
      '400: bestBefore type, stock min',
      '400: sku required, stock min',
      '400: sku required, price required',
      '400: ',
      '409: sku unique',
      '400: sku pattern',
      '409: sku unique',
      '409: sku unique',
      '409: lines[0].article onRemove',
      '409: customer onRemove',
      '409: ',
    ]);
  });

  it('refuses a revert to a value that another element has taken since', async () => {
    const { body } = await admin('POST', `${R}/Article?flat=true`, { id: 'old', sku: 'OL-1', price: 1 });
    await admin('PUT', `${R}/Article/old?flat=true`, { ...body, sku: 'OL-2' });
    await admin('POST', `${R}/Article?flat=true`, { id: 'new', sku: 'OL-1', price: 1 });
    const revert = () => admin('POST', `${R}/Article/old/versions/0/revert?flat=true`);
    expect(faultsOf(await revert())).to.equal('409: sku unique');
    await admin('DELETE', `${R}/Article/new`);
    expect((await revert()).body.sku).to.equal('OL-1');
  });

  it('never fails on full JSON whose bags are not what they should be', async () => {
    const { body } = await admin('GET', `${O}/Sale/s1`);
    const original = JSON.stringify({ ...body, id: 'odd', version: undefined }).replace('SO-00001', '');
    const edits = [
      ...['Rows', 'Keys', 'Bogus'].map((holds) => (bags) => (bags.parameters.holds = holds)),
      ...['Fields', 'Rows', 'Keys'].map((holds) => (bags) => (bags['lines.1'].holds = holds)),
      (bags) => delete bags.lines,
      (bags) => (bags.lines.holds = 'Fields'),
      (bags) => (bags.lines.parameters = {}),
      (bags) => (bags['lines.1'].parameters = {}),
      (bags) => (bags.relations.type = 'lines'),
      (bags) => (bags.relations.parameters.customer.type = 'Text'),
      (bags) => (bags['lines.1'].parameters.price.type = 'String'),
      (bags) => (bags['lines.1'].parameters.price.scale = 99),
      (bags) => (bags.parameters.parameters.total.rules = { min: 'x' }),
      (bags) => (bags.parameters.parameters.total = 7),
      (bags) => (bags.indexKeys = { ...bags.parameters, id: 'indexKeys' }),
    ];
    for (const edit of edits) {
      const json = JSON.parse(original);
      edit(json.parameterBags);
      const { status } = await admin('POST', O, json);
      expect(status, String(edit)).to.be.oneOf([200, 400]);
      if (status === 200) expect((await admin('DELETE', `${O}/Sale/odd`)).status).to.equal(200);
    }
  });
});

import { createRequire } from 'node:module';
import { defineTemplate, field, parseModelXml, toJsonSchema } from '@strolch/model';
import { exposeTemplate } from '@strolch/rest';
import { expect } from 'chai';
import { clientOf } from '../../../test-support/http.js';
import { Article, Customer, Sale, SHOP } from '../../../test-support/shop-templates.js';
import { startServer } from './support.js';

const require = createRequire(import.meta.url);
const ajv = require('ajv-formats')(new (require('ajv/dist/2020.js').Ajv2020)({ strict: false }));

const Sample = defineTemplate('Order', 'Sample', {
  word: field.string({ minLength: 2, maxLength: 3, pattern: '^[a-z ]+$' }),
  text: field.text({ required: true, default: 'x' }),
  size: field.choice(['ab', 'kg']),
  flag: field.boolean(),
  count: field.integer({ min: 1, max: 5, default: 1 }),
  ratio: field.float({ min: 0 }),
  big: field.long({ min: 0n }),
  price: field.decimal({ scale: 1, min: 0 }),
  whole: field.decimal({ scale: 0, default: 0 }),
  day: field.day(),
  moment: field.date(),
  span: field.duration(),
  words: field.stringList({ maxLength: 1, pattern: '^a' }),
  counts: field.integerList({ min: 1 }),
  bigs: field.longList(),
  ratios: field.floatList(),
  number: field.sequence('N-#'),
  rows: field.rows(
    { day: field.day({ required: true }), big: field.long(), pin: field.string({ hidden: true }) },
    { maxLength: 1 },
  ),
});

const IN_XML = `<StrolchModel><Resource Id="Part" Name="Part" Type="Template">
  <ParameterBag Id="parameters" Name="Parameters" Type="Parameters">
    <Parameter Id="code" Name="Code" Type="String" Value="" MinLength="2" Choices="ab, kg"/>
    <Parameter Id="big" Name="Big" Type="Long" Value="1" Min="1"/>
    <Parameter Id="counts" Name="Counts" Type="IntegerList" Value="1, 2"/>
    <Parameter Id="moment" Name="Moment" Type="Date" Value="-"/>
    <Parameter Id="price" Name="Price" Type="Decimal"/>
  </ParameterBag>
  <Policies><Policy Type="Pricing" Value="key:Flat"/></Policies>
</Resource></StrolchModel>`;

const VALUES = [
  ...[
    null,
    true,
    0,
    3,
    -1,
    1.5,
    2 ** 31,
    '',
    ' ',
    'ab',
    'abcd',
    'AB',
    '3',
    '-3',
    '1.5',
    '1.55',
    'NaN',
    'P1DT1.5S',
    'PT',
    'Closed',
  ],
  ...['9007199254740993', '2027-03-01', '2027-02-30', '2027-03-01T10:00:00+01:00', '2027-03-01T10'],
  ...[
    [],
    [''],
    ['a'],
    ['a', 'ab'],
    [0],
    [2],
    [1.5],
    ['7'],
    [null],
    {},
    [{}],
    [{ day: null }],
    [{ day: '2027-03-01', big: '1' }],
  ],
  ...[[{ day: '2027-03-01', pin: '' }], [{ day: '2027-03-01' }, { day: '2027-03-01' }]],
];

describe('the JSON Schema of a template with rules', () => {
  it('says what the definition says', () => {
    const { properties, required } = toJsonSchema(Article) as any;
    expect(required).to.deep.equal(['sku', 'price']);
    expect(properties.price).to.deep.equal({
      ...{ title: 'Price', type: 'string', pattern: '^\\d{1,30}(\\.\\d{1,2})?$' },
      ...{ 'x-scale': 2, 'x-minimum': '0', 'x-type': 'Decimal', 'x-uom': 'CHF' },
    });
    expect(properties.sku).to.include({ title: 'SKU', type: 'string', pattern: '^[A-Z]{2}-\\d+$', 'x-unique': true });
    expect(properties.stock).to.include({ type: 'integer', minimum: 0, default: 0 });
    expect(properties.unit).to.deep.include({ type: ['string', 'null'], enum: ['piece', 'kg', null] });
    expect(properties.bestBefore).to.deep.include({ title: 'Best before', type: ['string', 'null'], format: 'date' });
    expect(properties.tags).to.deep.include({ type: 'array', maxItems: 3, default: [] });
    const sale = toJsonSchema(Sale, { ignoreHidden: true, use: 'update' }) as any;
    expect(sale.required).to.deep.equal(['customer', 'total', 'lines']);
    expect(sale.properties.number).to.include({ readOnly: true, type: 'string' });
    expect(sale.properties.total).not.to.have.property('default');
    expect(sale.properties.lines.items.required).to.deep.equal(['article', 'price']);
    expect(sale.properties.lines.items.properties).to.have.keys('article', 'quantity', 'price');
    expect(toJsonSchema(Customer, { ignoreHidden: true }).properties).not.to.have.any.keys('pin', 'indexKeys');
  });

  it('allows in OpenAPI only what the routes accept, and all that they answer', async () => {
    await using server = await startServer({
      templates: [...SHOP, Sample],
      routes(app) {
        exposeTemplate(app, '/samples', Sample);
        exposeTemplate(app, '/parts', 'Part');
      },
    });
    await server.add(...parseModelXml(IN_XML));
    const send = clientOf(server.url, server.admin.token);
    const { paths } = (await send('GET', '/rest/openapi.json')).body;
    const schemaIn = ({ content }) => content['application/json'].schema;
    for (const path of ['/samples', '/parts']) {
      const body = schemaIn(paths[path].post.requestBody);
      const [allows, allowsPut, answers, refusals] = [
        body,
        schemaIn(paths[`${path}/{id}`].put.requestBody),
        schemaIn(paths[path].post.responses[200]),
        schemaIn(paths[path].post.responses.default),
      ].map((schema) => ajv.compile(schema));
      for (const key of Object.keys(body.properties)) {
        if (['objectType', 'type', 'id', 'name', 'version', 'number', 'policies'].includes(key)) continue;
        // Of a list as text, the schema cannot describe the items, nor the range of a Long as text.
        const isVague = (value) => path === '/parts' && ['counts', 'big'].includes(key) && typeof value === 'string';
        const allowed = VALUES.filter((value) => allows({ [key]: value }) && !isVague(value));
        expect(
          allowed.filter((value) => value !== null),
          key,
        ).to.have.length.above(0);
        for (const value of allowed) {
          const { status, body: answer } = await send('POST', path, { [key]: value });
          expect(status, `${key} ${JSON.stringify(value)}: ${answer.msg}`).to.equal(200);
          expect(answers(answer), ajv.errorsText(answers.errors)).to.equal(true);
          expect(allowsPut(answer.data), ajv.errorsText(allowsPut.errors)).to.equal(true);
        }
      }
      expect(allows({ unknown: 1 })).to.equal(false);
      const { body: refusal } = await send('POST', path, { unknown: 1, price: 'x' });
      expect(refusal.violations).to.have.length(2);
      expect(refusals(refusal)).to.equal(true);
    }
  });
});

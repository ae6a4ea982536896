import { ConfigurationError, ValidationError } from '@strolch/errors';
import {
  Day,
  Decimal,
  defineTemplate,
  Duration,
  field,
  fillFromFlatJson,
  fromFullJson,
  fromTemplate,
} from '@strolch/model';
import { hasRules, PARAMETER_TYPES, parseModelXml, toFlatJson, toFullJson, toModelXml, Version } from '@strolch/model';
import { fieldsText } from '@strolch/model/internal';
import { fromRecord, toRecord } from '@strolch/model/store';
import { expect } from 'chai';
import fc from 'fast-check';

const All = defineTemplate('Resource', 'All', {
  string: field.string({ pattern: '^<a>&"$', unique: { with: ['day'], ignoreCase: true } }),
  text: field.text({ maxLength: 9 }),
  boolean: field.boolean(),
  integer: field.integer({ min: -1, uom: 'kg', label: 'Weight' }),
  long: field.long({ max: 2n ** 60n }),
  float: field.float({ fixed: true }),
  decimal: field.decimal({ scale: 3, min: '0.001' }),
  price: field.decimal({ default: 1 }),
  moment: field.date({ min: new Date(5) }),
  day: field.day({ renamedFrom: 'expires' }),
  duration: field.duration(),
  choice: field.choice(['a,b', 'c']),
  strings: field.stringList(),
  longs: field.longList({ required: true }),
  number: field.sequence('N-{year}-##'),
  one: field.toOne(() => All, { onRemove: 'clear' }),
  many: field.toMany(() => All),
  lines: field.rows({
    one: field.toOne(() => All),
    price: field.decimal(),
    cost: field.integer({ hidden: true, default: 0 }),
  }),
});

const fresh = (): any => fromTemplate(All.template, 'a');
const read = (xml: string) => parseModelXml(xml).map((parsed: any) => parsed.element ?? parsed);
const trips = {
  XML: (element) => read(toModelXml([element]))[0],
  'full JSON': (element) => fromFullJson(JSON.parse(JSON.stringify(toFullJson(element)))),
  'a record': (element) => {
    const copy = element.getClone();
    copy.version = Version.of({ version: 0, createdBy: 'a', created: 0 });
    return fromRecord(toRecord(copy));
  },
};

const orUnset = (arbitrary) => fc.option(arbitrary, { freq: 3 });
const decimals = (scale: number) =>
  fc
    .oneof(fc.bigInt({ min: -9999n, max: 9999n }), fc.bigInt({ min: -(10n ** 29n), max: 10n ** 29n }))
    .map((units) => Decimal.of(`${units}e-${scale}`));
const VALUES = fc.record({
  string: orUnset(fc.constantFrom('', ' ', '0', '\0')),
  text: orUnset(fc.constantFrom('', '\n', 'a')),
  boolean: orUnset(fc.boolean()),
  integer: orUnset(fc.constantFrom(0, 1)),
  long: orUnset(fc.constantFrom(0n, 2n ** 62n)),
  float: orUnset(fc.constantFrom(0, 0.1)),
  decimal: orUnset(decimals(3)),
  moment: orUnset(fc.constantFrom(new Date(0), new Date(1))),
  day: orUnset(fc.constantFrom(Day.of('1970-01-01'), Day.of('0001-01-01'))),
  duration: orUnset(fc.constantFrom(Duration.ZERO, Duration.parse('P1D'))),
  strings: fc.constantFrom([], ['a;', 'b']),
  longs: fc.constantFrom([], [0n, 2n ** 62n]),
  one: orUnset(fc.constant('b')),
  lines: fc.array(fc.record({ one: orUnset(fc.constant('b')), price: orUnset(decimals(2)), cost: fc.nat(9) }), {
    maxLength: 12,
    size: 'max',
  }),
});

describe('a definition', () => {
  for (const [form, trip] of Object.entries({
    ...trips,
    'flat JSON': (element) => fillFromFlatJson(fresh(), JSON.parse(JSON.stringify(toFlatJson(element)))),
  })) {
    it(`gives elements whose values survive ${form}, set or not`, () => {
      const property = fc.property(VALUES, (values) => {
        const element = fresh();
        for (const [id, value] of Object.entries(values)) element.set(id, value);
        const back = trip(element);
        expect(Object.fromEntries(Object.keys(values).map((id) => [id, back.get(id)]))).to.deep.equal({
          ...values,
          lines: values.lines.map((line) => ({ ...line })),
        });
      });
      fc.assert(property, { seed: 2, numRuns: 60 });
    });
  }

  it('gives a template whose rules survive every form, and elements without them', () => {
    for (const trip of Object.values(trips)) expect(fieldsText(trip(All.template))).to.equal(fieldsText(All.template));
    expect(trips.XML(All.template).getParameter('string').rules).to.deep.equal({
      pattern: '^<a>&"$',
      unique: true,
      uniqueWith: ['day'],
      ignoreCase: true,
    });
    expect(fresh().getParameter('string').rules).to.deep.equal({});
    expect(All.template.getParameter('integer')).to.include({ name: 'Weight', uom: 'kg' });
  });

  it("is written with Java's tags and types only, each with a value that Java reads", () => {
    const xml = toModelXml([All.template, fresh().set('lines', [{ price: 1 }])]);
    expect([...new Set(xml.match(/(?<=<)\w+/g))]).to.have.members([
      'StrolchModel',
      'Resource',
      'ParameterBag',
      'Parameter',
    ]);
    expect(PARAMETER_TYPES).to.include.members(
      [...xml.matchAll(/<Parameter .*? Type="(\w+)"/g)].map(([, type]) => type),
    );
    const asJava = xml.replace(
      /(?<=<Parameter(?:Bag)? .*) (?!(?:Id|Name|Type|Value|Interpretation|Uom)=)\w+="[^"]*"/g,
      '',
    );
    expect(read(asJava).map(hasRules)).to.deep.equal([false, false]);
  });

  it('has the JSON of the manual', () => {
    const element = fresh()
      .set('long', 3n)
      .set('day', '2027-03-01')
      .set('price', 12.5)
      .set('lines', [{ price: '2' }]);
    expect(toFlatJson(element, { without: ['hidden'] })).to.deep.include({
      ...{ name: 'a', long: '3', day: '2027-03-01', price: '12.50', integer: null, moment: null, one: null },
      ...{ many: [], lines: [{ one: null, price: '2.00' }] },
    });
  });

  it('refuses too many decimals, and an unset value where there is a default', () => {
    expect(String(fresh().set('price', '1.500').get('price'))).to.equal('1.50');
    for (const value of ['1.005', 0.1 + 0.2, null, '1e31'])
      expect(() => fresh().set('price', value), String(value)).to.throw(ValidationError, 'price: ');
    expect(() => fillFromFlatJson(fresh(), { price: 2 ** 53 + 2 }, { optional: true })).to.throw('Give it as text');
  });

  it('takes all rows or none, and names each fault', () => {
    const element = fresh().set('lines', [{ price: 1 }]);
    expect(() => element.set('lines', [{ price: '0.001' }, {}, { prize: 1 }, 7]))
      .to.throw(ValidationError, 'Did you mean "price"?')
      .with.property('violations')
      .that.satisfies((all) => all.map(({ field }) => field).join() === 'lines[0].price,lines[2],lines[3]');
    expect(() => element.set('lines', Array(5001).fill({}))).to.throw('at most 5000 rows');
    expect(element.get('lines')).to.have.length(1);
  });

  it('keeps the hidden values of rows that a client moves, changes and removes', () => {
    const element = fresh().set(
      'lines',
      [1, 2, 3].map((n) => ({ price: n, cost: n })),
    );
    fillFromFlatJson(
      element,
      { lines: [{ price: 3 }, { price: 7 }, { price: 1 }, { price: 8 }] },
      { optional: true, ignoreHidden: true },
    );
    expect(element.get('lines').map(({ cost }) => cost)).to.deep.equal([3, 2, 1, 0]);
  });

  for (const [fields, message] of [
    [{ name: field.string() }, 'name: Every Resource has that already'],
    [{ 'a b': field.string() }, 'only letters'],
    [{ a: 'string' }, 'made by field'],
    [{ a: field.integer({ minn: 1 } as any) }, 'Did you mean "min"?'],
    [{ a: field.integer({ min: 1, default: 0 }) }, 'a: Its default breaks its own rule'],
    [{ a: field.integer({ min: 2, max: 1 }) }, 'min is above its max'],
    [{ a: field.decimal({ scale: 19 }) }, 'from 0 to 18'],
    [{ a: field.string({ pattern: '(' }) }, 'no regular expression'],
    [{ a: field.boolean({ pattern: 'a' } as any) }, 'pattern does not apply to this Boolean'],
    [{ sku: field.string(), a: field.string({ unique: { with: ['skv'] } }) }, 'Did you mean "sku"?'],
    [{ a: field.string({ renamedFrom: 'b' }), b: field.string() }, '"b" can be only one of these'],
    [{ a: field.sequence('SO-{month}-#') }, 'needs one run of #'],
    [{ a: field.choice([]) }, 'at least one choice'],
    [{ a: field.toOne(undefined as any) }, 'toOne(() => Customer)'],
    [{ a: field.toOne(All, { required: true, onRemove: 'clear' }) }, 'cannot be cleared'],
    [{ a: field.rows({ b: field.string({ unique: true }) }) }, 'a.b: The rule unique does not apply'],
    [{ a: field.rows({ b: field.rows({}) }) }, 'cannot hold rows'],
  ] as const) {
    it(`is refused with "${message}"`, () => {
      expect(() => defineTemplate('Resource', 'T', fields as any).template)
        .to.throw(ConfigurationError, message)
        .with.property('message')
        .that.matches(/^The definition of Resource\/T is faulty/);
    });
  }

  it('can be written in XML with our types, and without values', () => {
    const [template] =
      read(`<StrolchModel><Resource Id="A" Name="A" Type="Template"><ParameterBag Id="parameters" Name="P" Type="Parameters">
      <Parameter Id="price" Name="P" Type="Decimal" Scale="3" Min="0" Value="1.5"/><Parameter Id="day" Name="D" Type="Day" Value=""/>
      <Parameter Id="count" Name="C" Type="Integer" Required="TRUE"/><Parameter Id="edited" Name="E" Type="Integer" Unset="true" Value="5"/>
    </ParameterBag></Resource></StrolchModel>`);
    expect(hasRules(template)).to.equal(true);
    expect(toFlatJson(fromTemplate(template))).to.include({ price: '1.500', day: null, count: null, edited: 5 });
  });
});

import {
  Duration,
  fillFromFlatJson,
  fromFullJson,
  fromTemplate,
  parseJson,
  Resource,
  stringifyJson,
  toFlatJson,
  toFullJson,
  toJsonSchema,
} from '@strolch/model';
import { Ajv } from 'ajv';
import { expect } from 'chai';
import fc from 'fast-check';
import { contentOf } from '../../../test-support/arbitraries.js';

function template() {
  const element = new Resource({ id: 'Book', name: 'Untitled', type: 'Template' })
    .setString('title', '')
    .setInteger('quantity', 0);
  element
    .setLong('isbn', 0n)
    .setDouble('price', 0)
    .setDate('published', new Date(0))
    .setDuration('loan', Duration.ZERO)
    .setStringList('tags', []);
  element
    .addParameterBag({ id: 'internal', type: 'Private' })
    .addParameter({ id: 'sold', type: 'Boolean', hidden: true });
  return element;
}
const VALID = {
  name: 'Tides',
  title: 't',
  quantity: 3,
  isbn: '9007199254740993',
  price: 1.5,
  published: '2024-01-01T00:00:00Z',
  loan: 'P2W',
  tags: ['a;b', 'c'],
  sold: true,
};

describe('flat JSON', () => {
  it('fills an element, and reads back what it wrote', () => {
    const book = fillFromFlatJson(fromTemplate(template(), 'b'), {
      ...VALID,
      id: 'ignored',
      unknown: 1,
      quantity: '3',
    });
    expect([book.id, book.name, book.get('quantity'), book.get('isbn'), book.get('tags')]).to.deep.equal([
      'b',
      'Tides',
      3,
      9007199254740993n,
      ['a;b', 'c'],
    ]);
    for (const options of [{}, { listsAsArrays: true, flatBags: ['internal'] }]) {
      const json = parseJson(stringifyJson(toFlatJson(book, options)));
      expect(contentOf(fillFromFlatJson(fromTemplate(template(), 'b'), json, options))).to.deep.equal(contentOf(book));
    }
  });

  for (const [field, value] of [
    ['quantity', 'many'],
    ['quantity', 1.5],
    ['quantity', null],
    ['quantity', 2 ** 31],
    ['quantity', undefined],
    ['quantity', [1]],
    ['isbn', 2 ** 60],
    ['price', '1,5'],
    ['price', 'NaN'],
    ['price', Infinity],
    ['published', '2024-02-30'],
    ['published', 5],
    ['loan', 'PT1MS'],
    ['tags', [{}]],
    ['sold', 'yes'],
    ['title', {}],
    ['name', ''],
    ['name', null],
    ['type', 'Author'],
    ['objectType', 'Order'],
  ] as const) {
    it(`refuses ${field} = ${JSON.stringify(value)}, and changes nothing`, () => {
      const book = fromTemplate(template());
      const before = contentOf(book);
      expect(() => fillFromFlatJson(book, { ...VALID, [field]: value }))
        .to.throw(`${field}: `)
        .that.includes({ code: 'INVALID_INPUT', field });
      expect(contentOf(book)).to.deep.equal(before);
    });
  }

  it('names every field at fault', () => {
    expect(() => fillFromFlatJson(template(), { ...VALID, quantity: 'x', price: null })).to.throw(
      /^quantity: .* price: /,
    );
  });

  it('can leave parameters optional, ignored or non-empty', () => {
    const book = fillFromFlatJson(
      template(),
      { quantity: 2, sold: true, price: 9 },
      { optional: true, ignoreHidden: true, ignoreParameters: ['price'] },
    );
    expect([book.get('quantity'), book.get('sold'), book.get('price')]).to.deep.equal([2, false, 0]);
    expect(() => fillFromFlatJson(book, { title: '' }, { optional: true, nonEmpty: ['title'] })).to.throw(
      'title: The value cannot be empty.',
    );
    expect(() => fillFromFlatJson(book, { id: 'x' }, { optional: true, sameId: true })).to.throw('id: Expected "Book"');
  });

  it('leaves out and adds what it is asked to', () => {
    const options = {
      without: ['objectType', 'name', 'hidden'],
      ignoreBags: ['parameters'],
      withLocator: true,
      hook: (_, json) => (json.extra = 1),
    } as const;
    expect(toFlatJson(template(), options)).to.deep.equal({
      id: 'Book',
      locator: 'Resource/Template/Book',
      type: 'Template',
      extra: 1,
    });
    expect(toFullJson(template(), { flatBagTypes: ['Private'] }).internal).to.deep.equal({ sold: false });
  });
});

describe('flat JSON with distinct keys', () => {
  it('holds each value of any element once, and sets each again', () => {
    const ids = fc.constantFrom('name', 'version', 'policies', 'locator', 'a', 'b:a', 'b:a:0', 'timedStates:a');
    const bags = fc.dictionary(fc.constantFrom('parameters', 'b', 'b:a', 'timedStates'), fc.uniqueArray(ids));
    const holdsAll = (shape: Record<string, string[]>) => {
      const build = (valueAt: (position: number) => number) => {
        const element = new Resource({ id: 'r', name: 'R', type: 'T' }).setPolicyDef('P', 'key:p');
        element.addTimedState({ id: 'a', type: 'Integer' });
        let position = 0;
        for (const [id, keys] of Object.entries(shape)) {
          const bag = element.addParameterBag({ id });
          for (const key of keys) bag.setInteger(key, valueAt(position++));
        }
        return element;
      };
      const element = build((position) => position);
      const json = toFlatJson(element, { distinctKeys: true });
      expect(json).to.deep.include({ name: 'R', policies: { P: 'key:p' } });
      const numbers = Object.values(json).filter((value) => typeof value === 'number');
      expect(numbers).to.have.members([...Object.values(shape).flat().keys()]);
      expect(
        contentOf(
          fillFromFlatJson(
            build(() => -1),
            json,
          ),
        ),
      ).to.deep.equal(contentOf(element));
    };
    fc.assert(fc.property(bags, holdsAll), { seed: 17, numRuns: 300 });
  });

  it('leaves out the locators that would repeat a very long id', () => {
    const element = new Resource({ id: 'r', name: 'R', type: 'T' }).setInteger('a', 1);
    element.addParameterBag({ id: 'x'.repeat(3000) }).setInteger('b', 1);
    expect(JSON.stringify(toFullJson(element, { withLocator: true })).match(/(?<="locator":")[^"]+/g)).to.deep.equal([
      'Resource/T/r',
      'Resource/T/r/Bag/parameters',
      'Resource/T/r/Bag/parameters/a',
    ]);
  });
});

describe('a change that takes items out of a list', () => {
  it('takes the last of each, and tells -0 from 0', () => {
    const state = template().addTimedState({
      id: 's',
      type: 'FloatList',
      values: [{ time: 0, value: [1, -0, 2, 1, 0, NaN, 1] }],
    });
    state.applyChange({ time: 0, type: 'FloatList', value: [1, -0, 1, NaN, 9], inverse: true });
    expect(state.getValueAt(0)).to.deep.equal([1, 2, 0]);
  });
});

describe('a policy', () => {
  it('is trimmed, cannot be blank, and is not shared with a copy', () => {
    const element = template().setPolicyDef(' A ', 'key:a ');
    const copy = element.getClone().setPolicyDef('B', 'key:b');
    element.setPolicyDef('C', 'key:c');
    expect([[...element.policies].join(), [...copy.policies].join()]).to.deep.equal([
      'A,key:a,C,key:c',
      'A,key:a,B,key:b',
    ]);
    expect(() => element.setPolicyDef('A', 'key: ')).to.throw('is no policy');
    expect(() => element.setPolicyDef(' ', 'key:a')).to.throw('cannot be empty');
  });
});

describe('JSON text', () => {
  it('keeps 64-bit numbers exact, and touches nothing inside a string', () => {
    const text = '{"a":9223372036854775807,"b":"\\" 9007199254740993","c":0.12345678901234567,"d":1000000000000000}';
    expect(parseJson(text)).to.deep.equal({
      a: '9223372036854775807',
      b: '" 9007199254740993',
      c: 0.12345678901234566,
      d: 1e15,
    });
    expect(stringifyJson({ a: -(2n ** 63n), b: '1' })).to.equal('{"a":-9223372036854775808,"b":"1"}');
  });

  it('does not repeat the text around a fault', () => {
    expect(() => parseJson('{"password": secret}')).to.throw(/^This is not valid JSON: (?!.*secret)/);
  });
});

describe('full JSON', () => {
  const parameter = (json) => json.parameterBags.parameters.parameters;
  for (const [field, damage] of Object.entries<(json: any) => unknown>({
    objectType: (json) => (json.objectType = 'Order'),
    name: (json) => delete json.name,
    parameterBags: (json) => (json.parameterBags = []),
    'parameterBags.parameters.parameters.quantity.value': (json) => (parameter(json).quantity.value = 'many'),
    'parameterBags.parameters.parameters.quantity.type': (json) => (parameter(json).quantity.type = 'int'),
    'parameterBags.parameters.parameters.title.id': (json) => (parameter(json).title.id = 'other'),
    'policies.P': (json) => (json.policies = { P: 'K' }),
  })) {
    it(`names the field ${field}`, () => {
      const json = toFullJson(template());
      damage(json);
      expect(() => fromFullJson(json, 'Resource'))
        .to.throw()
        .that.includes({ code: 'INVALID_INPUT', field });
    });
  }

  it('takes the text of a list once a client has edited it', () => {
    const json = toFullJson(template().setStringList('tags', ['a;b']));
    parameter(json).tags.value = 'x, y';
    expect(fromFullJson(json).get('tags')).to.deep.equal(['x', 'y']);
  });
});

describe('the JSON Schema of a template', () => {
  const accepts = (json, options?) => new Ajv({ strict: false }).compile(toJsonSchema(template(), options))(json);

  it('accepts the flat form', () => {
    expect(accepts(VALID)).to.equal(true);
    expect(accepts(JSON.parse(stringifyJson(toFlatJson(fillFromFlatJson(fromTemplate(template()), VALID)))))).to.equal(
      true,
    );
    expect(accepts({}, { optional: true })).to.equal(true);
  });

  it('refuses what does not fit', () => {
    const wrong = [
      { quantity: 'many' },
      { quantity: 1.5 },
      { quantity: 2 ** 31 },
      { quantity: undefined },
      { isbn: 'x' },
      { price: 'x' },
      { published: 'soon' },
      { type: 'Author' },
    ];
    expect(wrong.filter((change) => accepts({ ...VALID, ...change }))).to.deep.equal([]);
  });
});

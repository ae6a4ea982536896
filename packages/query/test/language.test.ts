import { StrolchError, UsageError, ValidationError } from '@strolch/errors';
import { Day, Decimal, fromTemplate, Resource } from '@strolch/model';
import { checkFilter, filter, name, param, parseFilter, predicate, printFilter, state } from '@strolch/query';
import { dataOf, matcherOf } from '@strolch/query/internal';
import { expect } from 'chai';
import fc from 'fast-check';
import { Article, Customer, Sale, SHOP } from '../../../test-support/shop-templates.js';

const caller = { username: 'ida', properties: { town: 'Bern' }, now: new Date(2027, 2, 1, 12).getTime() };
const check = (text, template: any = Article) =>
  checkFilter(typeof text === 'string' ? parseFilter(text) : text, template, { templates: SHOP, caller });
const printed = (text, template?) => printFilter(check(text, template));

function mistakeIn(work: () => unknown): string {
  try {
    work();
  } catch (error) {
    expect(error).to.be.instanceOf(ValidationError).and.include({ field: 'filter' });
    return `${error.position.line}:${error.position.column} ${error.reason}`;
  }
  return expect.fail('It was accepted.');
}

describe('a filter', () => {
  it('is the condition that a search would use', () => {
    const expected = param('total')
      .isGreaterThan(10, true)
      .and(
        name()
          .holds('x')
          .or(state().isIn(['Created']).not()),
      );
    expect(dataOf(check(`total >= 10 AND (name ~ "x" or state not in ('created'))`, Sale))).to.deep.equal(
      dataOf(expected),
    );
  });

  it('prints back to the same condition', () => {
    const filters: [string, unknown][] = [
      ['', Article],
      [`price >= 10.5 and (sku = 'A''s' or not stock < -3) and bestBefore is not empty`, Article],
      [`barcode = 9007199254740993 or price = '12345678901234567.89' or tags in ('a') or tags > 'b'`, Article],
      [`unit != 'kg' and name not in ('a', 'b') and unit is empty or false`, Article],
      [`Sale(lines.article).customer.city = 'Bern' or Sale(lines.article) is empty`, Article],
      [`lines has (article.price > 1 and quantity != 2) and lines is not empty`, Sale],
      [`not customer.city = 'Bern' and customer has (city is empty)`, Sale],
      [`date < '2027-03-01T10:00:00.000Z'`, Sale],
    ];
    for (const [text, template] of filters) expect(printed(text, template)).to.equal(text);
    expect(printed(`Sale.lines.quantity != 1 and Sale.customer.city <> 'x'`, Customer)).to.equal(
      `Sale(customer).lines has (quantity != 1) and Sale(customer) has (not customer.city = 'x')`,
    );
    for (const condition of [predicate(() => true), name().startsWith('a')])
      expect(() => printFilter(condition)).to.throw(UsageError);
  });

  it('prints the bag of a name that is taken, and every digit of a Long', () => {
    const template = new Resource({ id: 'T', name: 'T', type: 'Template' }).setString('owner', '');
    template.setRelation('owner', { objectType: 'Resource', type: 'U', id: 'u' });
    expect(printed(`owner = 'a' or relations:owner = 'b'`, template)).to.equal(`owner = 'a' or relations:owner = 'b'`);
    expect(printed('barcode = 1152921504606846977.0')).to.equal('barcode = 1152921504606846977');
    const given = filter`barcode = ${2 ** 60} and bestBefore > ${new Date(2027, 2, 1, 12)}`;
    for (const each of [given, String(given)])
      expect(printed(each)).to.equal(`barcode = 1152921504606846976 and bestBefore > '2027-03-01'`);
  });

  it('knows the caller, and takes a day for all of its moments', () => {
    expect(printed('login = $user and city = $user.town', Customer)).to.equal(`login = 'ida' and city = 'Bern'`);
    expect(printed('bestBefore < $today or bestBefore = $now')).to.equal(
      `bestBefore < '2027-03-01' or bestBefore = '2027-03-01'`,
    );
    const moments = [
      [1, 28, 23],
      [2, 1, 0],
      [2, 1, 23],
      [2, 2, 0],
    ].map(([month, day, hour]) =>
      Object.assign(fromTemplate(Sale.template), { date: new Date(2027, month, day, hour) }),
    );
    const pattern = (text) => moments.map((sale) => Number(matcherOf(dataOf(check(text, Sale)))(sale))).join('');
    const days = ['=', '!=', '<', '<=', '>', '>='].map((operator) => pattern(`date ${operator} $today`));
    expect([...days, pattern(`date in ('2027-02-28', '2027-03-02')`)]).to.deep.equal([
      '0110',
      '1001',
      '1000',
      '1110',
      '0001',
      '0111',
      '1001',
    ]);
  });

  it('names the place and the cause of a mistake', () => {
    const mistakes = {
      'prise > 1': '1:1 Article has no field "prise". Did you mean "price"?',
      "stock > 1 and\n  Sale.customer.cty = 'x'": '2:17 Customer has no field "cty". Did you mean "city"?',
      "price > 'ten'": '1:9 price is compared with a number, and not with "ten".',
      'sku = 30': "1:7 sku is compared with text, as in '3000', and not with 30.",
      "unit = 'peice'": '1:8 "peice" is no choice of unit. Did you mean "piece"?',
      "Sale.state = 'Craeted'": 'Did you mean "Created"?',
      "stock ~ '1'": '1:7 ~ looks into text',
      'sku = tea': "1:7 Expected a value. Write text in quotes, as in 'tea'.",
      'sku = null': '1:7 Nothing is compared with null.',
      "sku = 'a": '1:7 This quote is not closed.',
      'sku = ‘a’': '1:7 "‘" has no meaning here. Write straight quotes',
      'bestBefore = 2027-03-01': '1:14 This is no number.',
      "bestBefore = '2027-02-30'": '1:14 bestBefore is compared with a day',
      'stock > 1 adn stock < 3': '1:11 Expected "and", "or" or the end, but found "adn".',
      'stock == 1': '1:8 Expected a value, but found "=".',
      '(stock > 1': '1:11 Expected "and", "or" or ")", but found the end.',
      'stock.x = 1': '1:1 "stock" is no relation.',
      'Sale = 1': '1:1 "Sale" is no single value.',
      'Sale(customer).total = 1': 'write Sale(lines.article).',
      'sku = $usr': '1:7 There is no "$usr". Did you mean "$user"?',
      'sku = $user.constructor': '1:7 $user has no property "constructor".',
      [`${'('.repeat(21)}stock = 1${')'.repeat(21)}`]: '1:21 It is nested more than 20 deep.',
      [`${'not '.repeat(2000)}stock = 1`]: 'nested more than 20 deep',
      [`sku = '${'a'.repeat(10_000)}'`]: 'longer than 10000 characters',
      [Array(101).fill('stock = 1').join(' or ')]: 'more than 100 comparisons',
      [`${'Sale.lines.article.'.repeat(6)}stock = 1`]: 'more than 10 relations',
    };
    for (const [text, words] of Object.entries(mistakes)) expect(mistakeIn(() => check(text))).to.include(words);
  });

  it('gives a condition or one of our errors for any text', () => {
    const pieces = [
      'price',
      'Sale',
      'lines',
      'tags',
      'sku',
      '.',
      ':',
      '(',
      ')',
      ',',
      "'",
      '"',
      ' ',
      '=',
      '<',
      '~',
      ' in ',
      ' is ',
      'empty',
      ' has ',
      'not ',
      ' or ',
      '1',
      '1e999',
      "'a'",
      '$now',
      '$',
      '\0',
      '\ud800',
      '__proto__',
    ];
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));
    const valid = fc.constantFrom('', 'price = ', 'Sale has (', "tags in ('a'", 'Sale.');
    let accepted = 0;
    const behaves = (start, rest) => {
      try {
        const once = printed(start + rest);
        expect(printed(once)).to.equal(once);
        accepted++;
      } catch (error) {
        if (!(error instanceof StrolchError) || error.code !== 'INVALID_INPUT') throw error;
      }
    };
    fc.assert(fc.property(valid, text, behaves), { seed: 2, numRuns: 3000 });
    expect(accepted).to.be.above(50);
  });
});

describe('a filter in a tagged template', () => {
  it('keeps any text a value, also when it is printed', () => {
    const text = fc.string({ unit: fc.constantFrom("'", '"', ' or ', 'true', '$user', ')', '\\', '\n') });
    const stays = (value) => {
      const written = filter`sku=${value}or name in ${[value, value]}`;
      const expected = dataOf(
        param('sku')
          .isEqualTo(value)
          .or(name().isIn([value, value])),
      );
      expect([written, String(written)].map((each) => dataOf(check(each)))).to.deep.equal([expected, expected]);
    };
    fc.assert(fc.property(text, stays), { seed: 3 });
  });

  it('takes exact values, and other filters as a whole', () => {
    const cheap = filter`price < ${Decimal.of('1.50')} or barcode in (${[2n ** 60n]})`;
    const all = filter`${cheap} and bestBefore > ${Day.of('2027-03-01')} and ${filter``}`;
    const expected = `(price < 1.5 or barcode in (1152921504606846976)) and bestBefore > '2027-03-01' and true`;
    expect([printed(all), printed(String(all))]).to.deep.equal([expected, expected]);
  });

  it('refuses a value in quotes, in place of a name, or of no fitting type', () => {
    const sly: any = { kind: 'all', parts: [] };
    expect(mistakeIn(() => filter`sku = '${'a'}'`)).to.include('Write no quotes around');
    expect(mistakeIn(() => filter`${'sku'} = 'a'`)).to.include('Expected the name of a field, but found a value.');
    expect(mistakeIn(() => check(filter`sku = ${sly}`))).to.include('cannot be compared with an object');
    expect(mistakeIn(() => check(filter`sku = ${['a']}`))).to.include('cannot be compared with a list');
    expect(mistakeIn(() => check(filter`sku = ${undefined as any}`))).to.include('Write "is empty"');
    expect(() => filter(`sku = 'a'` as any)).to.throw(UsageError, 'parseFilter');
  });
});

import { toCsv } from '@strolch/report';
import { expect } from 'chai';
import fc from 'fast-check';
import { failure } from '../../../test-support/helpers.js';
import { readFormula } from '../src/definition/formula-reader.js';
import { useShop } from './shop.js';
import { order, resource } from './support.js';

const LINES = { base: 'Order/Sale', joins: { Line: 'Rows Sale:Bags/lines', Article: 'Article Line' } };
const AMOUNT = '$calc:price * quantity';

const RESULTS = {
  '1 + 2 * 3 - 4 - 5': '-2',
  '(1 + 2) * -(3 - 4.0)': '3.0',
  '0.1 + 0.2': '0.3',
  'price * quantity': '0.30',
  'Article.price - price': '9.40',
  'price * quantity * (1 - Sale.discount)': '0.26250',
  "Sale.parameters.'discount' * $position": '0.125',
  'round(Sale.discount, 2)': '0.13',
  'round(Sale.discount, 2, halfEven)': '0.12',
  'round(-Sale.discount, 1, up)': '-0.2',
  'round(quantity, 2)': '3.00',
  'divide(2, quantity, 3)': '0.667',
  'divide(2, quantity, 3, down)': '0.666',
  'divide(1, quantity - 3, 2)': '',
  'price + Article.weight': '',
};

const MISTAKES = {
  '': /character 1 .*Expected a number, .* but it ends/,
  'price *': /character 8 .*but it ends/,
  'price quantity': /character 7 .*Expected \+, - or \*, but there is "q"/,
  '(price': /character 7 .*a closing \)/,
  'price / 2': /character 7 .*divide\(total, quantity, 2\)/,
  '1,5 * price': /character 2 .*there is ","/,
  'rond(price, 2)': /"rond" is no function\. Did you mean "round"/,
  'round(price)': /character 12 .*a comma/,
  'round(price, 19)': /character 14 .*from 0 to 18/,
  'round(price, 2, near)': /character 17 .*halfUp, halfEven, down, up/,
  'Articel.price': /"Articel" is not joined\. Did you mean "Article"/,
  '[totl]': /no column "totl"\. Did you mean "total"/,
  '[x] + 1': /circular: x needs x/,
  '$name * 2': /\$name of Line has the type String, and is not a number/,
  'Article.note * 2': /note of Article has the type String/,
  'Sale.day + 1': /day of Sale has the type Day/,
  '$count * 2': /cannot stand in a formula/,
  '[total] * price': /mixes an aggregate with price/,
  ['9'.repeat(51)]: /at most 50 digits/,
  [`${'('.repeat(21)}1${')'.repeat(21)}`]: /character 21 .*at most 20 levels/,
  [`${'-'.repeat(999)}1`]: /at most 20 levels/,
  [`1${'+1'.repeat(100)}`]: /at most 100 numbers and names/,
  ['1'.repeat(1001)]: /at most 1000 characters/,
};

describe('formulas', () => {
  const shop = useShop({}, {}, () => [
    resource('Odd', 'a', { n: 2n ** 62n }),
    ...Array.from({ length: 1030 }, (_, n) => resource('Mixed', `m${n}`, { n: n === 1029 ? 'many' : n })),
    order('Wish', 'w', '2024-01-01', { articles: { tea: 3 } }),
  ]);
  const cells = async (formulas: string[]) => {
    const columns = Object.fromEntries(formulas.map((formula, at) => [`c${at}`, `Line $calc:${formula}`]));
    const [first] = await shop.rows({ ...LINES, columns }, (report) => report.filter('Sale', 's1'));
    return first.split('|');
  };

  it('works exactly, and rounds only where it is told to', async () => {
    expect(await cells(Object.keys(RESULTS))).to.deep.equal(Object.values(RESULTS));
    expect(await shop.rows({ base: 'Odd', columns: { x: 'Odd $calc:n * n + 1' } })).to.deep.equal([
      String(2n ** 124n + 1n),
    ]);
  });

  it('takes a Float at 15 digits, and leaves the cell empty if it is no number', async () => {
    const definition = { base: 'Article', columns: { x: 'Article $calc:weight * 10' }, ordering: ['Article $id'] };
    expect(await shop.rows(definition)).to.deep.equal(['', '3.0', '', '']);
  });

  it('multiplies the value of a join over a bag', async () => {
    const joins = { Article: 'Article Wish:Bags/articles' };
    const columns = { x: 'Article $calc:$value * price' };
    expect(await shop.rows({ base: 'Order/Wish', joins, columns })).to.deep.equal(['28.50']);
  });

  it('uses other columns, and is filtered and ordered', async () => {
    const rows = await shop.rows({
      ...LINES,
      columns: { gross: 'Line $calc:round([net] * 1.081, 2)', net: `Line ${AMOUNT}` },
      filters: [['GreaterThan', '0.2', 'Sale $calc:[net] + 0 * Article.stock']],
      ordering: ['Line $calc:-[gross]'],
    });
    expect(rows).to.deep.equal(['54.00|49.95', '21.62|20.00', '0.32|0.30']);
  });

  it('is summed, and works on sums', async () => {
    const columns = {
      article: 'Article $id',
      stock: 'Article stock',
      total: `Line $sum:${AMOUNT}`,
      n: 'Line $sum:Bags/parameters/quantity',
      each: 'Line $calc:divide([total], [n], 3)',
      left: 'Line $calc:[stock] - [n]',
    };
    const definition = { ...LINES, columns, ordering: ['Line $calc:[each]'] };
    expect(await shop.rows(definition)).to.deep.equal(['|||7||', 'tea|4|0.50|4|0.125|0', 'jam|0|69.95|7|9.993|-7']);
    const described = await shop.run(definition, (report) => report.describe());
    expect(described.columns.filter((column) => column.fromAggregates).map(({ id }) => id)).to.eql(['each', 'left']);
    const filters = [['LessThan', '0', 'Line $calc:[left]']] as any;
    expect(await shop.rows({ ...definition, filters })).to.deep.equal(['jam|0|69.95|7|9.993|-7']);
    expect(await shop.faults({ ...definition, filters })).to.deep.equal([]);
  });

  it('names the place of each mistake', async () => {
    for (const [formula, reason] of Object.entries(MISTAKES)) {
      const columns = { total: `Line $sum:${AMOUNT}`, x: `Line $calc:${formula}` };
      const faults = await shop.faults({ ...LINES, columns });
      expect(faults, formula).to.have.length(1);
      expect(faults[0])
        .to.match(/^error columns\/x: /)
        .and.match(reason);
    }
  });

  it('points out the likely slips', async () => {
    const only = async (x: string, n = 'Line quantity') => (await shop.faults({ ...LINES, columns: { n, x } })).join();
    expect(await only('Line $calc:prise * 2')).to.match(/^warning columns\/x: .*Did you mean "price"/);
    expect(await only('Line $calc:n * 2')).to.match(/For the column, write \[n\]/);
    expect(await only('Line $sum:price * quantity')).to.match(/as in \$calc:price \* quantity/);
    expect(await only('Line $sum:$calc:[n]', 'Line $count')).to.match(/its formula uses an aggregate/);
    expect(await only('Line $year:Bags/parameters/price')).to.match(/is not a Date or a Day/);
  });

  it('bounds columns that build on each other', async () => {
    for (const [count, formula] of [
      [40, (other) => `${other} * ${other}`],
      [2000, (other) => other],
    ] as const) {
      const chain = Array.from({ length: count }, (_, n) => [`c${n}`, `Odd $calc:${formula(`[c${n + 1}]`)}`]);
      const columns = { ...Object.fromEntries(chain), [`c${count}`]: 'Odd n' };
      expect((await failure(shop.rows({ base: 'Odd', columns }))).message).to.match(/at most 100 numbers and names/);
    }
  });

  it('meets a value that is no number before the first row is out', async () => {
    const definition = { base: 'Mixed', columns: { x: 'Mixed $calc:n * 2' } };
    const error = await failure(shop.run(definition, (report) => toCsv(report).next()));
    expect(error.message).to.match(/"x": n of Mixed has the type String/);
  });

  it('agrees with whole-number arithmetic on any formula', async () => {
    // The value counts in units of the last decimal. `rank` tells where parentheses are needed.
    const leaf = fc.oneof(
      fc.constant({ text: 'price', units: 10n, scale: 2, rank: 2 }),
      fc.constant({ text: 'quantity', units: 3n, scale: 0, rank: 2 }),
      fc.tuple(fc.bigInt(0n, 10n ** 20n), fc.nat(4)).map(([units, scale]) => {
        return { text: written(units, scale), units, scale, rank: 2 };
      }),
    );
    const combine = ([a, sign, b]) => {
      const rank = sign === '*' ? 1 : 0;
      const text = `${a.rank < rank ? `(${a.text})` : a.text} ${sign}${b.rank <= rank ? `( ${b.text})` : b.text}`;
      if (sign === '*') return { text, rank, units: a.units * b.units, scale: a.scale + b.scale };
      const scale = Math.max(a.scale, b.scale);
      const [x, y] = [a, b].map((side) => side.units * 10n ** BigInt(scale - side.scale));
      return { text, rank, scale, units: sign === '+' ? x + y : x - y };
    };
    const tree = (depth: number) => {
      if (depth === 0) return leaf;
      const side = tree(depth - 1);
      return fc.oneof(leaf, { weight: 4, arbitrary: fc.tuple(side, fc.constantFrom(...'+-*'), side).map(combine) });
    };
    const samples: any[] = fc.sample(tree(4), { seed: 18, numRuns: 200 });
    expect(await cells(samples.map(({ text }) => text))).to.deep.equal(
      samples.map(({ units, scale }) => written(units, scale)),
    );
  });

  it('reads any text, or refuses it with a place inside it', () => {
    const pieces = [
      ..."+-*/().,[]' $",
      'round(',
      'divide(',
      'price',
      '2',
      '0.5',
      ', 2)',
      'up',
      '[a]',
      '😀',
      '\0',
      '\n',
    ];
    const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 9 }).map((some) => some.join(''));
    let read = 0;
    for (const text of fc.sample(fc.oneof(texts, fc.string({ unit: 'binary' })), { seed: 18, numRuns: 2000 })) {
      try {
        readFormula(text);
        read++;
      } catch (error: any) {
        expect(error.code, text).to.equal('INVALID_INPUT');
        expect(Number(/^At character (\d+)/.exec(error.message)![1]), text).to.be.within(1, text.length + 1);
      }
    }
    expect(read).to.be.within(20, 1000);
  });
});

function written(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  return `${units < 0n ? '-' : ''}${scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

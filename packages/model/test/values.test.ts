import { UsageError, ValidationError } from '@strolch/errors';
import { Day, Decimal } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';

describe('a Decimal', () => {
  const text = (value: Decimal) => String(value);

  it('keeps the decimals that are written', () => {
    const given = ['12.50', '+1', '-.5', '7.', ' 007.10 ', '1e3', '1.5E-3', '-0.00', 0.1, 1e21, 1e-7, 12n];
    const read = [
      '12.50',
      '1',
      '-0.5',
      '7',
      '7.10',
      '1000',
      '0.0015',
      '0.00',
      '0.1',
      `1${'0'.repeat(21)}`,
      '0.0000001',
      '12',
    ];
    expect(given.map((value) => text(Decimal.of(value)))).to.deep.equal(read);
    expect(JSON.stringify({ price: Decimal.of('12.50') })).to.equal('{"price":"12.50"}');
  });

  it('refuses what is no number, and what would be an enormous one', () => {
    for (const value of [
      '',
      '1,5',
      "1'000",
      '1 000',
      '0x10',
      '.',
      '1e99999',
      '9'.repeat(201),
      NaN,
      Infinity,
      null,
      true,
      {},
      [1],
    ])
      expect(() => Decimal.of(value as string), String(value)).to.throw(ValidationError, 'is not a Decimal');
  });

  it('adds, subtracts and multiplies as whole numbers of its last place do', () => {
    const cents = fc.bigInt({ min: -(10n ** 25n), max: 10n ** 25n });
    const scaled = (units: bigint, scale: number) => Decimal.of(`${units}e-${scale}`);
    const property = fc.property(cents, cents, (a, b) => {
      const [x, y] = [scaled(a, 2), scaled(b, 2)];
      expect([x.plus(y), x.minus(y), x.times(y)]).to.deep.equal([scaled(a + b, 2), scaled(a - b, 2), scaled(a * b, 4)]);
      expect(x.compare(y)).to.equal(a < b ? -1 : a > b ? 1 : 0);
    });
    fc.assert(property, { seed: 1 });
    expect(text(Decimal.sum([0.1, 0.2]))).to.equal('0.3');
  });

  it('is rounded only as it is told', () => {
    const rounded = (rounding) =>
      ['2.345', '2.355', '-2.345', '2.341', '-0.001'].map((value) => text(Decimal.of(value).round(2, rounding)));
    expect(rounded(undefined)).to.deep.equal(['2.35', '2.36', '-2.35', '2.34', '0.00']);
    expect(rounded('halfEven')).to.deep.equal(['2.34', '2.36', '-2.34', '2.34', '0.00']);
    expect(rounded('down')).to.deep.equal(['2.34', '2.35', '-2.34', '2.34', '0.00']);
    expect(rounded('up')).to.deep.equal(['2.35', '2.36', '-2.35', '2.35', '-0.01']);
    expect([Decimal.of(2).dividedBy(3, 4), Decimal.of(2).dividedBy(3, 0, 'down')].map(text)).to.deep.equal([
      '0.6667',
      '0',
    ]);
    expect(() => (Decimal.of(2) as any).dividedBy(3)).to.throw(UsageError, 'how many decimals');
    expect(() => Decimal.of(2).dividedBy('0.0', 2)).to.throw(ValidationError, 'divided by zero');
  });

  it('is compared as a number by <', () => expect(Decimal.of('9.00') < Decimal.of('10.00')).to.equal(true));
});

describe('a Day', () => {
  it('is a day of the calendar, and nothing else', () => {
    expect(Day.of('2028-02-29')).to.include({ year: 2028, month: 2, day: 29 });
    for (const value of [
      '2027-02-29',
      '2027-13-01',
      '0000-01-01',
      '2027-3-1',
      '01.03.2027',
      '2027-03-01T00:00Z',
      new Date(),
      '',
    ])
      expect(() => Day.of(value as string), String(value)).to.throw(ValidationError);
  });

  it('counts days over a change of the clocks', () => {
    expect(String(Day.of('2027-03-27').plusDays(5))).to.equal('2027-04-01');
    expect(Day.of('0099-12-31').daysUntil('0100-01-01')).to.equal(1);
    expect(
      ['2027-02-28', '2027-03-01', '2028-01-01'].map((other) => Day.of('2027-03-01').compare(other)),
    ).to.deep.equal([1, 0, -1]);
    expect(() => Day.of('9999-12-31').plusDays(1)).to.throw(ValidationError);
  });

  it('is that of a moment in a zone', () => {
    const moment = new Date('2027-03-01T10:30Z');
    const days = ['Pacific/Pago_Pago', 'UTC', 'Pacific/Kiritimati'].map((zone) => String(Day.at(moment, zone)));
    expect(days).to.deep.equal(['2027-02-28', '2027-03-01', '2027-03-02']);
  });
});

import { formatValue } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';

describe('the text of a date', () => {
  const original = process.env.TZ;
  afterEach(() => (original === undefined ? delete process.env.TZ : (process.env.TZ = original)));

  const anyTime = fc.integer({ min: -8.63e15, max: 8.63e15 });
  const aroundNewYear = fc
    .tuple(fc.integer({ min: -500, max: 2500 }), fc.constantFrom(0, 58, 59, 60), fc.constantFrom(-1, 0, 10, 100, 120))
    .map(([year, day, millis]) => new Date(0).setUTCFullYear(year, 0, 1 + day) + millis);

  it('has the calendar of the platform, for every year', () => {
    process.env.TZ = 'UTC';
    const agree = fc.property(fc.oneof(anyTime, aroundNewYear), (time) => {
      const iso = new Date(time).toISOString();
      const expected = iso.replace(/^([+-])0{0,2}/, '$1').replace(/\.?0{0,3}Z$/, 'Z');
      expect(formatValue('Date', new Date(time))).to.equal(expected);
    });
    fc.assert(agree, { seed: 1, numRuns: 5000 });
  });

  it("shows the clock and the offset of the process's zone", () => {
    const shown = ['Asia/Kathmandu', 'America/St_Johns'].map((zone) => {
      process.env.TZ = zone;
      return formatValue('Date', new Date('2024-03-01T01:00:00.5Z'));
    });
    expect(shown).to.deep.equal(['2024-03-01T06:45:00.5+05:45', '2024-02-29T21:30:00.5-03:30']);
  });
});

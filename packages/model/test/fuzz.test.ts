import { Duration, formatValue, PARAMETER_TYPES, parseValue } from '@strolch/model';
import { parseValueInput } from '@strolch/model/internal';
import { expect } from 'chai';
import fc from 'fast-check';
import { useTimeZone } from '../../../test-support/helpers.js';

const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const pick = (...texts: string[]) => fc.constantFrom(...texts);
const maybe = (part: fc.Arbitrary<string>) => fc.oneof(fc.constant(''), part);

const year = pick('2024', '2023', '1893', '0000', '0099', '9999', '+10000', '-0001', '+275760', '-271821', '+999999');
const two = pick('00', '01', '02', '03', '09', '10', '12', '24', '29', '31', '59');
const clock = joined(pick('T', ' '), two, pick(':'), two, maybe(joined(pick(':'), two, pick('', '.5', ',123456789'))));
const date = joined(
  year,
  pick('-'),
  two,
  pick('-'),
  two,
  maybe(joined(clock, pick('', 'Z', '+18:00', '-0330', '+01:02:03', '+19'))),
);
const amount = pick(
  '0',
  '1',
  '-1',
  '+7',
  '1.5',
  '0,000000001',
  '306783379',
  '2147483647',
  '-2147483648',
  '9'.repeat(19),
  '2562047788015215',
);
const units = (...names: string[]) => joined(...names.map((name) => maybe(joined(amount, pick(name)))));
const duration = joined(
  pick('P', '-P', 'p'),
  units('Y', 'M', 'W', 'D'),
  maybe(joined(pick('T'), units('H', 'M', 'S'))),
);
const pieces = pick('0', '7', '9'.repeat(20), '-', '+', '.', ',', ';', 'e', 'x', '#', 'p', 'd', ' ', 'NaN', 'true');
const number = fc.array(pieces, { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));

/** The text as it is, or with a stretch replaced. */
const damaged = (text: fc.Arbitrary<string>) =>
  fc.oneof(
    text,
    fc
      .tuple(text, fc.nat(30), fc.nat(3), fc.oneof(pieces, fc.string({ unit: 'binary', maxLength: 3 })))
      .map(([whole, at, length, other]) => whole.slice(0, at) + other + whole.slice(at + length)),
  );

describe('any text', () => {
  useTimeZone('Europe/Amsterdam');
  for (const [seed, type] of PARAMETER_TYPES.filter((name) => name !== 'String' && name !== 'Text').entries()) {
    it(`is refused as a ${type} with our error, or gives one whose text reads back the same`, () => {
      const text = damaged({ Date: date, Duration: duration, Boolean: pick('true', ' FALSE') }[type] ?? number);
      let read = 0;
      for (const sample of fc.sample(text, { seed, numRuns: type === 'Date' || type === 'Duration' ? 2000 : 400 })) {
        for (const parse of [parseValue, parseValueInput]) {
          let value;
          try {
            value = parse(type, sample);
          } catch (error) {
            expect(error, sample).to.have.property('code', 'INVALID_INPUT');
            continue;
          }
          read++;
          const again = parse(type, formatValue(type, value));
          if (value instanceof Duration) expect(value.equals(again as Duration), sample).to.equal(true);
          else expect(again, sample).to.deep.equal(value);
        }
      }
      expect(read).to.be.above(20);
    });
  }
});

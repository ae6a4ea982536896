import { Order } from '@strolch/model';
import { date, param, textQuery } from '@strolch/query';
import { dataOf, filtersOf, matcherOf } from '@strolch/query/internal';
import { expect } from 'chai';
import fc from 'fast-check';

const matches = (condition, element) => matcherOf(dataOf(condition))(element);

describe('a cleared date', () => {
  const order = (time: number) =>
    new Order({ id: 'o', name: 'O', type: 'T', date: new Date(time) }).setDate('due', new Date(time));

  it('lies in no range, and is empty', () => {
    for (const value of [param('due'), date()]) {
      const ranges = [
        value.isBefore(new Date('2025-01-01')),
        value.isAfter(new Date('1960-01-01')),
        value.inRange({ to: '2025-01-01' }),
      ];
      expect(ranges.map((range) => matches(range, order(0)))).to.deep.equal([false, false, false]);
      expect(ranges.map((range) => matches(range, order(-1)))).to.deep.equal([true, true, true]);
      expect([0, 1].map((time) => matches(value.isEmpty(), order(time)))).to.deep.equal([true, false]);
    }
  });
});

describe('any text query', () => {
  const order = new Order({ id: 'o(1', name: 'Grüne [x] 😀', type: 'T' })
    .setInteger('n', 10)
    .setDate('d', new Date(5))
    .setDouble('f', 1.5)
    .setStringList('l', ['a', '\\']);
  const pieces = fc.constantFrom(
    ...[
      'parameters:n:',
      'parameters:d:',
      'parameters:f:',
      '?:l:',
      '$state:',
      'or ',
      '|',
      '&',
      '!',
      ':',
      ' ',
      '\n',
      'x '.repeat(60),
    ],
    ...[
      '(',
      '[x]',
      '\\',
      '*',
      '{1',
      'ü',
      '\ud83d',
      '\0',
      '010',
      '0x',
      '1e999',
      '2024-02-30',
      'P1',
      '-',
      'Created',
      '__proto__',
    ],
  );
  const query = fc.oneof(
    fc.array(pieces).map((parts) => parts.join('')),
    fc.string({ unit: 'binary' }),
  );

  it('matches or not, or is refused with our error', () => {
    const outcomes = new Set();
    for (const text of fc.sample(query, { seed: 17, numRuns: 3000 })) {
      try {
        const condition = textQuery(text);
        filtersOf(dataOf(condition));
        outcomes.add(matches(condition, order));
      } catch (error: any) {
        outcomes.add(error.code ?? `${JSON.stringify(text)}: ${error}`);
      }
    }
    expect([...outcomes]).to.have.members([true, false, 'INVALID_INPUT']);
  });
});

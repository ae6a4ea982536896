import { UsageError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { RowLookup } from '@strolch/model/internal';
import type { ConditionData, TestData } from '../data.js';
import type { ValueType } from '../values.js';
import { predicateOf, type Test } from './predicates.js';
import { readerOf, type Related, type ValueReader } from './readers.js';

export type Matcher = (element: RootElement) => boolean;

/** Prepares a condition for many elements. Without `related`, no relation leads anywhere. */
export function matcherOf(condition: ConditionData, related?: Related): Matcher {
  switch (condition.kind) {
    case 'all':
    case 'any': {
      const parts = condition.parts.map((part) => matcherOf(part, related));
      const decisive = condition.kind === 'any';
      return (element) => {
        for (const matches of parts) if (Boolean(matches(element)) === decisive) return decisive;
        return !decisive;
      };
    }
    case 'not': {
      const matches = matcherOf(condition.part, related);
      return (element) => !matches(element);
    }
    case 'compare':
      return comparing(readerOf(condition.source, related), condition.test);
    case 'some': {
      const { step, part } = condition;
      if (step.kind !== 'rows') throw new UsageError('Only a search can follow the relations in a condition.');
      const [rows, matches] = [new RowLookup(step.id, 'Row'), matcherOf(part, related)];
      return (element) => rows.read(element)?.some(matches) ?? false;
    }
    case 'code':
      return condition.matches;
  }
}

function comparing(reader: ValueReader, wanted: TestData): Matcher {
  const predicate = predicateOf(wanted);
  const ifMissing = wanted.kind === 'missing' || wanted.kind === 'empty' || wanted.kind === 'blank';
  const tests: Partial<Record<ValueType, Test>> = {};
  let type: ValueType | undefined;
  let test: Test;
  return (element) => {
    const value = reader.read(element);
    if (value === undefined) return ifMissing;
    if (reader.type !== type) {
      type = reader.type;
      test = tests[type] ??= predicate(type);
    }
    return test(value);
  };
}

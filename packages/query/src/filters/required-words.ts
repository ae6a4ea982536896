import { RELATIONS } from '@strolch/model';
import { KEYS } from '@strolch/model/internal';
import type { ConditionData, SourceData, TestData } from '../data.js';
import { isOnlyText } from '../values.js';
import { foldText } from '../text/folding.js';

/** Lists of folded text. Each list has one item that is found in the id or in some text of the element. */
export type RequiredWords = readonly (readonly string[])[];

/** What every match of the condition holds. `isOfUse` tells which words an index can look for. */
export function requiredWordsOf(condition: ConditionData, isOfUse: (word: string) => boolean): RequiredWords {
  switch (condition.kind) {
    case 'all':
      return condition.parts.flatMap((part) => requiredWordsOf(part, isOfUse));
    case 'any': {
      const alternatives = condition.parts.map((part) => requiredWordsOf(part, isOfUse)[0]);
      const isRequired = alternatives.length > 0 && alternatives.every((words) => words !== undefined);
      return isRequired ? [[...new Set(alternatives.flat())]] : [];
    }
    case 'compare':
      return isIndexed(condition.source)
        ? partsOf(condition.test, condition.source)
            .map(foldText)
            .filter(isOfUse)
            .map((word) => [word])
        : [];
    default:
      return [];
  }
}

function isIndexed(source: SourceData): boolean {
  if (source.kind === 'parameter') return source.bagId !== RELATIONS && source.bagId !== KEYS;
  return source.kind === 'id' || source.kind === 'name' || source.kind === 'texts';
}

function partsOf(test: TestData, source: SourceData): string[] {
  let part: unknown;
  if ('text' in test) part = test.text;
  else if (test.kind === 'containsAll' && test.operands.length === 1) {
    [part] = test.operands;
    if (source.kind === 'parameter' && !isOnlyText(part)) return [];
  }
  if (typeof part !== 'string') return [];
  // Half of a surrogate pair may be found in what folds to something else, and `IgnoreCase` finds marks in any order.
  const isFoundAsItIs = !/\p{Surrogate}/u.test(part) && !/\p{M}/u.test(foldText(part));
  return test.kind === 'holds' || isFoundAsItIs ? [part] : [];
}

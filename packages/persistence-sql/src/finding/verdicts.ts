import { requiredWordsOf, type ConditionData } from '@strolch/query/internal';
import { comparisonOf } from './comparisons.js';
import { allOf, anyOf, asText, FALSE, isStorable, not, raw, sql, TRUE, UNKNOWN, type Sql } from './sql.js';
import { byForm, storedValueOf, type RowContext } from './stored-values.js';

// Well within what the databases take in one statement.
const MOST_COMPARISONS = 200;
const MOST_DEPTH = 25;
const MOST_VALUES = 10_000;

const ALL_TEXT = raw("id || ' ' || name || ' ' || CAST(content AS text)");

/**
 * A condition as SQL on the row of an element: true if it matches, false if it does not, and NULL if only JavaScript
 * can tell. A comparison with more than `longestList` operands is left to JavaScript.
 */
export function verdictOf(whole: ConditionData, context: RowContext, longestList = Infinity): Sql {
  let comparisons = 0;
  const translate = (condition: ConditionData, depth: number): Sql => {
    if (depth > MOST_DEPTH) return UNKNOWN;
    switch (condition.kind) {
      case 'all':
      case 'any':
        return (condition.kind === 'all' ? allOf : anyOf)(condition.parts.map((part) => translate(part, depth + 1)));
      case 'not':
        return not(translate(condition.part, depth + 1));
      case 'compare': {
        const { source, test } = condition;
        if (++comparisons > MOST_COMPARISONS || ('operands' in test && test.operands.length > longestList))
          return UNKNOWN;
        const stored = storedValueOf(source, context);
        if (!stored) return byWords(condition, context);
        const ifMissing = test.kind === 'missing' || test.kind === 'empty' || test.kind === 'blank';
        return byForm(stored, ifMissing ? TRUE : FALSE, (value) => comparisonOf(test, value, context.dialect));
      }
      default:
        return UNKNOWN;
    }
  };
  const verdict = translate(whole, 0);
  return verdict.values.length <= MOST_VALUES ? verdict : UNKNOWN;
}

/** A row that has a required word nowhere is no match. */
function byWords(condition: ConditionData, { dialect }: RowContext): Sql {
  const standsInJson = (word: string): boolean =>
    word !== '' && isStorable(word) && JSON.stringify(word) === `"${word}"`;
  const text = dialect.folded(sql`(${ALL_TEXT})`, 'text');
  const clauses = requiredWordsOf(condition, standsInJson);
  return allOf([...clauses.map((words) => anyOf(words.map((word) => dialect.holds(text, asText(word))))), UNKNOWN]);
}

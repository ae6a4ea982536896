import { ValidationError } from '@strolch/errors';
import { isOnlyText } from '../values.js';
import { allOf, anyOf, type Condition } from './condition.js';
import { Expression } from './expression.js';
import { id, name, state } from './expressions.js';

const MOST_WORDS = 100;

/** Splits what a user typed into a search box. */
export function wordsOf(query: string | undefined): string[] {
  return wordsIn('query', query);
}

/** Each word is in the name or in some other text that is not hidden, whatever the case and the accents. */
export function textSearch(search: string | undefined): Condition {
  const texts = new Expression({ kind: 'texts' });
  return allOf(...Array.from(new Set(wordsIn('search', search)), (word) => texts.holds(word)));
}

function wordsIn(field: string, query: string | undefined): string[] {
  const words = query?.split(/\s+/).filter(Boolean) ?? [];
  if (words.length <= MOST_WORDS) return words;
  throw new ValidationError(`${field}: At most ${MOST_WORDS} words are allowed.`, { field });
}

/**
 * The inspector's query language. All terms must match, or any after a leading `|` or `or`. A word is looked for in
 * the id and the name, `bag:parameter:text` in a parameter (`?` for any bag), and `$state:Closed` in the state.
 * A leading `!` negates a term. Case and accents are ignored.
 */
export function textQuery(query: string | undefined): Condition {
  return textQueryOf(query, false);
}

/** With `visibleOnly`, a parameter that an element hides counts as missing. */
export function textQueryOf(query: string | undefined, visibleOnly: boolean): Condition {
  const [, operator = '', rest = ''] = /^\s*([|&]|(?:or|and)\s)?(.*)$/is.exec(query ?? '') ?? [];
  const terms = wordsOf(rest).map((word) =>
    word.startsWith('!') && word.length > 1 ? term(word.slice(1), visibleOnly).not() : term(word, visibleOnly),
  );
  return /^[|o]/i.test(operator) && terms.length > 0 ? anyOf(...terms) : allOf(...terms);
}

function term(word: string, visibleOnly: boolean): Condition {
  if (word.startsWith('$state:')) return state().isEqualTo(word.slice('$state:'.length));
  const [, bagId, parameterId, text] = /^([^:]+):([^:]+):(.+)$/s.exec(word) ?? [];
  if (!bagId || !parameterId || !text) return id().holds(word).or(name().holds(word));
  const where =
    bagId === '?' ? ({ kind: 'inBags', bagType: undefined } as const) : ({ kind: 'parameter', bagId } as const);
  const value = new Expression({ id: parameterId, ...where, ...(visibleOnly && { visibleOnly }) });
  // What is not text must equal the word.
  return isOnlyText(text) ? value.holds(text) : value.holds(text).or(value.isIn(text));
}

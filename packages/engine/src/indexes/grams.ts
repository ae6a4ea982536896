// A text index holds no words, so that it finds any part of one: it holds a number for each three characters in a row.
import type { RootElement } from '@strolch/model';
import { textsOf } from '@strolch/model/internal';
import { foldText } from '@strolch/query';
import { requiredWordsOf, type ConditionData } from '@strolch/query/internal';

/** From here on, a character is often a word by itself. */
const IDEOGRAPHS = 0x2e80;

/** One list for each word. An element passes if, in each clause, it has all the grams of one word. */
export type RequiredGrams = readonly (readonly (readonly number[])[])[];

/** What a text index covers. */
export function indexedTextsOf(element: RootElement): string[] {
  return [element.id, ...textsOf(element, false)];
}

/** Signed 32-bit numbers, some perhaps twice. They are the same in every process. */
export function gramsOf(texts: readonly string[]): number[] {
  const grams: number[] = [];
  for (const text of texts) addGrams(foldText(text), grams);
  return grams;
}

/** Empty if a text index does not help. */
export function requiredGramsOf(condition: ConditionData): RequiredGrams {
  const gramsIn = (word: string): number[] => [...new Set(addGrams(word.slice(0, 40), []))];
  return requiredWordsOf(condition, (word) => gramsIn(word).length > 0).map((words) => words.map(gramsIn));
}

function addGrams(folded: string, grams: number[]): number[] {
  for (let at = 0; at < folded.length; at++) {
    const unit = folded.charCodeAt(at);
    if (unit >= IDEOGRAPHS) grams.push(mixed(unit, 0, 0));
    if (at >= 2) grams.push(mixed(folded.charCodeAt(at - 2), folded.charCodeAt(at - 1), unit));
  }
  return grams;
}

function mixed(first: number, second: number, third: number): number {
  const partial = Math.imul((first << 16) | second, 0x9e3779b1);
  const hash = Math.imul(partial ^ (partial >>> 15) ^ third, 0x85ebca6b);
  return hash ^ (hash >>> 16);
}

// Whether text holds a part. Where it can, a pattern rules out most texts without a folded copy of each.
import { BEYOND_ASCII, foldCase, foldText } from './folding.js';

const LONGEST_PATTERN = 200;

export function holdingIgnoringCase(part: string): (text: string) => boolean {
  // In Latin-1 only ß folds to ASCII, and V8 drops the rest of the pattern for a string that has nothing beyond.
  return holdingBy(
    foldCase,
    part,
    (pattern) => `${pattern.replace(/(?:\[sS\])+/g, (run) => `[sSß]{1,${run.length / 4}}`)}|[\\u0100-\\uffff]`,
  );
}

/** Whatever the case and the accents. */
export function holding(part: string): (text: string) => boolean {
  return holdingBy(foldText, part, (pattern) => `${pattern}|${BEYOND_ASCII.source}`);
}

/** `widened` makes a pattern for ASCII find all other text that may hold the part. */
function holdingBy(
  fold: (text: string) => string,
  part: string,
  widened: (pattern: string) => string,
): (text: string) => boolean {
  const wanted = fold(part);
  if (wanted.length > LONGEST_PATTERN || BEYOND_ASCII.test(wanted)) return (text) => fold(text).includes(wanted);
  const inAnyCase = wanted.replace(/[a-z]|[\\^$.*+?()[\]{}|/]/g, (sign) =>
    sign === sign.toUpperCase() ? `\\${sign}` : `[${sign}${sign.toUpperCase()}]`,
  );
  const mayHold = new RegExp(widened(inAnyCase));
  return (text) => mayHold.test(text) && fold(text).includes(wanted);
}

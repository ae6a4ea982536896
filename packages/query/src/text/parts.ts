// Whether text holds a part. Where it can, a pattern rules out most texts without a folded copy of each.
import { BEYOND_ASCII, foldCase, foldText } from './folding.js';

/** V8 knows the strings that have none of these, and drops that part of a pattern for them. */
const BEYOND_LATIN_1 = /[\u0100-\uffff]/;
const LONGEST_PATTERN = 200;

export function holdingIgnoringCase(part: string): (text: string) => boolean {
  const wanted = foldCase(part);
  const [holds, pattern] = [(text: string): boolean => foldCase(text).includes(wanted), patternOf(wanted)];
  if (pattern === undefined) return holds;
  // In Latin-1, only ß folds to ASCII.
  const withSharpS = pattern.replace(/(?:\[sS\])+/g, (run) => `[sSß]{1,${run.length / '[sS]'.length}}`);
  const mayHold = new RegExp(`${withSharpS}|${BEYOND_LATIN_1.source}`);
  const isSure = (text: string): boolean => withSharpS === pattern && !BEYOND_LATIN_1.test(text);
  return (text) => mayHold.test(text) && (isSure(text) || holds(text));
}

/** Whatever the case and the accents. */
export function holding(part: string): (text: string) => boolean {
  const wanted = foldText(part);
  const [holds, pattern] = [(text: string): boolean => foldText(text).includes(wanted), patternOf(wanted)];
  if (pattern === undefined) return holds;
  const mayHold = new RegExp(`${pattern}|${BEYOND_ASCII.source}`);
  return (text) => mayHold.test(text) && holds(text);
}

/** For ASCII in any case. The flag `i` would make the classes beside it slow. */
function patternOf(folded: string): string | undefined {
  if (folded.length > LONGEST_PATTERN || BEYOND_ASCII.test(folded)) return undefined;
  return folded.replace(/[a-z]|[\\^$.*+?()[\]{}|/]/g, (sign) =>
    sign === sign.toUpperCase() ? `\\${sign}` : `[${sign}${sign.toUpperCase()}]`,
  );
}

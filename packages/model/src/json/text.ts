import { messageOf, ValidationError } from '@strolch/errors';

/** Stands in for a bigint while `JSON.stringify` runs. It is random so that no text can pass for it. */
const MARK = `bigint${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}:`;
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, 'g');

/** `JSON.stringify` that writes a bigint as a bare number, as Java does for a Long. */
export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, undefined, indent);
  } catch {
    const mark = (_: string, item: unknown): unknown => (typeof item === 'bigint' ? `${MARK}${item}` : item);
    return JSON.stringify(value, mark, indent).replace(MARKED, '$1');
  }
}

/** `JSON.parse` that gives a 64-bit whole number as text where a `number` would lose digits. */
export function parseJson(text: string): unknown {
  if (text.startsWith('\uFEFF')) text = text.slice(1);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // V8 quotes the text around the fault, which may be a password.
    throw new ValidationError(`This is not valid JSON: ${messageOf(error).replace(/, (\.\.\.)?".*/s, '')}.`);
  }
  return /\d{16}/.test(text) ? JSON.parse(quoteLongNumbers(text)) : value;
}

function quoteLongNumbers(json: string): string {
  let inString = false;
  return json.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
    if (token === '"') inString = !inString;
    return !inString && /^-?\d{16,19}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
  });
}

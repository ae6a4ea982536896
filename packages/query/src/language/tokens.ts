import { quote, ValidationError, type Position } from '@strolch/errors';

export type Token = { readonly at: Position } & (
  | { readonly kind: 'word' | 'number' | 'sign' | 'variable' | 'end'; readonly text: string }
  /** In double quotes it can also be a name. */
  | { readonly kind: 'text'; readonly text: string; readonly mayBeName: boolean }
  /** What a tagged template was given. It is never read as syntax. */
  | { readonly kind: 'given'; readonly text: string; readonly value: unknown }
);

/** A mistake in a filter, with its place. */
export function mistake(at: Position, reason: string): ValidationError {
  return new ValidationError(reason, { field: 'filter', position: at });
}

export const PLAIN_NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;

const TOKEN =
  /(\s+)|([\p{L}_][\p{L}\p{M}\p{N}_]*)|(-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?)|(<=|>=|!=|<>|[=<>~(),.:])|(\$\w*)|('(?:[^']|'')*'(?!')|"(?:[^"]|"")*"(?!"))/uy;
const KINDS = ['word', 'number', 'sign', 'variable'] as const;

/** Between two pieces stands a given value. */
export function tokensOf(pieces: readonly string[], values: readonly unknown[]): Token[] {
  const tokens: Token[] = [];
  let at: Position = { line: 1, column: 1 };
  for (const [index, piece] of pieces.entries()) {
    const isLast = index === pieces.length - 1;
    for (let offset = 0; offset < piece.length;) {
      TOKEN.lastIndex = offset;
      const match = TOKEN.exec(piece);
      if (!match) throw mistake(at, strayMessage(String.fromCodePoint(piece.codePointAt(offset)!), isLast));
      const [text, space, , number, , , quoted] = match;
      offset += text.length;
      if (number && /[\p{L}\d.:-]/u.test(piece[offset] ?? ''))
        throw mistake(at, "This is no number. Write text and dates in quotes, as in '2027-03-01'.");
      if (quoted) tokens.push({ kind: 'text', text: unquoted(quoted), mayBeName: quoted.startsWith('"'), at });
      else if (!space) tokens.push({ kind: KINDS.find((_, group) => match[group + 2])!, text, at });
      at = behind(at, text);
    }
    tokens.push(isLast ? { kind: 'end', text: '', at } : { kind: 'given', text: '${…}', value: values[index], at });
    at = behind(at, '${…}');
  }
  return tokens;
}

function unquoted(text: string): string {
  const mark = text[0]!;
  return text.slice(1, -1).replaceAll(mark + mark, mark);
}

function behind({ line, column }: Position, text: string): Position {
  const lastBreak = text.lastIndexOf('\n');
  if (lastBreak < 0) return { line, column: column + text.length };
  return { line: line + text.split('\n').length - 1, column: text.length - lastBreak };
}

function strayMessage(character: string, isInLastPiece: boolean): string {
  if (character === "'" || character === '"') {
    return isInLastPiece
      ? `This quote is not closed. Inside quotes, write ${character} twice.`
      : 'This quote is not closed. Write no quotes around ${…}.';
  }
  const meant = { '&': 'and', '|': 'or', '!': 'not', '[': '(', ']': ')' }[character];
  const advice = /[‘’‚“”„«»`´]/.test(character) ? " Write straight quotes, as in 'Bern'." : meant && ` Write ${meant}.`;
  return `${quote(character)} has no meaning here.${advice ?? ''}`;
}

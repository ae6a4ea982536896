/** A piece of a statement, with a `?` for each of its values and no other. */
export class Sql {
  constructor(
    readonly text: string,
    readonly values: readonly unknown[],
  ) {}
}

/** What stands in `${…}` is bound as a value, unless it is itself SQL. */
export function sql(
  texts: TemplateStringsArray,
  ...parts: (Sql | string | number | readonly string[] | Buffer)[]
): Sql {
  let text = texts[0]!;
  const values: unknown[] = [];
  for (const [at, part] of parts.entries()) {
    if (part instanceof Sql) for (const value of part.values) values.push(value);
    else values.push(part);
    text += (part instanceof Sql ? part.text : '?') + texts[at + 1]!;
  }
  return new Sql(text, values);
}

/** For our own names and numbers. */
export function raw(text: string | number): Sql {
  return new Sql(String(text), []);
}

export const TRUE: Sql = raw('TRUE');
export const FALSE: Sql = raw('FALSE');
/** The database cannot tell. */
export const UNKNOWN: Sql = raw('CAST(NULL AS boolean)');

export function joined(parts: readonly Sql[], separator: string): Sql {
  return new Sql(
    parts.map(({ text }) => text).join(separator),
    parts.flatMap(({ values }) => values),
  );
}

export function allOf(parts: readonly Sql[]): Sql {
  return combined(parts, 'AND', TRUE, FALSE);
}

export function anyOf(parts: readonly Sql[]): Sql {
  return combined(parts, 'OR', FALSE, TRUE);
}

export function not(part: Sql): Sql {
  return part === TRUE ? FALSE : part === FALSE ? TRUE : part === UNKNOWN ? part : sql`(NOT (${part}))`;
}

export function isNotFalse(verdict: Sql): Sql {
  return verdict === TRUE || verdict === UNKNOWN ? TRUE : sql`(${verdict}) IS NOT FALSE`;
}

export function asText(value: string): Sql {
  return sql`CAST(${value} AS text)`;
}

export function asNumber(value: number): Sql {
  return sql`CAST(${value} AS float8)`;
}

/** A database would refuse or garble NUL and lone surrogates. */
export function isStorable(text: string): boolean {
  return !/[\0\uD800-\uDFFF]/u.test(text);
}

/** Whether any text lies on the same side of this one by its UTF-8 bytes as by its UTF-16 units. */
export function ordersAlike(text: string): boolean {
  return !/[\0\uD800-\uFFFF]/.test(text);
}

function combined(given: readonly Sql[], operator: string, neutral: Sql, decisive: Sql): Sql {
  if (given.includes(decisive)) return decisive;
  // In halves, since SQLite limits the depth of an expression.
  const halved = (parts: readonly Sql[]): Sql => {
    if (parts.length <= 1) return parts[0] ?? neutral;
    const middle = parts.length >>> 1;
    return sql`(${halved(parts.slice(0, middle))} ${raw(operator)} ${halved(parts.slice(middle))})`;
  };
  return halved([...new Set(given)].filter((part) => part !== neutral));
}

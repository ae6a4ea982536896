// What `predicateOf` says of a value, in SQL.
import { STATES } from '@strolch/model';
import { foldCase, foldText } from '@strolch/query';
import { coerce, isText, itemTypeOf, magnitudeOf, predicateOf, toOperand } from '@strolch/query/internal';
import type { BoundData, Literal, TestData } from '@strolch/query/internal';
import type { Dialect } from './database.js';
import { allOf, anyOf, asNumber, asText, FALSE, isStorable, ordersAlike, raw, sql, TRUE, UNKNOWN } from './sql.js';
import type { Sql } from './sql.js';
import type { TypedValue } from './stored-values.js';

const MOST_PARTS = 10;

/** `UNKNOWN` if SQL cannot say the same. */
export function comparisonOf(test: TestData, value: TypedValue, dialect: Dialect): Sql {
  const { type, text, number, literal, isClearable } = value;
  if (type === 'Boolean' || type === 'State') {
    const passes = predicateOf(test)(type);
    const passing = (type === 'State' ? STATES : [true, false]).filter((each) => passes(each));
    return isAmong(type === 'State' ? text : literal, passing.map(String), dialect);
  }
  if (type === 'Duration') return UNKNOWN;
  if (itemTypeOf(type)) return onList(test, value, dialect);
  switch (test.kind) {
    case 'missing':
    case 'equalList':
    case 'hasItem':
      return FALSE;
    case 'blank':
      return isText(type) ? sql`${text} = ''` : isClearable ? sql`${number} = 0` : FALSE;
    case 'empty':
      if (type === 'Long') return sql`${text} = '0'`;
      return isText(type) || type === 'Day' ? sql`${text} = ''` : sql`${number} = 0`;
    case 'equal':
      return equalsOneOf([test.operand], test.ignoreCase, value, dialect);
    case 'in':
      return equalsOneOf(test.operands, test.ignoreCase, value, dialect);
    case 'between':
      return allOf([
        isClearable ? sql`${number} <> 0` : TRUE,
        isBeside(test.from, '>', value),
        isBeside(test.to, '<', value),
      ]);
    case 'holds':
      return isText(type) ? hasPart('includes', dialect.folded(text, 'text'), foldText(test.text), dialect) : FALSE;
    case 'startsWith':
    case 'endsWith':
      return isText(type) ? hasPart(test.kind, ...inCase(test.ignoreCase, text, test.text, dialect), dialect) : FALSE;
    case 'containsAll':
    case 'containsAny': {
      if (!isText(type)) return equalsOneOf(test.operands, false, value, dialect);
      if (test.operands.length > MOST_PARTS) return UNKNOWN;
      const parts = test.operands.map((part) =>
        typeof part === 'string'
          ? hasPart('includes', ...inCase(test.ignoreCase, text, part, dialect), dialect)
          : FALSE,
      );
      return test.kind === 'containsAny' ? anyOf(parts) : allOf(parts);
    }
  }
}

/** Selects the texts, however many they are, from one bound value. */
export function listOf(texts: readonly string[], dialect: Dialect, item = raw('value')): Sql {
  return sql`SELECT ${item} AS element FROM ${dialect.itemsOf(asText(JSON.stringify(texts)))}`;
}

function onList(test: TestData, { type, literal }: TypedValue, dialect: Dialect): Sql {
  if (test.kind === 'blank') return sql`${literal} = '[]'`;
  if (test.kind === 'missing' || test.kind === 'empty') return FALSE;
  const operands = test.kind === 'hasItem' ? [test.operand] : test.kind === 'in' && !test.ignoreCase && test.operands;
  if (!operands || type === 'FloatList') return UNKNOWN;
  const texts = operands.flatMap((operand) => coerce(itemTypeOf(type)!, toOperand(operand)) ?? []).map(String);
  // An item that had to be escaped is an object.
  if (texts.some((text) => text.startsWith('{') || !isStorable(text))) return UNKNOWN;
  const fits = isAmong(raw('CAST(item.value AS text)'), texts, dialect);
  return sql`EXISTS (SELECT 1 FROM ${dialect.itemsOf(literal)} item WHERE (${fits}) IS TRUE)`;
}

/** An operand that is not stored in the usual form of the type equals no value that is. */
function equalsOneOf(
  operands: readonly Literal[],
  ignoreCase: boolean,
  { type, text, number }: TypedValue,
  dialect: Dialect,
): Sql {
  const values = operands.flatMap((operand) => coerce(type, toOperand(operand)) ?? []);
  if (isText(type) && ignoreCase)
    return isAmong(dialect.folded(text, 'case'), (values as string[]).map(foldCase), dialect);
  if (isText(type) || type === 'Day' || type === 'Long') return isAmong(text, values.map(String), dialect);
  const numbers = values.map((value) => magnitudeOf(type, value)).filter(Number.isFinite) as number[];
  if (numbers.length <= 1) return anyOf(numbers.map((only) => sql`${number} = ${asNumber(only)}`));
  return sql`${number} IN (${listOf(numbers.map(String), dialect, dialect.numberOf(raw('value')))})`;
}

function isAmong(text: Sql, given: readonly string[], dialect: Dialect): Sql {
  const texts = given.filter(isStorable);
  if (texts.length <= 1) return anyOf(texts.map((only) => sql`${text} = ${asText(only)}`));
  return sql`${text} IN (${listOf(texts, dialect)})`;
}

function isBeside(bound: BoundData | undefined, side: '<' | '>', { type, text, number }: TypedValue): Sql {
  if (!bound) return TRUE;
  const [operand, operator] = [toOperand(bound.operand), raw(bound.inclusive ? `${side}=` : side)];
  const value = coerce(type, operand);
  if (value === undefined) return type === 'Long' && typeof operand === 'number' ? UNKNOWN : FALSE;
  if (typeof value === 'string') return ordersAlike(value) ? sql`${text} ${operator} ${asText(value)}` : UNKNOWN;
  if (typeof value === 'bigint') {
    if (BigInt.asIntN(64, value) !== value) return UNKNOWN;
    return sql`CAST(${text} AS bigint) ${operator} CAST(${asText(String(value))} AS bigint)`;
  }
  const size = magnitudeOf(type, value);
  return typeof size === 'number' && !Number.isNaN(size) ? sql`${number} ${operator} ${asNumber(size)}` : UNKNOWN;
}

function inCase(ignoreCase: boolean, text: Sql, part: string, dialect: Dialect): [Sql, string] {
  return ignoreCase ? [dialect.folded(text, 'case'), foldCase(part)] : [text, part];
}

function hasPart(where: 'includes' | 'startsWith' | 'endsWith', text: Sql, given: string, dialect: Dialect): Sql {
  // Half of a surrogate pair is part of a text that is stored as it is.
  if (!isStorable(given)) return UNKNOWN;
  const part = asText(given);
  if (where === 'includes') return dialect.holds(text, part);
  if (where === 'startsWith') return sql`substr(${text}, 1, length(${part})) = ${part}`;
  return sql`substr(${text}, length(${text}) - length(${part}) + 1) = ${part}`;
}

// An order as SQL. A row whose value SQL cannot place has NULL as its key.
import type { Selection } from '@strolch/engine/internal';
import { STATES } from '@strolch/model';
import { isText, itemTypeOf, type SortValue, type ValueType } from '@strolch/query/internal';
import type { Dialect } from './database.js';
import { asNumber, asText, FALSE, ordersAlike, raw, sql, TRUE, UNKNOWN, type Sql } from './sql.js';
import { byForm, storedValueOf, type RowContext, type TypedValue } from './stored-values.js';

export interface SqlOrder {
  /** Each is to be selected under its name. The id comes behind them. */
  readonly keys: readonly { readonly name: Sql; readonly value: Sql }[];
  /** The terms of an `ORDER BY`, with the id as `element`. */
  readonly terms: Sql;
  /** Whether a row comes after the selection's place. It also lets the row at that place pass. */
  readonly isBehind: Sql;
  /** The id of that row. */
  readonly tiedId: string;
}

const PLACES_OF_STATES = raw(STATES.map((state, place) => `WHEN '${state}' THEN ${place}`).join(' '));
/** A Long of up to so many characters is exact as a number. */
const SHORT_LONG = raw(15);

/** Undefined if SQL cannot read a key, or cannot place `after`. */
export function sqlOrderOf({ order, after, type }: Selection, context: RowContext): SqlOrder | undefined {
  const { dialect } = context;
  const idAt = order.findIndex(({ source }) => source.kind === 'id');
  const isIdReversed = order[idAt]?.reversed ?? false;
  const tiedId = (idAt >= 0 ? after?.values[idAt] : after?.id) ?? '';
  if (typeof tiedId !== 'string' || !ordersAlike(tiedId) || (after && tiedId === '')) return undefined;
  let isBehind = after ? sql`element ${raw(isIdReversed ? '<=' : '>=')} ${asText(tiedId)}` : TRUE;
  if (after && idAt < 0 && after.type !== type) isBehind = type > after.type ? TRUE : FALSE;

  const keys: { name: Sql; value: Sql }[] = [];
  let terms = raw(isIdReversed ? 'element DESC' : 'element');
  for (const [at, { source, reversed }] of [...(idAt < 0 ? order : order.slice(0, idAt)).entries()].reverse()) {
    const stored = storedValueOf(source, context);
    if (!stored) return undefined;
    const isWords = sortsAsText(stored.forms[0]?.value.type ?? 'String');
    const name = raw(`key${at}`);
    const value = byForm(stored, keyOf(undefined, isWords)!, (typed) =>
      sortsAsText(typed.type) === isWords ? keyIn(typed, dialect) : UNKNOWN,
    );
    keys.unshift({ name, value: isWords ? dialect.bytewise(value) : value });
    terms = sql`${name} ${raw(reversed ? 'DESC' : 'ASC')}, ${terms}`;
    if (!after) continue;
    const bound = keyOf(after.values[at], isWords);
    if (!bound) return undefined;
    isBehind = sql`(${name} ${raw(reversed ? '<' : '>')} ${bound} OR (${name} = ${bound} AND ${isBehind}))`;
  }
  return { keys, terms, isBehind, tiedId };
}

function sortsAsText(type: ValueType): boolean {
  return isText(type) || type === 'Day';
}

function keyIn({ type, text, number, literal }: TypedValue, dialect: Dialect): Sql {
  if (sortsAsText(type)) return sql`('+' || ${dialect.folded(text, 'order')})`;
  if (type === 'State') return sql`CASE ${text} ${PLACES_OF_STATES} END`;
  if (type === 'Boolean') return sql`CASE ${literal} WHEN 'true' THEN 1 ELSE 0 END`;
  if (type === 'Long') return sql`CASE WHEN length(${text}) <= ${SHORT_LONG} THEN CAST(${text} AS bigint) END`;
  return type === 'Duration' || itemTypeOf(type) ? UNKNOWN : number;
}

/** A missing value comes before all that are stored in their usual form. */
function keyOf(value: SortValue, isWords: boolean): Sql | undefined {
  if (value === undefined) return isWords ? asText('') : asNumber(-Infinity);
  if (isWords) return typeof value === 'string' && ordersAlike(value) ? asText(`+${value}`) : undefined;
  const isExact = typeof value === 'bigint' ? Number.isSafeInteger(Number(value)) : Number.isFinite(value);
  return isExact ? asNumber(Number(value)) : undefined;
}

// Searches that let the database look at each row. Each is one statement, and leaves to JavaScript what SQL cannot tell.
import type { Selection } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import { comesAfter, conjunctsOf, FirstElements, matcherOf, sortKeysOf } from '@strolch/query/internal';
import type { SearchContext } from './index-search.js';
import { isTooSlowFor, portionsOf } from './portions.js';
import { sqlOrderOf, type SqlOrder } from './sorting.js';
import { anyOf, asText, isNotFalse, joined, ordersAlike, raw, sql, TRUE, UNKNOWN, type Sql } from './sql.js';
import { verdictOf } from './verdicts.js';

/** With more rows in doubt than these, a scan reads them in pages. */
const MOST_IN_DOUBT = 2000;
/** Keeps a database from computing the columns of a subquery again for each use. */
const ONCE = raw('LIMIT 9223372036854775807 OFFSET 0');

/** The number of matches among the rows that pass `where`. Undefined if too many are in doubt. */
export async function countRows(context: SearchContext, where: Sql): Promise<number | undefined> {
  const { database, rows, session, condition } = context;
  if (isTooSlowFor(database, condition)) return undefined;
  const verdict = verdictOf(condition, await rows.context(session));
  if (verdict === UNKNOWN) return undefined;
  if (verdict === TRUE) return Number((await session.ask(sql`SELECT count(*) ${rows.all} AND ${where}`))[0]![0]);
  let [count, sequence] = [0, undefined as number | undefined];
  for await (const portion of portionsOf(context, where)) {
    const counted = await countPortion(context, verdict, portion);
    const head = await session.head();
    // Portions from before and after a commit add up to no state of the store.
    if (counted === undefined || head.sequence !== (sequence ??= head.sequence)) return undefined;
    count += counted;
  }
  return count;
}

async function countPortion(context: SearchContext, verdict: Sql, where: Sql): Promise<number | undefined> {
  const { rows, session, condition, effort } = context;
  // The sure matches form one group, under an id that no element has.
  const groups = sql`SELECT CASE WHEN verdict THEN '' ELSE id END AS element, count(*) AS size
    FROM (SELECT id, ${verdict} AS verdict ${rows.all} AND ${where} ${ONCE}) judged
    WHERE verdict IS NOT FALSE GROUP BY 1 LIMIT ${raw(MOST_IN_DOUBT + 1)}`;
  const { statement, elementIn } = rows.withElements(raw('c.size'), sql`(${groups}) c`);
  const found = await session.ask(statement);
  if (found.length > MOST_IN_DOUBT) return void rows.forgetLayouts();
  const matches = matcherOf(condition);
  return found.reduce<number>((count, row) => {
    const element = elementIn(row);
    if (element) effort.examined++;
    return count + (element ? Number(matches(element)) : Number(row[0]));
  }, 0);
}

/** As `StoreFinder.first`, among the rows that pass `where`. */
export async function firstRows(
  context: SearchContext,
  selection: Selection,
  where: Sql,
): Promise<RootElement[] | undefined> {
  if (isTooSlowFor(context.database, selection.condition)) return undefined;
  const { source, reversed } = selection.order[0]!;
  // The primary key gives that page at once.
  if (source.kind === 'id' && conjunctsOf(selection.condition).length === 0)
    return firstInPortion(context, selection, where);
  let first: RootElement[] = [];
  for await (const portion of portionsOf(context, where)) {
    const found = await firstInPortion(context, selection, portion);
    if (!found) return undefined;
    first = firstOf([...first, ...found], selection);
    if (
      source.kind === 'id' &&
      !reversed &&
      first.length === selection.limit &&
      first.every(({ id }) => ordersAlike(id))
    )
      break;
  }
  return first;
}

async function firstInPortion(
  context: SearchContext,
  selection: Selection,
  where: Sql,
): Promise<RootElement[] | undefined> {
  const { rows, session, effort } = context;
  const rowContext = await rows.context(session);
  const [order, verdict] = [sqlOrderOf(selection, rowContext), verdictOf(selection.condition, rowContext)];
  if (!order) return undefined;
  const values = joined([raw('id AS element'), ...order.keys.map(({ name, value }) => sql`${value} AS ${name}`)], ', ');
  const judged = sql`SELECT ${values}, ${verdict} AS verdict ${rows.all} AND ${where} AND ${isNotFalse(verdict)}`;
  // The primary key gives its rows in order, so there each spare one costs time.
  for (const spare of order.keys.length === 0 ? [1, MOST_IN_DOUBT] : [MOST_IN_DOUBT]) {
    const from = sql`(${leadingRows(judged, order, selection.limit, spare)}) c`;
    const { statement, elementIn } = rows.withElements(raw('c.unplaced'), from);
    const found = (await session.ask(statement)).map((row) => ({ isPlaced: !row[0], element: elementIn(row)! }));
    effort.examined += found.length;
    const placed = found.filter(({ isPlaced }) => isPlaced).map(({ element }) => element);
    // Only behind such an id can the database have left out one that JavaScript puts before it.
    if (!placed.every(({ id }) => ordersAlike(id))) return undefined;
    if (found.length < selection.limit + spare || firstOf(placed, selection).length === selection.limit)
      return firstOf(
        found.map(({ element }) => element),
        selection,
      );
  }
  return void rows.forgetLayouts();
}

/** The answer to a selection, from elements that include it. */
export function firstOf(
  elements: readonly RootElement[],
  { condition, order, after, limit }: Selection,
): RootElement[] {
  const [keys, matches] = [sortKeysOf(order), matcherOf(condition)];
  const first = new FirstElements(keys, limit);
  first.add(elements.filter((element) => matches(element) && (!after || comesAfter(element, after, keys))));
  return first.sorted();
}

/** The rows without a place, and then the others in order, up to the one that makes `limit` sure matches. */
function leadingRows(judged: Sql, { keys, terms, isBehind, tiedId }: SqlOrder, limit: number, spare: number): Sql {
  const isUnplaced = anyOf(keys.map(({ name }) => sql`${name} IS NULL`));
  const [order, source] =
    keys.length === 0
      ? [terms, sql`(${judged}) judged WHERE ${isBehind}`]
      : [sql`unplaced DESC, ${terms}`, sql`(${judged} ${ONCE}) judged WHERE ${isNotFalse(isBehind)}`];
  const sorted = sql`SELECT *, ${isUnplaced} AS unplaced FROM ${source} ORDER BY ${order} LIMIT ${raw(limit + spare)}`;
  const sureBefore = sql`count(*) FILTER (WHERE verdict AND NOT unplaced AND element <> ${asText(tiedId)})
    OVER (ORDER BY ${order} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`;
  return sql`SELECT element, unplaced FROM (SELECT element, unplaced, ${sureBefore} AS sure FROM (${sorted}) sorted) counted
    WHERE sure < ${raw(limit)}`;
}

// A statement of an embedded database keeps all requests waiting, so one that looks at each row takes a portion at a time.
import { Turn } from '@strolch/engine/internal';
import type { ConditionData } from '@strolch/query/internal';
import type { FinderDatabase } from './database.js';
import type { SearchContext } from './index-search.js';
import { raw, sql, TRUE, type Sql } from './sql.js';

const ROWS_PER_PORTION = 1000;
/** With more, even a portion takes too long, and the agent is the quicker judge. */
const MOST_COMPARISONS = 10;

export function isTooSlowFor({ isEmbedded }: FinderDatabase, condition: ConditionData): boolean {
  return isEmbedded === true && comparisonsIn(condition) > MOST_COMPARISONS;
}

/** Conditions that together pass the rows that `where` does, by ascending id. What an index has narrowed stays whole. */
export async function* portionsOf(
  { database, session, rows }: SearchContext,
  where: Sql,
  after = '',
): AsyncGenerator<Sql, void, void> {
  if (!database.isEmbedded || where !== TRUE) return yield where;
  for (const turn = new Turn(); ;) {
    const later = sql`SELECT id ${rows.all} AND id > ${after} ORDER BY id`;
    const [last, next] = await session.ask(sql`${later} LIMIT 2 OFFSET ${raw(ROWS_PER_PORTION - 1)}`);
    if (!next) return yield sql`id > ${after}`;
    const upTo = last![0] as string;
    yield sql`id > ${after} AND id <= ${upTo}`;
    after = upTo;
    if (turn.isOver) await turn.next();
  }
}

function comparisonsIn(condition: ConditionData): number {
  if ('parts' in condition) return condition.parts.reduce((sum, part) => sum + comparisonsIn(part), 0);
  return condition.kind === 'not' ? comparisonsIn(condition.part) : 1;
}

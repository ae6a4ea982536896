// For the other Strolch packages, not for applications.
export type {
  Dialect,
  JsonValue,
  FinderDatabase,
  Folding,
  JsonKind,
  Revision,
  Session,
  Tuple,
} from './finding/database.js';
export { SqlFinder } from './finding/finder.js';
export { SEARCH_TABLE_PREFIX, type SearchTable } from './finding/search-table.js';
export { allOf, anyOf, ordersAlike, raw, sql, type Sql } from './finding/sql.js';

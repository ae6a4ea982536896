import type { RootElement } from '@strolch/model';
import type { TypeKey } from '@strolch/query/internal';
import { fromScannedRow, SCANNED_COLUMNS, type ScannedRow } from '../rows.js';
import { TABLES } from '../schema.js';
import type { Dialect, Session, Tuple } from './database.js';
import { raw, sql, TRUE, type Sql } from './sql.js';
import type { RowContext } from './stored-values.js';

const COLUMNS = raw(SCANNED_COLUMNS.map((column) => `e.${column}`).join(', '));
/** At each end of the ids. */
const SAMPLE = raw(50);
const USES_OF_A_SAMPLE = 100;

/** The rows of one type. */
export class TypeRows {
  /** `FROM` and the start of a `WHERE`. */
  readonly all: Sql;
  readonly #isOfType: Sql;
  #usualLayout = '';
  #sample: readonly string[] = [];
  #usesLeft = 0;

  constructor(
    private readonly dialect: Dialect,
    realm: string,
    readonly type: TypeKey,
  ) {
    this.#isOfType = sql`realm = ${realm} AND kind = ${type.objectType} AND type = ${type.type}`;
    this.all = sql`FROM ${raw(TABLES.elements)} WHERE ${this.#isOfType}`;
  }

  /** Selects `leading`, and behind that the element that `c.element` names in `from`, if it passes `only`. */
  withElements(leading: Sql, from: Sql, only: Sql = TRUE): { statement: Sql; elementIn: ElementReader } {
    // Most rows have the same layout, which is half of their size.
    const usual = this.#usualLayout;
    const join = this.dialect.joinElement(sql`${this.#isOfType} AND id = c.element AND ${only}`);
    return {
      statement: sql`SELECT ${leading}, ${COLUMNS}, nullif(e.layout, ${usual}) FROM ${from} ${join}`,
      elementIn: (tuple) => {
        const row = tuple.slice(-SCANNED_COLUMNS.length - 1) as ScannedRow;
        if ((row[0] as string | null) === null) return undefined;
        this.#usualLayout = row[8] ?? usual;
        return fromScannedRow(this.type.objectType, this.type.type, row, usual);
      },
    };
  }

  /** With some layouts that the rows have had. A search is quicker for them, and no more right. */
  async context(session: Session): Promise<RowContext> {
    if (this.#usesLeft-- <= 0) await this.#takeSample(session);
    return { dialect: this.dialect, objectType: this.type.objectType, layouts: this.#sample };
  }

  /** For when many rows were in doubt. */
  forgetLayouts(): void {
    this.#usesLeft = 0;
  }

  async #takeSample(session: Session): Promise<void> {
    const end = (order: string): Sql =>
      sql`SELECT * FROM (SELECT layout ${this.all} ORDER BY id ${raw(order)} LIMIT ${SAMPLE}) some_rows`;
    const rows = await session.ask(
      sql`SELECT layout, count(*) FROM (${end('ASC')} UNION ALL ${end('DESC')}) sample GROUP BY layout`,
    );
    this.#usesLeft = rows.length > 0 ? USES_OF_A_SAMPLE : 0;
    this.#sample = rows.sort((a, b) => Number(b[1]) - Number(a[1])).map(([layout]) => layout as string);
  }
}

export type ElementReader = (tuple: Tuple) => RootElement | undefined;

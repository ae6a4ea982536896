import { ParseError } from '@strolch/errors';
import { MOST_CHARACTERS, TOO_LONG } from './dump-lines.js';
import { Tokenizer, unescape, type Token } from './sql-tokens.js';
import { JAVA_TABLES, type Row } from './tables.js';

type Values = (string | null)[];

/** The server's own limits. */
const MOST_COLUMNS = 1600;
const LONGEST_NAME = 63;
/** Of a statement, or of one row of an INSERT. */
const MOST_TOKENS = 100_000;
const CONSTRAINT = /^(constraint|primary|unique|check|foreign)$/;

interface Destination {
  /** Undefined if the rows are of no interest. */
  readonly table: string | undefined;
  readonly columns: readonly string[];
}

/** Finds the rows of Java's tables in what pg_dump wrote, with COPY or with INSERT. No SQL is run. */
export class DumpParser {
  /** The columns of each of Java's tables that the dump mentions. */
  readonly tables = new Map<string, readonly string[]>();
  readonly #schemas = new Map<string, string>();
  readonly #tokenizer = new Tokenizer();
  /** Of an INSERT that has come to its values, only the row at hand. */
  #statement: Token[] = [];
  #characters = 0;
  #depth = 0;
  #inserting: Destination | undefined;
  #copying: Destination | undefined;
  #line = 0;
  #statementLine = 1;
  #awaitsEndMark = false;

  constructor(
    private readonly file: string,
    private readonly onRow: (table: string, row: Row) => void,
  ) {}

  write(line: string): void {
    this.#line++;
    if (!this.#isInsideStatement) {
      this.#characters = 0;
      this.#statementLine = this.#line;
      if (this.#copying) return this.#copyLine(line, this.#copying);
      const mark = /^-- PostgreSQL database dump( complete)?\s*$/.exec(line);
      if (mark) this.#awaitsEndMark = !mark[1];
      // A command for psql, such as \connect.
      if (line.startsWith('\\')) return;
    }
    if ((this.#characters += line.length + 1) > MOST_CHARACTERS) throw this.#error(TOO_LONG);
    for (const token of this.#tokenizer.tokensOf(line)) this.#take(token);
  }

  end(): void {
    const unfinished = this.#isInsideStatement || this.#copying;
    if (this.#awaitsEndMark || (unfinished && this.tables.size > 0))
      throw this.#error('The dump breaks off here. Make it again, or copy all of it.');
  }

  get #isInsideStatement(): boolean {
    return this.#statement.length > 0 || this.#inserting !== undefined || this.#tokenizer.isInsideToken;
  }

  #copyLine(line: string, { table, columns }: Destination): void {
    if (line === '\\.') this.#copying = undefined;
    else if (table) this.#emit(table, columns, line.split('\t', MOST_COLUMNS + 1).map(copyValue));
  }

  #take(token: Token): void {
    if (isSign(token, ';')) {
      if (!this.#inserting) this.#run(this.#statement);
      else if (this.#inserting.table && this.#depth > 0) throw this.#error('A bracket is not closed.');
      [this.#statement, this.#inserting, this.#depth] = [[], undefined, 0];
      return;
    }
    if (this.#inserting) return this.#takeOfRow(token, this.#inserting);
    // What lies beyond is of no interest: the server would refuse it in a table's columns.
    if (this.#statement.length < MOST_TOKENS) this.#statement.push(token);
    if (isWord(token, 'values') && isWord(this.#statement[0], 'insert')) {
      this.#inserting = { table: undefined, columns: [] };
      this.#run(this.#statement.splice(0));
    }
  }

  /** An INSERT may hold a whole table, so each row is given up as soon as it is complete. */
  #takeOfRow(token: Token, { table, columns }: Destination): void {
    const isBetweenRows = this.#depth === 0 && !isSign(token, '(');
    if (isBetweenRows) {
      // A clause such as ON CONFLICT follows the last row.
      if (token.kind !== 'sign') this.#inserting = { table: undefined, columns };
      return;
    }
    this.#depth += Number(isSign(token, '(')) - Number(isSign(token, ')'));
    if (table && this.#statement.push(token) > MOST_TOKENS) throw this.#error(`This row of ${table} has no end.`);
    if (this.#depth > 0) return;
    this.#characters = 0;
    if (!table) return;
    const values = itemsIn(this.#statement.splice(0)).map(([first, next]) => {
      if (!first || first.kind === 'sign' || (next && !isSign(next, ':')))
        throw this.#error(`A value for ${table} is an expression. Only constants can be read.`);
      return isWord(first, 'null') ? null : first.value;
    });
    this.#emit(table, columns, values);
  }

  #run(tokens: Token[]): void {
    const words = tokens.slice(0, 6).map(({ value }) => value);
    const begins = (pattern: RegExp): number | undefined => pattern.exec(words.join(' '))?.[0].split(' ').length;
    if (begins(/^set standard_conforming_strings\b/)) this.#tokenizer.backslashEscapes = words[3] === 'off';
    const at = begins(/^(create( unlogged)? table( if not exists)?|insert into|copy)\b/);
    if (at === undefined) {
      // Passing over it could lose rows, or keep rows that it removes.
      if (
        this.tables.size > 0 &&
        tokens[0] &&
        (tokens[0].kind !== 'word' || begins(/^(update|delete|truncate|with)\b/))
      )
        throw this.#error('pg_dump writes no such statement. Load the file into a database, and import that.');
      return;
    }

    const qualified = isSign(tokens[at + 1], '.');
    const name = tokens[qualified ? at + 2 : at]?.value ?? '';
    const table = JAVA_TABLES.includes(name) ? name : undefined;
    const rest = tokens.slice(qualified ? at + 3 : at + 1);
    const listed = isSign(rest[0], '(') ? columnsIn(rest) : undefined;
    const columns = listed ?? this.tables.get(name) ?? [];
    if (words[0] === 'copy' && rest.some(({ value }) => value === 'stdin')) this.#copying = { table, columns };
    if (!table) return;

    const schema = qualified ? tokens[at]!.value : 'public';
    if ((this.#schemas.get(table) ?? schema) !== schema || (words[0] === 'create' && this.tables.has(table)))
      throw this.#error(`The dump has the table ${table} twice. Dump one database, and one schema with --schema.`);
    this.#schemas.set(table, schema);
    if (!this.tables.has(table)) this.tables.set(table, columns);
    if (words[0] === 'create') return;
    if (columns.length === 0) throw this.#error(`The dump does not name the columns of ${table}. Dump the schema too.`);
    if (words[0] === 'insert') {
      if (!this.#inserting) throw this.#error('Only INSERT … VALUES can be read.');
      this.#inserting = { table, columns };
    } else if (rest.at(-1)?.value !== 'stdin')
      throw this.#error('Only COPY … FROM stdin, without options, can be read.');
  }

  #emit(table: string, columns: readonly string[], values: Values): void {
    if (values.length !== columns.length)
      throw this.#error(`This row of ${table} has ${values.length} values for ${columns.length} columns.`);
    this.onRow(table, Object.fromEntries(columns.map((column, index) => [column, values[index]])));
  }

  #error(reason: string): ParseError {
    return new ParseError(reason, { position: { file: this.file, line: this.#statementLine, column: 1 } });
  }
}

function copyValue(field: string): string | null {
  return field === '\\N' ? null : unescape(field);
}

function isSign(token: Token | undefined, sign: string): boolean {
  return token?.kind === 'sign' && token.value === sign;
}

function isWord(token: Token | undefined, word: string): boolean {
  return token?.kind === 'word' && token.value === word;
}

function columnsIn(tokens: readonly Token[]): string[] {
  return itemsIn(tokens)
    .filter(([first]) => first?.kind !== 'word' || !CONSTRAINT.test(first.value))
    .map(([first]) => first?.value.slice(0, LONGEST_NAME) ?? '');
}

/** The items of the list `(a, b)` with which the tokens begin. */
function itemsIn(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]];
  let depth = 1;
  for (const token of tokens.slice(1)) {
    depth += Number(isSign(token, '(')) - Number(isSign(token, ')'));
    if (depth === 0) break;
    if (depth === 1 && isSign(token, ',')) items.push([]);
    else items.at(-1)!.push(token);
  }
  return items;
}

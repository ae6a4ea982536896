import { ParseError } from '@strolch/errors';
import { Tokenizer, unescape, type Token } from './sql-tokens.js';
import { JAVA_TABLES, type Row } from './tables.js';

type Values = (string | null)[];

/** Finds the rows of Java's tables in what pg_dump wrote, with COPY or with INSERT. No SQL is run. */
export class DumpParser {
  /** The columns of each of Java's tables that the dump mentions. */
  readonly tables = new Map<string, readonly string[]>();
  readonly #schemas = new Map<string, string>();
  readonly #tokenizer = new Tokenizer();
  #statement: Token[] = [];
  /** The table is undefined if it is not one of Java's. */
  #copying: { table: string | undefined; columns: readonly string[] } | undefined;
  #line = 0;
  #statementLine = 1;
  #awaitsEndMark = false;

  constructor(
    private readonly file: string,
    private readonly onRow: (table: string, row: Row) => void,
  ) {}

  write(line: string): void {
    this.#line++;
    if (this.#statement.length === 0 && !this.#tokenizer.isInsideToken) {
      this.#statementLine = this.#line;
      if (this.#copying) return this.#copyLine(line, this.#copying.table, this.#copying.columns);
      const mark = /^-- PostgreSQL database dump( complete)?\s*$/.exec(line);
      if (mark) this.#awaitsEndMark = !mark[1];
      // A command for psql, such as \connect.
      if (line.startsWith('\\')) return;
    }
    for (const token of this.#tokenizer.tokensOf(line)) {
      if (isSign(token, ';')) this.#run(this.#statement.splice(0));
      else this.#statement.push(token);
    }
  }

  end(): void {
    const unfinished = this.#statement.length > 0 || this.#tokenizer.isInsideToken || this.#copying;
    if (this.#awaitsEndMark || (unfinished && this.tables.size > 0))
      throw this.#error('The dump breaks off here. Make it again, or copy all of it.');
  }

  #copyLine(line: string, table: string | undefined, columns: readonly string[]): void {
    if (line === '\\.') this.#copying = undefined;
    else if (table) this.#emit(table, columns, line.split('\t').map(copyValue));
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
    const listed = isSign(rest[0], '(') ? listsIn(rest)[0]?.map((item) => item[0]?.value ?? '') : undefined;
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
    if (words[0] === 'insert') this.#insert(table, columns, rest);
    else if (rest.at(-1)?.value !== 'stdin') throw this.#error('Only COPY … FROM stdin, without options, can be read.');
  }

  #insert(table: string, columns: readonly string[], tokens: Token[]): void {
    const start = tokens.findIndex(({ kind, value }) => kind === 'word' && value === 'values');
    if (start < 0) throw this.#error('Only INSERT … VALUES can be read.');
    for (const list of listsIn(tokens.slice(start + 1))) {
      const values = list.map(([first, next]) => {
        if (!first || first.kind === 'sign' || (next && !isSign(next, ':')))
          throw this.#error(`A value for ${table} is an expression. Only constants can be read.`);
        return first.kind === 'word' && first.value === 'null' ? null : first.value;
      });
      this.#emit(table, columns, values);
    }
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

/** The items of each list in `(a, b), (c, d)`, up to whatever follows those. */
function listsIn(tokens: readonly Token[]): Token[][][] {
  const lists: Token[][][] = [];
  let depth = 0;
  for (const token of tokens) {
    if (isSign(token, ')')) depth--;
    if (depth > 0) {
      const list = lists.at(-1)!;
      if (depth === 1 && isSign(token, ',')) list.push([]);
      else list.at(-1)!.push(token);
    } else if (isSign(token, '(')) lists.push([[]]);
    else if (token.kind !== 'sign') break;
    if (isSign(token, '(')) depth++;
  }
  return lists;
}

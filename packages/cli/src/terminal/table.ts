import stringWidth from 'string-width';

const GAP = '  ';

/** Text in columns. A cell that is wider than those of the sample pushes the rest of its line along, and is not cut. */
export class Table {
  readonly #widths: number[];

  constructor(
    private readonly headings: readonly string[],
    sample: readonly (readonly string[])[],
    private readonly alignedRight: readonly boolean[],
  ) {
    this.#widths = headings.map((_, at) => Math.max(...[headings, ...sample].map((row) => widthOf(shown(row[at]!)))));
  }

  get head(): string {
    return this.lines([this.headings, this.#widths.map((width) => '-'.repeat(width))]);
  }

  lines(rows: readonly (readonly string[])[]): string {
    const pad = (cell: string, at: number): string => {
      const padding = ' '.repeat(Math.max(this.#widths[at]! - widthOf(cell), 0));
      return this.alignedRight[at] ? padding + cell : cell + padding;
    };
    return rows.map((row) => `${row.map(shown).map(pad).join(GAP).trimEnd()}\n`).join('');
  }
}

/** A line break would split the row, and an escape character would command the terminal. */
export function shown(cell: string): string {
  return cell.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
}

export function widthOf(cell: string): number {
  return /^[ -~]*$/.test(cell) ? cell.length : stringWidth(cell);
}

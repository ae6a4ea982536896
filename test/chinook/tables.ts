import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Invoice } from './templates.js';

const CELL = /(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r?\n)/gy;
const CONVERSIONS = { Integer: Number, Long: BigInt, Day: (text: string) => text.slice(0, 10) };

export function readTable(folder: string, table: string): Record<string, string>[] {
  const lines: string[][] = [[]];
  const text = `${readFileSync(join(folder, `${table}.csv`), 'utf8').trimEnd()}\n`;
  for (const [, quoted, plain, end] of text.matchAll(CELL)) {
    lines.at(-1)!.push(quoted?.replaceAll('""', '"') ?? plain);
    if (end !== ',') lines.push([]);
  }
  const [headings, ...rows] = lines.slice(0, -1);
  return rows.map((cells) => Object.fromEntries(headings.map((heading, at) => [heading, cells[at]])));
}

/** What `tx.create` takes for each row of the template's table. An invoice gets its lines, but not its total. */
export function valuesFor(folder: string, { type, fields }): any[] {
  const lines = new Map<string, object[]>();
  for (const row of type === Invoice.type ? readTable(folder, 'InvoiceLine') : [])
    lines.set(row.InvoiceId, [...(lines.get(row.InvoiceId) ?? []), toValues(row, Invoice.fields.lines.columns)]);
  return readTable(folder, type).map((row) => {
    const id = row[`${type}Id`];
    return {
      id,
      ...toValues({ Title: row.Name, ...row, Total: '' }, fields),
      ...(lines.has(id) && { lines: lines.get(id) }),
    };
  });
}

/** The field `album` is in the column `Album` or `AlbumId`. An empty cell leaves it unset. */
function toValues(row: Record<string, string>, fields: Record<string, { kind: string }>): object {
  const entries = Object.entries(fields).flatMap(([id, { kind }]) => {
    const heading = id[0].toUpperCase() + id.slice(1);
    const cell = row[heading] ?? row[`${heading}Id`];
    return cell ? [[id, CONVERSIONS[kind]?.(cell) ?? cell]] : [];
  });
  return Object.fromEntries(entries);
}

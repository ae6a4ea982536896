import { AUTHORS, COUNTRIES, plainBook } from '../data.js';
import { check } from '../measure.js';

/** The number of books with "harbor", and the ids of the first 20 by name. */
export function expectedHits(size: number): string {
  const ids: string[] = [];
  for (let i = 0; i < size; i++) if (plainBook(i).description.includes('harbor')) ids.push(`book-${i}`);
  return `${ids.length}: ${ids.sort().slice(0, 20).join()}`;
}

export function checkReport(json: string, size: number): void {
  const rows = JSON.parse(json) as Record<string, string | number>[];
  const inStock = Array.from({ length: size }, (_, i) => i).filter((i) => i % 100 > 10);
  check('the number of rows', rows.length, inStock.length);
  inStock
    .map(String)
    .sort()
    .forEach((text, at) => {
      const i = Number(text);
      const cells = [
        `Book ${i}`,
        `978${text.padStart(10, '0')}`,
        i % 100,
        `Author ${i % AUTHORS}`,
        `Country ${(i % AUTHORS) % COUNTRIES}`,
      ];
      check('a row', Object.values(rows[at]!).join(), cells.join());
    });
}

import { once } from 'node:events';
import { createWriteStream } from 'node:fs';

const WORDS = (
  'river mountain garden silver winter journey shadow kingdom letter ocean forest machine secret history island morning ' +
  'stranger castle theory window summer harbor engine desert promise lantern village thunder mirror bridge orchard compass'
).split(' ');

export const COUNTRIES = 50;
export const AUTHORS = 1000;

export interface PlainBook {
  id: string;
  name: string;
  author: string;
  quantity: number;
  isbn: string;
  price: number;
  published: string;
  description: string;
}

export function plainBook(i: number): PlainBook {
  return {
    id: `book-${i}`,
    name: `Book ${i}`,
    author: `author-${i % AUTHORS}`,
    quantity: i % 100,
    isbn: `978${String(i).padStart(10, '0')}`,
    price: (100 + ((7 * i) % 9900)) / 100,
    published: new Date(Date.UTC(2000, 0, 1 + (i % 9000))).toISOString(),
    description: Array.from({ length: 14 }, (_, k) => WORDS[(Math.floor(i / (k + 1)) + 7 * k) % 32]).join(' '),
  };
}

/** As a program holds them after reading them from JSON. */
export function plainBooks(size: number): PlainBook[] {
  return Array.from({ length: size }, (_, i) => JSON.parse(JSON.stringify(plainBook(i))) as PlainBook);
}

/** Visits all books in a scattered order, again and again. */
export function scatter(size: number): () => number {
  let at = 0;
  return () => (at = (at + 7919) % size);
}

export async function writeModel(file: string, size: number): Promise<void> {
  const out = createWriteStream(file);
  const write = async (text: string): Promise<unknown> => out.write(text) || once(out, 'drain');
  await write(`<?xml version="1.0" encoding="UTF-8"?>\n<StrolchModel>\n${REPORT}`);
  for (let i = 0; i < COUNTRIES; i++) await write(resource(`country-${i}`, `Country ${i}`, 'Country'));
  for (let i = 0; i < AUTHORS; i++)
    await write(resource(`author-${i}`, `Author ${i}`, 'Author', relation('Country', `country-${i % COUNTRIES}`)));
  for (let i = 0; i < size; i++) await write(bookXml(plainBook(i)));
  await once(out.end('</StrolchModel>\n'), 'close');
}

function bookXml({ id, name, author, quantity, isbn, price, published, description }: PlainBook): string {
  const values = [
    parameter('description', 'String', description),
    parameter('quantity', 'Integer', quantity),
    parameter('isbn', 'String', isbn),
    parameter('price', 'Float', price),
    parameter('published', 'Date', published),
  ];
  return resource(id, name, 'Book', bag('parameters', 'Parameters', values) + relation('Author', author));
}

function resource(id: string, name: string, type: string, content = ''): string {
  return `<Resource Id="${id}" Name="${name}" Type="${type}">\n${content}</Resource>\n`;
}

function bag(id: string, type: string, parameters: readonly string[]): string {
  return `<ParameterBag Id="${id}" Name="${type}" Type="${type}">\n${parameters.join('')}</ParameterBag>\n`;
}

function parameter(id: string, type: string, value: string | number, rest = ''): string {
  return `<Parameter Id="${id}" Name="${id[0]!.toUpperCase()}${id.slice(1)}" Type="${type}" ${rest}Value="${value}"/>\n`;
}

function reference(id: string, type: string, value: string): string {
  return parameter(id, 'String', value, `Interpretation="Resource-Ref" Uom="${type}" `);
}

function relation(type: string, id: string): string {
  return bag('relations', 'Relations', [reference(type.toLowerCase(), type, id)]);
}

const REPORT = resource(
  'stock',
  'Stock',
  'Report',
  bag('parameters', 'Parameters', [reference('objectType', 'Book', 'Book')]) +
    bag('joins', 'Joins', [reference('Author', 'Author', 'Book'), reference('Country', 'Country', 'Author')]) +
    bag('ordering', 'Ordering', [reference('name', 'Book', '$name')]) +
    bag('inStock', 'Filter', [
      parameter('policy', 'String', 10, 'Interpretation="ReportFilterPolicy" Uom="key:GreaterThan" '),
      reference('fieldRef', 'Book', 'Bags/parameters/quantity'),
    ]) +
    bag('columns', 'Display', [
      reference('title', 'Book', '$name'),
      reference('isbn', 'Book', 'Bags/parameters/isbn'),
      reference('quantity', 'Book', 'Bags/parameters/quantity'),
      reference('author', 'Author', '$name'),
      reference('country', 'Country', '$name'),
    ]),
);

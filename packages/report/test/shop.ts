import { defineTemplate, field } from '@strolch/model';
import { checkReport } from '@strolch/report';
import { useWorld, type Definition } from './support.js';

export const Article = defineTemplate('Resource', 'Article', {
  // Unique fields are indexed, so filters on them reach the indexes.
  price: field.decimal({ unique: true }),
  until: field.day({ unique: true }),
  stock: field.integer(),
  note: field.string(),
  seen: field.date(),
  weight: field.float(),
  parent: field.toOne(() => Article),
});

export const Sale = defineTemplate('Order', 'Sale', {
  day: field.day(),
  discount: field.decimal({ scale: 3, default: 0 }),
  lines: field.rows({
    article: field.toOne(Article),
    quantity: field.integer({ default: 1 }),
    price: field.decimal(),
  }),
});

const ARTICLES = [
  { id: 'bare', parent: 'jam' },
  { id: 'jam', price: '10.00', until: '2024-02-29', stock: 0, note: '', seen: new Date(0), weight: 0.1 + 0.2 },
  { id: 'nut', price: '-0.10', until: '2023-12-31', stock: 3, note: 'Raw', weight: NaN },
  { id: 'tea', price: '9.50', until: '2024-03-01', stock: 4, note: 'Green', seen: new Date('2024-01-01T03:00Z') },
];

const SALES = [
  {
    id: 's1',
    day: '2024-01-01',
    discount: '0.125',
    lines: [
      { article: 'tea', quantity: 3, price: '0.10' },
      { article: 'jam', quantity: 2, price: '10.00' },
      { article: 'tea', price: '0.20' },
    ],
  },
  { id: 's2', day: '2023-12-31', lines: [{ article: 'jam', quantity: 5, price: '9.99' }, { quantity: 7 }] },
  { id: 's3' },
];

/** Four articles and three sales of defined templates, for the enclosing suite. */
export function useShop(realm = {}, options = {}, elements = () => [] as any[]) {
  const world = useWorld(elements, { templates: [Article, Sale], ...realm }, options);
  before(() =>
    world.write(async (tx) => {
      for (const article of ARTICLES) await tx.create(Article, article);
      for (const sale of SALES) await tx.create(Sale, sale);
    }),
  );
  /** Each as its severity, its place and its reason. */
  const faults = (definition: Definition) =>
    world.run(definition, async (report, tx) =>
      (await checkReport(tx, report.id)).map(
        ({ severity, bagId, parameterId, message }) =>
          `${severity} ${bagId}/${parameterId}: ${message.replace(/^.*?": /, '')}`,
      ),
    );
  return Object.assign(world, { faults });
}

import { Decimal, defineTemplate, field, Resource } from '@strolch/model';

export const Customer = defineTemplate('Resource', 'Customer', {
  login: field.string({ unique: { ignoreCase: true } }),
});

export const Article = defineTemplate('Resource', 'Article', {
  sku: field.string({ label: 'SKU', required: true, unique: true, fixed: true, pattern: '^[A-Z]{2}-\\d+$' }),
  maker: field.toOne(Customer, { fixed: true }),
  price: field.decimal({ uom: 'CHF', min: 0, required: true }),
  stock: field.integer({ min: 0, max: 999, default: 5 }),
  reorderAt: field.integer(),
  bestBefore: field.day({ min: '1970-01-01' }),
  organic: field.boolean(),
  unit: field.choice(['piece', 'kg']),
  motto: field.string({ minLength: 2, maxLength: 10 }),
  checked: field.date(),
  marks: field.stringList({ choices: ['new', 'fair'] } as any),
  cost: field.decimal({ scale: 4, max: 100, hidden: true }),
});

export const Sale = defineTemplate(
  'Order',
  'Sale',
  {
    number: field.sequence('SO-#####'),
    customer: field.toOne(Customer, { required: true, onRemove: 'cascade' }),
    lines: field.rows(
      {
        article: field.toOne(Article, { required: true }),
        quantity: field.integer({ min: 1, default: 1 }),
        price: field.decimal({ uom: 'CHF', min: 0, default: 0 }),
      },
      { required: true, maxLength: 40 },
    ),
    total: field.decimal({ uom: 'CHF', required: true }),
    booked: field.boolean({ default: false }),
  },
  {
    async beforeCommit(sale, _, tx: any) {
      const lines = sale.get('lines');
      sale.set('total', Decimal.sum(lines.map(({ price, quantity }) => price.times(quantity))));
      for (const { article, quantity } of sale.get('booked') ? lines : []) {
        const sold = await tx.get(Article, article);
        tx.update(sold.set('stock', sold.get('stock') - quantity));
      }
    },
  },
);

/** A template with rules as a model file gives it: in bags of its own, which may repeat an id. */
export const crateTemplate = () =>
  new Resource({
    id: 'Crate',
    name: 'Crate',
    type: 'Template',
    bags: [
      {
        id: 'inner',
        parameters: [
          { id: 'width', name: 'Inner width', type: 'Decimal', scale: 1, rules: { required: true, max: '50' } },
        ],
      },
      {
        id: 'outer',
        parameters: [{ id: 'width', name: 'Outer width', type: 'Decimal', scale: 1, rules: { max: '60' } }],
      },
      {
        id: 'slots',
        type: 'Rows',
        holds: 'Rows',
        rules: { maxLength: 2 },
        parameters: [{ id: 'size', type: 'Integer', value: 3, rules: { min: '1' } }],
      },
    ],
  } as any);

export function pricesReport(): Resource {
  const column = (name: string, value: string, index: number) => ({
    id: name,
    name,
    type: 'String',
    uom: 'Article',
    value,
    index,
  });
  const rows = { ...column('Rows', 'Article', 0), id: 'objectType', interpretation: 'Resource-Ref', hidden: true };
  const columns = Object.entries({
    SKU: 'Bags/parameters/sku',
    Day: 'Bags/parameters/bestBefore',
    Cost: 'Bags/parameters/cost',
    Price: '$max:Bags/parameters/price',
  }).map(([name, value], index) => column(name, value, index));
  const bags = [
    { id: 'parameters', parameters: [rows] },
    { id: 'columns', type: 'Display', parameters: columns },
  ];
  return new Resource({ id: 'prices', name: 'Prices', type: 'Report', bags } as any);
}

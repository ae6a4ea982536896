// A shop whose templates use each kind of field and rule.
import { Decimal, defineTemplate, field } from '@strolch/model';

export const Customer = defineTemplate('Resource', 'Customer', {
  login: field.string({ unique: { ignoreCase: true } }),
  city: field.string({ minLength: 2, maxLength: 20 }),
  pin: field.string({ hidden: true, default: 'secret-pin' }),
});
export const Article = defineTemplate('Resource', 'Article', {
  sku: field.string({ label: 'SKU', required: true, unique: true, pattern: '^[A-Z]{2}-\\d+$' }),
  price: field.decimal({ scale: 2, uom: 'CHF', min: 0, required: true }),
  stock: field.integer({ min: 0, default: 0 }),
  unit: field.choice(['piece', 'kg']),
  bestBefore: field.day(),
  barcode: field.long({ fixed: true }),
  tags: field.stringList({ maxLength: 3 }),
  cost: field.decimal({ hidden: true }),
});
export const Sale = defineTemplate(
  'Order',
  'Sale',
  {
    number: field.sequence('SO-#####'),
    customer: field.toOne(Customer, { required: true }),
    lines: field.rows({
      article: field.toOne(Article, { required: true }),
      quantity: field.integer({ min: 1, default: 1 }),
      price: field.decimal({ required: true }),
      margin: field.decimal({ hidden: true }),
    }),
    total: field.decimal({ default: 0 }),
  },
  {
    beforeCommit(sale) {
      sale.set('total', Decimal.sum(sale.get('lines').map(({ price, quantity }) => price.times(quantity))));
    },
  },
);
export const SHOP = [Customer, Article, Sale];

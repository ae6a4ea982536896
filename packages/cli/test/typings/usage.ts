// Compiled, never run, against the declarations that `strolch types` writes from templates.xml.
import type { Transaction } from '@strolch/agent';
import { asType, Day, Decimal } from '@strolch/model';
import type { Activity, AnyElement, Duration, Order, ParameterValue, Resource, RootElement } from '@strolch/model';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` compiles only if the value has exactly the type T. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...same: Same<Actual, Expected> extends true ? [] : [never]
) => void;

declare const tx: Transaction;
declare const untyped: Resource;
declare const anything: AnyElement;
const book = await tx.getResourceBy('Book', 'b1', true);
const sale = await tx.getOrderTemplate('Sale', true);

// Parameters
is<number>()(book.get('quantity'));
is<number>()(book.get('weight'));
is<bigint>()(book.get('isbn'));
is<boolean>()(book.get('inPrint'));
is<string>()(book.get('blurb'));
is<Date>()(book.get('published'));
is<Duration>()(book.get('loan'));
is<readonly string[]>()(book.get('tags'));
is<readonly number[]>()(book.get('years'));
is<readonly bigint[]>()(book.get('codes'));
is<readonly number[]>()(book.get('prices'));
is<string>()(book.get(`it's a "back\\slash"`));
is<Resource<'Book'>>()(book.set('quantity', 3).set('tags', ['sea']).getClone());
// @ts-expect-error The helper itself can fail.
is<string>()(book.get('quantity'));
// @ts-expect-error A misspelt name
book.get('quantty');
// @ts-expect-error A misspelt name
book.set('quantty', 3);
// @ts-expect-error A wrong value
book.set('quantity', '3');
// @ts-expect-error A Long is a bigint.
book.set('isbn', 3);
// @ts-expect-error It stands in two bags.
book.get('colour');
// @ts-expect-error It belongs to another type.
sale.get('quantity');

// Following relations
const author = await tx.getResourceByRelation(book, 'author', true);
is<Resource<'Book author'>>()(author);
is<Date>()(author.get('born'));
is<Resource<'Shelf'> | undefined>()(await tx.getResourceByRelation(book, 'shelf'));
is<Resource<'Book'>[]>()(await tx.getResourcesByRelation(sale, 'books'));
const delivery = await tx.getActivityByRelation(sale, 'delivery', true);
is<Activity<'Delivery'>>()(delivery);
is<Activity<'Delivery'>[]>()(await tx.getActivitiesByRelation(sale, 'delivery'));
is<Order<'Sale'>>()(await tx.getOrderByRelation(delivery, 'sale', true));
is<Order<'Sale'>[]>()(await tx.getOrdersByRelation(delivery, 'sale'));
// @ts-expect-error A misspelt name
await tx.getResourceByRelation(book, 'autor');
// @ts-expect-error It points at a Resource.
await tx.getOrderByRelation(book, 'author');
// @ts-expect-error It is a list.
await tx.getResourceByRelation(sale, 'books');
// @ts-expect-error Its type has no relations.
await tx.getResourceByRelation(author, 'book');

// Setting relations
is<Resource<'Book'>>()(book.setRelation('author', author).setRelation('author', undefined));
sale.addRelation('books', book).setRelations('books', [book]).setRelations('books', []).removeRelation('books', book);
sale.addRelation('books', { objectType: 'Resource', type: 'Book', id: 'b2' });
sale.setRelationIds('books', sale.getRelationIds('books')).setRelationId('delivery', sale.getRelationId('delivery'));
// @ts-expect-error A wrong target
book.setRelation('author', book);
// @ts-expect-error A wrong target
sale.addRelation('books', author);
// @ts-expect-error A wrong target
sale.setRelations('books', [book, author]);
// @ts-expect-error A misspelt name
book.setRelation('autor', author);
// @ts-expect-error A misspelt name
book.getRelationId('autor');
// @ts-expect-error A misspelt name
book.isRelationSet('autor');
// @ts-expect-error It is a list.
sale.setRelation('books', book);
// @ts-expect-error It is no list.
book.getRelationIds('author');

// Untyped access
is<number>()(book.getInteger('anything'));
is<ParameterValue>()(untyped.get('anything'));
is<ParameterValue>()((await tx.getResourceBy('Magazine', 'm1', true)).get('anything'));
is<Resource>()(await tx.getResourceByRelation(anything, 'anything', true));
is<Resource[]>()(await tx.getResourcesByRelation(untyped, 'anything'));
anything.setRelation('anything', book).addRelation('others', sale).getRelationId('anything');
(book as Resource).setRelation('undeclared', sale);
book.setRelation('author', untyped);
is<number>()(asType(untyped, 'Book').get('quantity'));
const mixed: RootElement[] = [book, sale, delivery];
for (const element of mixed) tx.update(element);

// Rules
const invoice = await tx.getOrderBy('Invoice', 'i1', true);
is<string>()(invoice.get('number'));
is<Decimal>()(invoice.get('total'));
is<Decimal | null>()(invoice.get('price'));
is<Day | null>()(invoice.get('due'));
is<'net' | "it's due" | null>()(invoice.get('terms'));
is<'mail' | 'post' | ''>()(invoice.get('channel'));
is<readonly ('paid' | 'late')[]>()(invoice.get('flags'));
invoice.set('lines', [...invoice.get('lines'), { book: book.id, price: Decimal.of('4.50'), note: null }]);
invoice.set('total', Decimal.sum(invoice.get('lines').map(({ price }) => price))).set('due', Day.of('2027-03-01'));
invoice.set('due', null);
// @ts-expect-error It is required.
invoice.set('total', null);
// @ts-expect-error It is no choice.
invoice.set('terms', 'gross');
// @ts-expect-error A column is no field.
invoice.get('note');

// Definitions of the runtime's module
const voucher = await tx.getResourceBy('Voucher', 'v1', true);
is<Decimal>()(voucher.get('worth'));
is<string | null>()(voucher.get('author'));
is<Date>()((await tx.getResourceByRelation(voucher, 'author', true)).get('born'));

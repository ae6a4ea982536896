import { Decimal, defineTemplate, field } from '@strolch/model';

const text = field.string({ required: true });
const uniqueText = field.string({ required: true, unique: { ignoreCase: true } });
const money = field.decimal({ scale: 2, uom: 'USD', min: 0, required: true });
const address = { city: text, state: field.string(), country: text, postalCode: field.string({ maxLength: 10 }) };

export const Artist = defineTemplate('Resource', 'Artist', { title: uniqueText });
export const Genre = defineTemplate('Resource', 'Genre', { title: uniqueText });
export const MediaType = defineTemplate('Resource', 'MediaType', { title: uniqueText });

export const Album = defineTemplate('Resource', 'Album', {
  title: field.string({ required: true, unique: { with: ['artist'] } }),
  artist: field.toOne(Artist, { required: true }),
});

export const Track = defineTemplate('Resource', 'Track', {
  title: text,
  album: field.toOne(Album, { required: true }),
  mediaType: field.toOne(MediaType, { required: true }),
  genre: field.toOne(Genre),
  composer: field.string(),
  milliseconds: field.integer({ required: true, min: 1 }),
  bytes: field.long({ min: 1 }),
  unitPrice: money,
});

export const Employee = defineTemplate('Resource', 'Employee', {
  lastName: field.string({ required: true, unique: { with: ['firstName'] } }),
  firstName: text,
  title: text,
  reportsTo: field.toOne(() => Employee, { onRemove: 'clear' }),
  birthDate: field.day({ required: true, fixed: true }),
  hireDate: field.day({ min: '2000-01-01' }),
  ...address,
});

export const Customer = defineTemplate('Resource', 'Customer', {
  firstName: text,
  lastName: text,
  company: field.string({ unique: true }),
  ...address,
  supportRep: field.toOne(Employee, { required: true }),
});

export const Invoice = defineTemplate(
  'Order',
  'Invoice',
  {
    customer: field.toOne(Customer, { required: true }),
    invoiceDate: field.day({ required: true }),
    billingCity: text,
    billingState: field.string(),
    billingCountry: text,
    billingPostalCode: field.string(),
    lines: field.rows(
      {
        track: field.toOne(Track, { required: true }),
        unitPrice: money,
        quantity: field.integer({ required: true, min: 1 }),
      },
      { required: true },
    ),
    total: field.decimal({ uom: 'USD', default: 0 }),
  },
  {
    beforeCommit(invoice) {
      invoice.set(
        'total',
        Decimal.sum(invoice.get('lines').map(({ unitPrice, quantity }) => unitPrice.times(quantity))),
      );
    },
  },
);

/** Those that point at others come first, since the order of writes must not matter. */
export const TEMPLATES = [Invoice, Customer, Employee, Track, Album, Artist, Genre, MediaType];

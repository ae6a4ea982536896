import { join } from 'node:path';
import { expect } from 'chai';
import ts from '../scripts/typescript.js';

const DEFINITIONS = `
import { filter, referredBy, TemplateSearch, type Transaction } from '@strolch/agent';
import { defineTemplate, field, type Day, type Decimal, type Duration, type ElementOf } from '@strolch/model';

const Team = defineTemplate('Resource', 'Team', { members: field.toMany(() => Employee), founded: field.day({ required: true }) });
const Employee = defineTemplate('Resource', 'Employee', { boss: field.toOne(() => Employee), team: field.toOne(Team), age: field.integer({ default: 0 }) }, {
  async beforeCommit(employee, before, tx) {
    employee.set('age', (await tx.getResourceByRelation(employee, 'boss', true)).get('age') + (before?.get('age') ?? 0));
  },
});
const Sale = defineTemplate('Order', 'Sale', {
  number: field.sequence('#'), unit: field.choice(['kg', 'l'], { default: 'kg' }), big: field.long(), paid: field.boolean({ default: false }),
  at: field.date(), takes: field.duration(), tags: field.stringList(), seller: field.toOne(Employee, { required: true }),
  lines: field.rows({ by: field.toOne(Employee), price: field.decimal({ required: true }) }),
});
type Is<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(value: Actual, ...same: Is<Actual, Expected> extends true ? [] : [never]) => void;
declare const tx: Transaction;
const sale = await tx.get(Sale, 's');
`;

const RIGHT = `
is<string>()(sale.get('number')); is<'kg' | 'l'>()(sale.get('unit')); is<bigint | null>()(sale.get('big')); is<boolean>()(sale.get('paid'));
is<Date | null>()(sale.get('at')); is<Duration | null>()(sale.get('takes')); is<readonly string[]>()(sale.get('tags')); is<Date>()(sale.date);
is<Decimal>()(sale.get('lines')[0]!.price); is<string | null>()(sale.get('lines')[0]!.by); is<string>()(sale.get('seller'));
const team = await tx.getResourceByRelation(await tx.getResourceByRelation(sale, 'seller', true), 'team', true);
is<Day>()(team.get('founded')); is<number>()((await tx.getResourcesByRelation(team, 'members'))[0]!.get('age'));
const maybe = await tx.get(Sale, 's', false); is<string | undefined>()(maybe?.get('number'));
tx.update(sale.set('lines', [...sale.get('lines'), { price: '1.50' }]).set('big', null).getClone());
const made: ElementOf<typeof Sale> = await tx.create(Sale, { seller: 'ida', state: 'Planned', lines: [{ price: 2 }] });
made.setRelation('seller', await tx.create(Employee, {}));
const sales = tx.find(Sale, (it) => it.unit.isEqualTo('kg').and(it.big.isLessThan(3), it.paid.isEqualTo(true), it.tags.listContains('a'), it.state.isIn(['Closed']),
  it.lines.has((line) => line.price.isGreaterThan('1.50').and(line.by.has((by) => by.team.has((of) => of.founded.isLessThan('2020-01-01')))))));
is<'kg' | 'l'>()((await sales.where(filter\`big > \${1}\`).orderBy('-at', 'seller.boss.age').first(2))[0]!.get('unit'));
is<bigint>()(await sales.sum('big')); is<Date | null>()(await sales.max('at')); is<Map<'kg' | 'l' | null, number>>()(await sales.groupBy('unit').sum('seller.age'));
const sellers = new TemplateSearch('Sellers', Employee, (it) => it.age.isGreaterThan(1).and(referredBy(Sale, 'lines.by', (of) => of.number.holds('1'))));
is<number | undefined>()((await sellers.search(tx).first())?.get('age'));
await tx.find({ objectType: 'Resource', type: 'Book' }, (it) => it['isbn']!.isBlank().or(it.name.holds('a'))).orderBy('-any').sum('thing');
`;

const WRONG = [
  [`tx.find(Sale, (it) => it.numbr.isBlank())`, `Did you mean 'number'?`],
  [`tx.find(Sale, (it) => it.unit.isEqualTo('g'))`, `'"g"' is not assignable`],
  [
    `tx.find(Sale, (it) => it.seller.has((by) => by.age.isLessThan('1')))`,
    `'string' is not assignable to parameter of type 'number'`,
  ],
  [`tx.find(Sale).orderBy('-seller.agee')`, `'"-seller.agee"' is not assignable`],
  [`tx.find(Sale).sum('unit')`, `'"unit"' is not assignable`],
  [`referredBy(Sale, 'lines.price')`, `'"lines.price"' is not assignable`],
  [`sale.get('numbr')`, `'"numbr"' is not assignable to parameter of type`],
  [`sale.set('paid', null)`, `'null' is not assignable to parameter of type 'boolean'`],
  [`sale.set('unit', 'g')`, `'"g"' is not assignable to parameter of type '"kg" | "l"'`],
  [`sale.get('big').toString()`, `possibly 'null'`],
  [`tx.create(Sale, {})`, `Property 'seller' is missing`],
  [`tx.create(Sale, { seller: 'a', tagss: [] })`, `Did you mean to write 'tags'?`],
  [`tx.create(Sale, { seller: 'a', number: '7' })`, `Type 'string' is not assignable to type 'undefined'`],
  [`tx.create(Sale, { seller: 'a', lines: [{ by: 'a' }] })`, `Property 'price' is missing`],
  [`tx.create(Team, { founded: new Date() })`, `Type 'Date' is not assignable to type`],
  [`tx.getResourceByRelation(sale, 'unit')`, `'"unit"' is not assignable to parameter of type '"seller"'`],
  [`sale.setRelation('seller', team)`, `is not assignable to parameter of type`],
  [`field.integer({ minn: 1 })`, `Did you mean to write 'min'?`],
  [`field.choice(['a'], { default: 'b' })`, `'"b"' is not assignable to type '"a"'`],
];

describe('the types of a definition', () => {
  it('are inferred, and a mistake gets an error that names it', () => {
    const file = join(import.meta.dirname, 'sample.mts');
    const start = `${DEFINITIONS}${RIGHT}`;
    const text = start + WRONG.map(([code]) => `${code};\n`).join('');
    const options = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ESNext,
      types: [],
    };
    const host = ts.createCompilerHost(options);
    const readFile = host.readFile;
    host.readFile = (name) => (name === file ? text : readFile(name));
    const program = ts.createProgram([file], options, host);
    const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(file)).map((fault) => ({
      code: text.split('\n')[fault.file!.getLineAndCharacterOfPosition(fault.start!).line],
      message: ts.flattenDiagnosticMessageText(fault.messageText, '\n'),
    }));
    expect(
      faults.map(({ code }) => code),
      faults[0]?.message,
    ).to.deep.equal(WRONG.map(([code]) => `${code};`));
    for (const [at, [, words]] of WRONG.entries()) expect(faults[at].message).to.include(words);
  });
});

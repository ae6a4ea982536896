import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';

const DEFINITIONS = `
import type { Transaction } from '@strolch/agent';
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
`;

const WRONG = [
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
  }).timeout(120_000);
});

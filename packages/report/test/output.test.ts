import { Duration } from '@strolch/model';
import { toCsv, toJson, toXlsx, XLSX_LIMITS } from '@strolch/report';
import { expect } from 'chai';
import readWorkbook, { readSheet } from 'read-excel-file/node';
import { failure, useTimeZone } from '../../../test-support/helpers.js';
import { define, float, resource, useWorld } from './support.js';

const TEXTS = [
  ['=1+1', `'=1+1`],
  ['+41 79', `'+41 79`],
  ['@SUM(A1)', `'@SUM(A1)`],
  ['-2+3', `'-2+3`],
  [' =1', `' =1`],
  ['\tx', `'\tx`],
  ['-5', '-5'],
  ['a;b', '"a;b"'],
  ['a,b <&> 😀', 'a,b <&> 😀'],
  ['Dickens,=1+1', '"Dickens,=1+1"'],
  ['a\t @c', '"a\t @c"'],
  ['_x0041_x0042_ _x0041\x01 _x9_', '_x0041_x0042_ _x0041\x01 _x9_'],
  ['a\uFFFD\uFFFF\x7F\u{1FFFF}\uD800\r\nc', '"a\uFFFD\uFFFF\x7F\u{1FFFF}\uD800\r\nc"'],
  [' <\uFFFD&> _x0041_', ' <\uFFFD&> _x0041_'],
  ['say "hi"', '"say ""hi"""'],
  ['two\nlines', '"two\nlines"'],
  ['', '""'],
];

const FLOATS: [number, string][] = [
  [12_500_000.05, '12500000.05'],
  [-1e7, '-10000000.0'],
  [10_000_001, '10000001.0'],
  [0.00000012, '0.00000012'],
  [1e300, '1.0E300'],
];

const TYPED = {
  whole: -3,
  float: float(-0.1 - 0.2),
  tiny: float(-0.0001),
  long: 10n ** 14n,
  huge: 2n ** 60n,
  nan: float(NaN),
  yes: true,
  date: new Date('2024-07-01T10:30:00Z'),
  old: new Date('1899-07-01T10:30:00Z'),
  wait: Duration.parse('PT1H'),
};

async function joined(pieces: AsyncIterable<string>) {
  let text = '';
  for await (const piece of pieces) text += piece;
  return text;
}

describe('output', () => {
  useTimeZone('Europe/Zurich');
  const world = useWorld(() => [
    ...TEXTS.map(([text], at) => resource('Note', `n${10 + at}`, { text })),
    ...FLOATS.map(([x], at) => resource('Sum', `s${at}`, { x: float(x), all: { type: 'FloatList', value: [1, x] } })),
    resource('Typed', 't', TYPED),
    resource('Essay', 'e', { text: 'x'.repeat(XLSX_LIMITS.cellLength + 1) }),
    ...Array.from({ length: 2100 }, (_, n) => resource('Many', `m${n}`)),
  ]);
  const notes = { base: 'Note', columns: { '=text': 'Note text' }, ordering: ['Note $id'] };
  const typed = {
    base: 'Typed',
    columns: Object.fromEntries([...Object.keys(TYPED), 'none'].map((id) => [id, `Typed ${id}`])),
  };
  const csv = (definition, options?) => world.run(definition, (report) => joined(toCsv(report, options)));
  const sheet = async (definition) =>
    readSheet(await world.run(definition, (report) => toXlsx(report)), { trim: false });

  it('quotes CSV where needed, and keeps formulas text', async () => {
    expect(await csv(notes)).to.equal([`'=text`, ...TEXTS.map(([, cell]) => cell), ''].join('\r\n'));
  });

  it('keeps negative numbers numbers in CSV', async () => {
    expect((await csv(typed)).split('\r\n')[1]).to.match(/^-3;-0.3;-0.0001;100000000000000;.*;PT1H;$/);
  });

  it('writes Floats without an exponent in CSV', async () => {
    const lines = await csv({ base: 'Sum', columns: { x: 'Sum x', all: 'Sum all' }, ordering: ['Sum $id'] });
    expect(lines.replaceAll('"', '').split('\r\n').slice(1, -1)).to.deep.equal(FLOATS.map(([, x]) => `${x};1.0, ${x}`));
  });

  it('leaves text as it is in CSV for a program', async () => {
    expect(await csv(notes, { escapeFormulas: false })).to.match(/^=text\r\n=1\+1\r\n\+41 79\r\n/);
  });

  it('gives a sheet a name that Excel takes', async () => {
    for (const [name, meant] of [
      [' history?', 'history report'],
      [`_x0041_ ${'a'.repeat(23)}😀`, `x0041_ ${'a'.repeat(23)}`],
    ]) {
      const file = await world.run(Object.assign(define({ base: 'Absent' }), { name }), (report) => toXlsx(report));
      expect((await readWorkbook(file)).map(({ sheet }) => sheet)).to.deep.equal([meant]);
    }
  });

  it('takes another separator and a byte-order mark', async () => {
    const definition = {
      base: 'Note',
      columns: { id: 'Note $id', text: 'Note text' },
      filters: [['Contains', 'b', 'Note text']],
    };
    expect(await csv(definition, { separator: ',', bom: true })).to.equal(
      '\uFEFFid,text\r\nn17,a;b\r\nn18,"a,b <&> 😀"\r\n',
    );
    for (const separator of ['', '"', '\n', ';;', 'x'])
      expect((await failure(csv(definition, { separator }))).field).to.equal('separator');
  });

  it('writes a heading and no rows for an empty report', async () => {
    expect(await csv({ base: 'Absent' })).to.equal('id\r\n');
    expect(await world.run({ base: 'Absent' }, (report) => joined(toJson(report)))).to.equal('[]');
    expect(await sheet({ base: 'Absent' })).to.deep.equal([['Id']]);
  });

  it('joins the pieces of a long report', async () => {
    const ids = Array.from({ length: 2100 }, (_, n) => `m${n}`);
    expect(await csv({ base: 'Many' }, { bom: true })).to.equal(['\uFEFFid', ...ids, ''].join('\r\n'));
    const json = await world.run({ base: 'Many' }, (report) => joined(toJson(report)));
    expect(JSON.parse(json)).to.deep.equal(ids.map((id) => ({ id })));
  });

  it('gives xlsx typed cells, and text for what Excel cannot hold', async () => {
    const report = Object.assign(define(typed), { name: `'In/out: [all] that there ever was?'` });
    const [headings, cells] = await sheet(report);
    expect(headings.slice(0, 2)).to.deep.equal(['Whole', 'Float']);
    expect(cells.slice(0, 7)).to.deep.equal([-3, -0.3, -0.0001, 1e14, '1152921504606846976', 'NaN', true]);
    expect(Number(cells[7])).to.be.closeTo(Date.parse('2024-07-01T12:30:00Z'), 1);
    expect(cells.slice(8)).to.deep.equal(['1899-07-01T11:30:00+01:00', 'PT1H', null]);
  });

  it('keeps text as it is in xlsx', async () => {
    expect((await sheet(notes)).slice(1).flat()).to.deep.equal(TEXTS.map(([text]) => text).filter(Boolean));
  });

  it('refuses a workbook beyond the limits', async () => {
    const tooLong = await failure(sheet({ base: 'Essay', columns: { text: 'Essay text' } }));
    expect(tooLong.message).to.match(/"text" beyond the 32767 characters of Excel\. Narrow it, or use CSV/);
    const columns = Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`c${n}`, 'Many $id']));
    expect((await failure(sheet({ base: 'Many', columns }))).message).to.match(/has 2100 rows, and xlsx takes 2000/);
  });
});

import { Order, Resource } from '@strolch/model';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { typeNamed } from '../src/query/types.js';
import { bag, configurationWith, modelWith, parameter, resource, runtimeWith, strolch } from './support.js';

const book = (id: string, type: string, title: string, price: string, author: string) =>
  resource(
    id,
    type,
    bag(
      'parameters',
      parameter('title', 'String', title),
      parameter('price', 'Float', price),
      parameter('cost', 'Integer', '7', 'Hidden="true"'),
    ),
    bag('relations', parameter('author', 'String', author, 'Interpretation="Resource-Ref" Uom="Author"')),
  );
const index = (on: string) => resource('fast', 'Index', bag('parameters', parameter('on', 'StringList', on)));

const BOOKS = [
  book('Book', 'Template', '', '0', ''),
  book('odd', 'Book', '=1+1; Ärger', '-1', ''),
  book('emma', 'Book', 'Emma', '12.5', 'austen'),
  book('anne', 'Book', 'Persuasion', '112', 'austen'),
  '<Resource Id="austen" Name="Jane Austen" Type="Author"/>',
];

describe('strolch query', () => {
  const cwd = runtimeWith({
    'data/model.xml': modelWith(...BOOKS, index('Resource/Book/price')),
  });
  const query = (...args: string[]) => strolch(['query', '.', ...args], { cwd });

  it('prints a table of the matches, in their order', async () => {
    expect(await query('Book', "author.name ~ 'AUSTEN'", '--order-by', '-price, title')).to.deep.equal({
      code: 0,
      stdout: [
        'id    name  title       price  author',
        '----  ----  ----------  -----  ------',
        'anne  N     Persuasion    112  austen',
        'emma  N     Emma         12.5  austen\n',
      ].join('\n'),
      stderr: '2 elements\n',
    });
  });

  it('prints JSON, and CSV that a spreadsheet does not run', async () => {
    const [json, csv] = await Promise.all([
      query('Resource/Book', '--search', 'arger', '--format', 'json'),
      query('Book', '--fields', 'title,price,author.name,cost', '--order-by=price', '--limit=2', '--format=csv'),
    ]);
    const [odd, ...others] = JSON.parse(json.stdout);
    expect(odd).to.include({ id: 'odd', price: -1 }).and.not.have.property('cost');
    expect(others).to.deep.equal([]);
    expect(csv.stdout).to.equal(`title;price;author.name;cost\r\n"'=1+1; Ärger";-1;;7\r\nEmma;12.5;Jane Austen;7\r\n`);
  });

  it('leaves out of a table what only the element hides', async () => {
    const secret = book('x', 'Book', 'Secret', '1', '').replace('Value="Secret"', '$& Hidden="true"');
    const runtime = runtimeWith({ 'data/model.xml': modelWith(BOOKS[0], secret) });
    const { stdout } = await strolch(['query', '.', 'Book', '--format=csv'], { cwd: runtime });
    expect(stdout).to.equal('id;name;title;price;author\r\nx;N;;1;\r\n');
  });

  it('explains a search', async () => {
    const { stdout } = await query('Book', 'price > 100', '--order-by', 'price', '--explain');
    expect(stdout).to.equal('It used Resource/Book/price.\nIt looked at 1 element to find 1.\n');
  });

  it('shows where a mistake is, and the nearest name', async () => {
    expect(await query('Book', 'price > 1 and\ttitel = 2')).to.deep.equal({
      code: 1,
      stdout: '',
      stderr: [
        'error: line 1, column 15: Book has no field "titel". Did you mean "title"?',
        '  price > 1 and titel = 2',
        '                ^\n',
      ].join('\n'),
    });
  });

  it('takes a type with or without its kind, and names the nearest', async () => {
    await using runtime = await RuntimeMock.start({});
    await runtime.runAsAgent((agent) =>
      runtime.transaction(agent, async (tx) => {
        tx.add(new Order({ id: 'Sale', name: 'Sale', type: 'Template' }));
        for (const Kind of [Resource, Order]) tx.add(new Kind({ id: 'a', name: 'A', type: 'Book' }));
        expect(await typeNamed(tx, 'Sale')).to.deep.equal({ objectType: 'Order', type: 'Sale' });
        expect(await typeNamed(tx, 'Order/Book')).to.deep.equal({ objectType: 'Order', type: 'Book' });
        for (const [name, advice] of Object.entries({
          Book: 'Write Resource/Book or Order/Book.',
          sael: 'The types are Book, Sale, Template.',
          Boook: 'Did you mean "Book"?',
          'order/sale': 'Did you mean "Order/Sale"?',
          'Resource/Sale': 'Did you mean "Order/Sale"?',
        }))
          expect((await failure(typeNamed(tx, name))).message).to.include(advice);
      }),
    );
  });
});

describe('strolch check', () => {
  it('reports the indexes that cannot serve, in the model and in the configuration', async () => {
    const on = ['author+price', '~', 'name', 'author+prise', 'titel'].map((fields) => `Resource/Book/${fields}`);
    const cwd = runtimeWith({
      'config/StrolchConfiguration.xml': configurationWith({ indexes: 'Resource/Book/titl+price' }),
      'data/model.xml': modelWith(index([...on, 'Resource/Bok/price', 'Order/Sale/total'].join(', ')), ...BOOKS),
    });
    const { code, stdout } = await strolch(['check', '.'], { cwd });
    expect(stdout.replace(/:\d+: /g, ': ').split('\n')).to.deep.equal([
      'config/StrolchConfiguration.xml:6: error: The index Resource/Book/titl+price: Book has no field "titl". Did you mean "title"?',
      'data/model.xml:4: error: The index Resource/Book/author+prise: Book has no field "prise". Did you mean "price"?',
      'data/model.xml:4: warning: An index of Resource/Book has no effect. No Book has the parameter "parameters:titel". Did you mean "title"?',
      'data/model.xml:4: warning: An index of Resource/Bok has no effect. There is no such type. Did you mean "Book"?',
      '',
    ]);
    expect(code).to.equal(1);
  });
});

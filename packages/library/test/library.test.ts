import { join } from 'node:path';
import { expect } from 'chai';
import { startNode } from '../../../test-support/processes.js';
import { senderTo, startLibrary, type Library } from './support.js';

describe('the library', () => {
  let library: Library;
  beforeEach(async () => (library = await startLibrary()));
  afterEach(() => library.stop());

  const get = async (url: string) => (await library.send('GET', url)).json;
  const create = async (...books: object[]) =>
    (
      await library.send(
        'POST',
        '/books',
        books.map((book) => ({ title: 'T', author: 1, text: '', ...book })),
      )
    ).json;

  it('gives the start of a text by default', async () => {
    const { META, DATA } = await get('/books/1/text');
    expect(META).to.deep.equal({ offset: 0, count: 100 });
    expect(DATA).to.match(/^A beetle.{92}$/);
  });

  it('corrects a window that does not fit its text', async () => {
    await create({ text: 'abcde' }, { text: '' });
    for (const [id, params, offset, count, DATA] of [
      [4, ';offset=1;count=2', 1, 2, 'bc'],
      [4, ';count=0', 0, 0, ''],
      [4, ';offset=3', 3, 2, 'de'],
      [4, ';offset=5', 4, 1, 'e'],
      [4, ';offset=-1', 4, 1, 'e'],
      [4, ';offset=2;count=-1', 2, 3, 'cde'],
      [4, ';offset=1;count=9223372036854775807', 1, 4, 'bcde'],
      [5, ';offset=3;count=2', 0, 0, ''],
    ]) {
      for (const url of [`:plain@(count,offset)${params}`, `:plain${params}@(offset,count)`])
        expect(await get(`/books/${id}/text${url}`), url).to.deep.equal({ META: { offset, count }, DATA });
    }
  });

  it('finds books by any name of their author, in key order', async () => {
    await create(...Array.from({ length: 7 }, () => ({ author: 2 })));
    const keys = async (author: string) => (await get(`/books;author=${author}[](title)`)).map(({ K }) => K);
    expect(await keys("{lastName:'Doyle'}")).to.deep.equal([2, 4, 5, 6, 7, 8, 9, 10]);
    expect(await keys("{firstName:'Mark',lastName:'Poe'}")).to.deep.equal([1, 3]);
    expect(await keys('{middleName:null}')).to.deep.equal([1, 3]);
    expect(await keys("{lastName:'poe'}")).to.deep.equal([]);
    expect(await keys("{middleName:''}")).to.deep.equal([]);
    expect(await keys('{}')).to.have.length(10);
  });

  it('gives each id out once, also to requests at the same time', async () => {
    expect(await create({}, { author: 14 }, {})).to.deep.equal([
      4,
      { ERROR: 400, message: 'Author with id 14 not found' },
      5,
    ]);
    expect((await library.send('DELETE', '/books/5>[]+')).json).to.deep.equal([]);
    const ids = await Promise.all(Array.from({ length: 10 }, () => create({})));
    expect(ids.flat()).to.have.members([6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
  });

  it('changes nothing of an entry that fails, and keeps null fields', async () => {
    const { json } = await library.send('PUT', '/books>[](title,author:id,text:plain;count=3)', [
      { K: 9, V: { author: 14 } },
      { K: 2, V: { title: 'Lost', author: 14 } },
      { K: 1, V: { title: null, author: 3, text: 'New text' } },
    ]);
    expect(json).to.deep.equal([
      { K: 9, V: { ERROR: 404, message: 'Book 9 not found' } },
      { K: 2, V: { ERROR: 400, message: 'Author 14 not found' } },
      { K: 1, V: { title: 'The Gold Bug', author: 3, text: 'New' } },
    ]);
    expect(await get('/books/2/title')).to.equal('A Study In Scarlet');
  });

  it('refuses a malformed escape with its position', async () => {
    const { status, text } = await library.send('GET', '/books/1%2');
    expect([status, text]).to.deep.equal([
      400,
      'This is not percent-encoded UTF-8. Write a plain "%" as %25.\nAt character 9:\n/books/1%2\n        ^\n',
    ]);
  });
});

describe('the library as a process', () => {
  it('answers the request of the manual on loopback, and stops on a signal', async () => {
    const server = startNode([join(import.meta.dirname, '../dist/main.js')], { PORT: '0', STROLCH_LOG_LEVEL: 'warn' });
    const [url] = await server.waitFor(/http:\/\/127\.0\.0\.1:\d+/);
    const body = Buffer.from('[{"K":1,"V":{"title":"New Title"}},{"K":2,"V":{"author":14}}]');
    const form = { 'content-type': 'application/x-www-form-urlencoded' };
    expect((await senderTo(url)('PUT', '/books>[](title,author:id)', body, form)).text).to.equal(
      '[{"K":1,"V":{"title":"New Title","author":1}},{"K":2,"V":{"ERROR":400,"message":"Author 14 not found"}}]',
    );
    expect([await server.kill('SIGTERM'), server.printed.stderr]).to.deep.equal([0, '']);
  });
});

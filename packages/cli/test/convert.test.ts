import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { bag, contentOf, modelWith, parameter, resource, strolch } from './support.js';

describe('strolch convert', () => {
  const book = resource('café', 'Book', bag('parameters', parameter('isbn', 'Long', '9007199254740993')));

  it('resolves includes in document order, and writes XML that reads back the same', async () => {
    const cwd = folderWith({
      'model.xml': modelWith(resource('a', 'T'), '<IncludeFile file="more\\books.xml"/>', resource('z', 'T')),
      'more/books.xml': Buffer.from(`\uFEFF${modelWith(book).replaceAll('\n', '\r\n')}`, 'utf16le'),
    });
    const convert = (...args: string[]) => strolch(['convert', ...args], { cwd });
    const [json, flat] = await Promise.all([
      convert('model.xml', '--to', 'json'),
      convert('model.xml', '--to', 'flat'),
      convert('model.xml', '--to', 'xml', '--out', 'one.xml'),
    ]);
    expect(JSON.parse(json.stdout).map(({ id }: { id: string }) => id)).to.eql(['a', 'café', 'z']);
    expect(flat.stdout).to.include('"isbn": 9007199254740993');
    expect((await convert('one.xml', '--to', 'json')).stdout).to.equal(json.stdout);
  });

  it('writes nothing if any element is at fault', async () => {
    const clash = resource('clash', 'T', bag('parameters', parameter('name', 'String', 'x')));
    const cwd = folderWith({ 'model.xml': modelWith(resource('a', 'T'), clash), 'out.json': 'as before' });
    const before = contentOf(cwd);
    const { code, stderr } = await strolch(['convert', 'model.xml', '--to', 'flat', '--out', 'out.json'], { cwd });
    expect(code).to.equal(1);
    expect(stderr).to.match(/^error: model.xml:4:1: Resource\/T\/clash has no flat form/);
    expect(contentOf(cwd)).to.eql(before);
  });
});

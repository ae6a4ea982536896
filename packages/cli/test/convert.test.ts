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

  it('tells what Java will read differently', async () => {
    const tiny = (n: number) => resource(`r${n}`, 'T', bag('parameters', parameter('x', 'Float', '1e-9')));
    const cwd = folderWith({ 'model.xml': modelWith(...Array.from({ length: 22 }, (_, n) => tiny(n))) });
    const { code, stdout, stderr } = await strolch(['convert', 'model.xml', '--to', 'xml'], { cwd });
    const lines = stderr.trimEnd().split('\n');
    expect([code, lines.length, stdout.match(/<!--/g)!.length]).to.eql([0, 21, 22]);
    expect(lines[0]).to.equal('warning: Resource/T/r0/Bag/parameters/x: Java Strolch rounds 1.0E-9 to 8 decimals.');
    expect(lines[20]).to.include('2 more values');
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

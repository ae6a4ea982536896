import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { parseXml, XML_LIMITS, XmlParser } from '@strolch/xml';
import { expect } from 'chai';

describe('a long part of a document', () => {
  const PARTS = [
    ['<a v="', 'x&amp;<', '"/>'],
    ["<a v='", '"\n', "'/>"],
    ['<a>', '&lt;x', '</a>'],
    ['<a><![CDATA[', ']]<', ']]></a>'],
    ['<a><!--', '<b>- ', '--></a>'],
    ['<a><?pi ', '?<', '?></a>'],
  ];

  for (const [start, unit, end] of PARTS) {
    it(`in ${start}${end} is refused beyond the limit, with hardly any of it parsed`, () => {
      const parser = new XmlParser().write(start);
      const piece = unit.repeat(2 ** 20);
      let error;
      try {
        for (let length = 0; length <= XML_LIMITS.valueLength; length += piece.length) parser.write(piece);
      } catch (thrown) {
        error = thrown;
      }
      expect(error.message).to.include(`limit of ${XML_LIMITS.valueLength} characters`);
      expect(Math.max(error.position.line, error.position.column)).to.be.below(200_000);
    });
  }

  it('keeps its content and the positions after it, wherever the input is cut', () => {
    const n = 30_000;
    const xml =
      `<a v="${'x&#10;\n<'.repeat(n)}" w='${'"\t'.repeat(3 * n)}'><!--${'<b>- '.repeat(n)}--><?pi ${'?<x>\n'.repeat(n)}?>` +
      `<b>${'&lt; '.repeat(n)}<![CDATA[${']]<>\n'.repeat(n)}]]></b> <c\n/></a>`;
    const closers = ['" w', "'><", '-->', '?><b', ']]></b'].map((closer) => xml.indexOf(closer) + 1);
    for (const cuts of [[], closers]) {
      const parser = new XmlParser();
      [0, ...cuts].forEach((from, at) => parser.write(xml.slice(from, cuts[at])));
      const root = parser.end();
      const [b, c] = root.children;
      const read = [root.attribute('v'), root.attribute('w'), b.text];
      const meant = ['x\n <'.repeat(n), '" '.repeat(3 * n), '< '.repeat(n) + ']]<>\n'.repeat(n)];
      expect(read.map((text, at) => text === meant[at])).to.deep.equal([true, true, true]);
      expect(c.position).to.include({ line: 3 * n + 1, column: 9 });
    }
  });

  it('has a fault inside it, or a missing end, found at its place', () => {
    const start = `<a v="${'x'.repeat(200_000)}`;
    expect(() => parseXml(`${start}& "/>`)).to.throw('column 200008: An & must start');
    expect(() => parseXml(start)).to.throw('column 200006: The document ends inside a tag');
    expect(() => parseXml(Buffer.from(`${start}\xfc"/>`, 'latin1'))).to.throw('column 200007: The bytes here');
  });

  it('is refused early if it is a name or a DOCTYPE', () => {
    const name = 'n'.repeat(XML_LIMITS.nameLength);
    expect(parseXml(`<${name} ${name}="1"/>`).attribute(name)).to.equal('1');
    for (const xml of [`<${name}n/>`, `<a ${name}n="1"/>`, `<a>&${name}n`, `<a></${name}n`, `<?${name}n`])
      expect(() => new XmlParser().write(xml)).to.throw('A name is longer than the limit of 1000');
    expect(() => new XmlParser().write(`<!DOCTYPE a [${'<!ENTITY a "b">'.repeat(100)}`)).to.throw('A DOCTYPE');
  });

  it('is read in a heap of a few times its size', async () => {
    const script = `
      import { parseXml } from '${import.meta.resolve('@strolch/xml')}';
      const root = parseXml('<a v="' + 'x\\n'.repeat(1e6) + '">' + '&lt;x'.repeat(5e5) + '<!--' + 'x'.repeat(2e6) + '--></a>');
      console.log(root.attribute('v').length, root.text.length);`;
    const args = ['--max-old-space-size=48', '--input-type=module', '--eval', script];
    expect((await promisify(execFile)(process.execPath, args)).stdout).to.equal('2000000 1000000\n');
  });
});

describe('an element that is too large for the heap', () => {
  it('is refused at its start, whatever it is made of, and any number of small ones is read', async () => {
    const script = `
      import { XmlParser } from '${import.meta.resolve('@strolch/xml')}';
      const attributes = Array.from({ length: 250 }, (_, n) => ' a' + n + '="1"').join('');
      for (const [start, unit, count, end] of [
        ['<big>', '<a v="1"/>', 1e7, '</big>'],
        ['<big>', '<a' + attributes + '/>', 1e6, '</big>'],
        ['<big><a v="', '1,', 1.5e7, '"/></big>'],
        ['<big>', '<a v="' + 'x'.repeat(300) + '"/>', 1e7, '</big>'],
        ['', '<small><a v="1,2"/></small>', 1e5, ''],
      ]) {
        let taken = 0;
        const parser = new XmlParser({ take: () => ++taken > 0 }).write('<model>\\n' + start);
        try {
          for (let n = 0; n < count; n += 1000) parser.write(unit.repeat(1000));
          parser.write(end + '</model>').end();
          console.log(taken);
        } catch (error) {
          console.log(error.message);
        }
      }`;
    const args = ['--max-old-space-size=48', '--max-semi-space-size=1', '--input-type=module', '--eval', script];
    const lines = (await promisify(execFile)(process.execPath, args)).stdout.trim().split('\n');
    const refusal =
      'line 2, column 1: <big> would take more memory than the limit of 24 MB, which is half of the heap. ' +
      "Split it, or raise Node's --max-old-space-size.";
    expect(lines).to.deep.equal([refusal, refusal, refusal, refusal, '100000']);
  });
});

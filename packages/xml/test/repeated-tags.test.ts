import { XmlParser } from '@strolch/xml';
import { expect } from 'chai';
import fc from 'fast-check';

/** The tree with all positions, or the error with its position. */
function outcome(pieces: Iterable<string>): string {
  try {
    const parser = new XmlParser();
    for (const piece of pieces) parser.write(piece);
    return JSON.stringify(parser.end());
  } catch (error) {
    return `refused: ${error.message}`;
  }
}

describe('a tag that repeats an earlier one but for its last value', () => {
  const head = fc.constantFrom('<p v="', '<n:p a="&lt;" v="', `<p a='x="' v="`, '<p\ta="1\t2" v="', '<p\nv="');
  const value = fc.constantFrom('', 'x', 'é😀', "it's", '&amp;', 'a\tb', 'a\r\nb', 'a>b', 'b=');
  const tag = fc.tuple(head, value, fc.constantFrom('"/>', '" />', '"></p>')).map((parts) => parts.join(''));
  const wrapped = fc
    .tuple(fc.constantFrom('<b>_</b>', '<b>\n _ text _\n</b>', '<!-- _ -->', '<![CDATA[_]]>', '<?pi _?>'), tag)
    .map(([around, inner]) => around.replaceAll('_', inner));
  const fault = fc.constantFrom('<p v="1" v="2"/>', '</a>', '&', '<p v="1"w="2"/>', '<b>', '<b c="');
  const part = fc.oneof(
    { arbitrary: tag, weight: 20 },
    { arbitrary: wrapped, weight: 8 },
    { arbitrary: fc.constantFrom('\n', '  ', 'text', '&amp;'), weight: 10 },
    { arbitrary: fault, weight: 1 },
  );

  it('gives the same tree, positions and errors as when it comes one character at a time', () => {
    let accepted = 0;
    const agree = fc.property(fc.array(part, { maxLength: 12 }), fc.nat(200), (parts, cut) => {
      const xml = `<a>${parts.join('')}</a>`;
      const expected = outcome(xml.split(''));
      expect(outcome([xml])).to.equal(expected);
      expect(outcome([xml.slice(0, cut), xml.slice(cut)])).to.equal(expected);
      if (!expected.startsWith('refused')) accepted++;
    });
    fc.assert(agree, { seed: 1, numRuns: 2000 });
    expect(accepted).to.be.within(500, 1900);
  });

  it('is still refused as a second root, and beyond the limit of depth', () => {
    const known = '<p v="1"/>';
    expect(outcome([`<a>${known}</a>${known}`])).to.include('only one root');
    expect(outcome([`<a>${known}${'<b>'.repeat(255)}${known}`])).to.include('nested deeper than the limit');
  });
});

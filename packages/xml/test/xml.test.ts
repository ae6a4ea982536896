import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml, writeXml, XML_LIMITS, XmlParser } from '@strolch/xml';
import { replaceFile } from '@strolch/xml/internal';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';

const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>\n`;
const BODY = '<a v="grün €">\n<b>“1”\n2</b></a>';
const windows1252 = (text: string) =>
  Buffer.from(text.replace('€', '\x80').replace('“', '\x93').replace('”', '\x94'), 'latin1');
const view = (node) => [node.name, node.attribute('v'), node.children[0].text];

describe('parsing XML', () => {
  const saved = {
    'UTF-8': Buffer.from(BODY),
    'UTF-8 with a byte-order mark': Buffer.from(`\uFEFF${declared('UTF-8')}${BODY}`),
    'a byte-order mark over an old declaration': Buffer.from(`\uFEFF${declared('ISO-8859-1')}${BODY}`),
    'UTF-16LE': Buffer.from(`\uFEFF${declared('UTF-16')}${BODY}`, 'utf16le'),
    'UTF-16BE without a mark': Buffer.from(declared('UTF-16') + BODY, 'utf16le').swap16(),
    'windows-1252': windows1252(declared('windows-1252') + BODY),
    'ISO-8859-1, after blank lines': windows1252(`\n\n${declared('iso-8859-1')}${BODY}`),
    CRLF: Buffer.from((declared('UTF-8') + BODY).replaceAll('\n', '\r\n')),
    CR: Buffer.from(BODY.replaceAll('\n', '\r')),
    'prefixes, comments and CDATA': Buffer.from(
      '<!-- c --><s:a xmlns:s="u" v="gr&#252;n €"><s:b>“1”<!-- c --><![CDATA[\n2]]></s:b></s:a>',
    ),
  };
  for (const [form, bytes] of Object.entries(saved)) {
    it(`reads ${form}, whole and byte by byte`, () => {
      const expected = ['a', 'grün €', '“1”\n2'];
      expect(view(parseXml(bytes))).to.deep.equal(expected);
      const parser = new XmlParser();
      for (const byte of bytes) parser.write(Uint8Array.of(byte));
      expect(view(parser.end())).to.deep.equal(expected);
    });
  }

  it('joins characters and line ends that a chunk splits', () => {
    const parser = new XmlParser().write(Buffer.from(`<a><!--${' '.repeat(2000)}--><b>`));
    for (const byte of Buffer.from('😀\r\nü</b></a>')) parser.write(Uint8Array.of(byte));
    expect(parser.end().children[0].text).to.equal('😀\nü');
  });

  it('reads a typed line break in an attribute as a space, and an escaped one as itself', () => {
    expect(parseXml(`<a v='1\n"2"&#10;3\t&amp;'/>`).attribute('v')).to.equal('1 "2"\n3 &');
  });

  it('knows where each tag starts', () => {
    const { children } = parseXml('<a>\n  <b/> <c\n x="1"/>\n\t<d></d></a>', { file: 'f' });
    expect(children.map(({ position }) => `${position.file}:${position.line}:${position.column}`)).to.deep.equal([
      'f:2:3',
      'f:2:8',
      'f:4:2',
    ]);
  });

  it('reads a value of megabytes', () => {
    expect(parseXml(`<a v="${'x'.repeat(3e6)}"/>`).attribute('v')).to.have.length(3e6);
  });

  for (const [input, message] of [
    ['', 'f:1:1: The document is empty.'],
    ['{"a":1}', 'f:1:1: This is not XML'],
    ['<a>\nR & D</a>', 'f:2:4: An & must start'],
    ['<a>&nbsp;</a>', 'f:1:9: An & must start'],
    ['<a>\n<b></a>', 'f:2:7: This closing tag does not match <b> from line 2, column 1.'],
    ['<a>\n<b>', 'f:2:3: The document ends before <b> from line 2, column 1 is closed.'],
    ['<a/><a/>', 'only one root tag'],
    ['<a x="1" x="2"/>', 'f:1:1: <a> has the attribute x twice.'],
    ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 'A DOCTYPE is not allowed'],
    ['<a>'.repeat(XML_LIMITS.depth + 1), 'nested deeper than the limit of 256'],
    [windows1252('<a>\n gr\xfcn</a>'), 'f:2:4: The bytes here are not valid UTF-8.'],
    [Buffer.from(`${declared('ISO-8859-1')}<a>ü</a>`), 'f:2:4: The file declares ISO-8859-1, but its bytes are UTF-8.'],
    [Buffer.from(`${declared('UTF-16')}<a/>`), 'declares UTF-16, but is not saved in it'],
    [Buffer.from(`${declared('klingon')}<a/>`), 'The encoding "klingon" is unknown.'],
  ] as const) {
    it(`says "${message}"`, () =>
      expect(() => parseXml(input, { file: 'f' }))
        .to.throw(message)
        .with.property('code', 'PARSE_ERROR'));
  }

  it('stops at a value beyond the limit, without waiting for its end', () => {
    const parser = new XmlParser().write('<a>');
    const megabyte = 'x'.repeat(2 ** 20);
    expect(() => Array.from({ length: 33 }, () => parser.write(megabyte))).to.throw(
      `limit of ${XML_LIMITS.valueLength}`,
    );
  });
});

describe('writing XML', () => {
  it('keeps text as text', () => {
    const text = ' <b a="1">&amp; ]]>\r\n\t';
    expect(
      view(parseXml(writeXml({ name: 'a', attributes: { v: text }, children: [{ name: 'b', text }] }))),
    ).to.deep.equal(['a', text, text]);
    expect(() => writeXml({ name: 'a', text: '\0' })).to.throw('XML cannot hold');
  });

  it('replaces a file whole or not at all, and keeps its permissions', async () => {
    const folder = folderWith({ file: 'old' });
    const file = join(folder, 'file');
    chmodSync(file, 0o640);
    function* broken() {
      yield 'half';
      throw new Error('no more');
    }
    await failure(replaceFile(file, broken()));
    expect([readFileSync(file, 'utf8'), readdirSync(folder)]).to.deep.equal(['old', ['file']]);
    await replaceFile(file, ['n', 'ew']);
    expect([readFileSync(file, 'utf8'), statSync(file).mode & 0o777]).to.deep.equal(['new', 0o640]);
  });
});

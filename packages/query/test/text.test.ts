import { Resource } from '@strolch/model';
import { compareText, foldCase, foldText, name, param, textQuery, textSearch } from '@strolch/query';
import { dataOf, matcherOf } from '@strolch/query/internal';
import { expect } from 'chai';
import fc from 'fast-check';

const named = (text: string) => new Resource({ id: 'x', name: text, type: 'T' });
const matches = (condition, element) => matcherOf(dataOf(condition))(element);

describe('ignoring case', () => {
  it("follows Unicode's folding, in any normal form", () => {
    const same = [
      ['Müller', 'MU\u0308LLER'],
      ['Straße', 'STRASSE'],
      ['ẞ', 'ss'],
      ['ΟΔΟΣ', 'οδος'],
      ['οδοσ', 'οδος'],
      ['ﬁn', 'FIN'],
      ['\u212a', 'k'],
      ['ᾳ', 'ΑΙ'],
    ];
    for (const [a, b] of same) {
      const conditions = ['isEqualTo', 'contains', 'startsWith', 'endsWith', 'isIn'].map((method) =>
        name()[`${method}IgnoreCase`](b),
      );
      expect(
        conditions.filter((condition) => !matches(condition, named(a))),
        a,
      ).to.deep.equal([]);
    }
  });

  it('finds a part exactly where the folded text has it', () => {
    const text = (maxLength) => fc.string({ unit: fc.constantFrom(...'sSßẞſaAäµμ.[\\\u0308'), maxLength });
    const agrees = (whole, part) => {
      const element = named(`-${whole}-`);
      expect(matches(name().containsIgnoreCase(part), element)).to.equal(
        foldCase(element.name).includes(foldCase(part)),
      );
      expect(matches(name().holds(part), element)).to.equal(foldText(element.name).includes(foldText(part)));
    };
    fc.assert(fc.property(text(6), text(3), agrees), { seed: 4, numRuns: 3000 });
  });

  it('keeps accents, and the dotless i', () => {
    expect(foldCase('ı')).to.not.equal(foldCase('I'));
    for (const text of ['Müller', 'Mu\u0308ller'])
      expect(matches(name().containsIgnoreCase('mu'), named(text))).to.equal(false);
  });
});

describe('ignoring accents', () => {
  it('takes what people type for each Latin letter', () => {
    const typed = {
      Motörhead: 'motorhead',
      Łódź: 'lodz',
      Bjørn: 'bjorn',
      Đặng: 'dang',
      İstanbul: 'istanbul',
      Diyarbakır: 'diyarbakir',
      Þórður: 'thordur',
      Ærø: 'aero',
      Œuvre: 'oeuvre',
      Ħamrun: 'hamrun',
      Ștefan: 'stefan',
      Əliyev: 'eliyev',
      Ɗanjuma: 'danjuma',
      'Paral·lel': 'parallel',
      'O’Brien': "o'brien",
      'D´Arcy': "d'arcy",
      'Ge\u00adschäft': 'geschaft',
      Ǆ: 'dz',
    };
    for (const [text, plain] of Object.entries(typed)) {
      for (const form of ['NFC', 'NFD']) {
        expect(foldText(text.normalize(form))).to.equal(plain);
        for (const condition of [name().holds(plain), textQuery(plain), textSearch(plain.toUpperCase())])
          expect(matches(condition, named(text.normalize(form))), text).to.equal(true);
      }
    }
  });

  it('leaves no accent on a letter of the Latin blocks that languages use', () => {
    const letters = [
      [0xc0, 0x17f],
      [0x1cd, 0x1f5],
      [0x1f8, 0x21b],
      [0x1e00, 0x1e9b],
      [0x1ea0, 0x1ef9],
    ].flatMap(([from, to]) => Array.from({ length: to - from + 1 }, (_, at) => String.fromCodePoint(from + at)));
    expect(letters.filter((letter) => /\p{L}/u.test(letter) && !/^[a-z']+$/.test(foldText(letter)))).to.deep.equal([]);
  });

  it('keeps the marks that make other letters in other scripts', () => {
    for (const [a, b] of [
      ['か', 'が'],
      ['क', 'कि'],
    ])
      expect(foldText(a)).to.not.equal(foldText(b));
  });

  it('searches all text that people read, and no other', () => {
    const element = named('Tea')
      .setString('note', 'Grüner Sencha')
      .setStringList('tags', ['Bio'])
      .setInteger('stock', 123);
    element.addParameter({ id: 'pin', type: 'String', value: 'secret', hidden: true });
    element.setRelation('maker', { objectType: 'Resource', type: 'Maker', id: 'acme' });
    const found = (words) => matches(textSearch(words), element);
    expect(['tea gruner BIO', '', 'tea coffee', 'secret', 'acme', '123'].map(found)).to.deep.equal([
      true,
      true,
      false,
      false,
      false,
      false,
    ]);
    expect(
      [textQuery('parameters:stock:123'), param('stock').holds('123')].map((each) => matches(each, element)),
    ).to.deep.equal([true, false]);
  });
});

describe('the order of text', () => {
  it('is that of a phone book', () => {
    const sorted = [
      'Abt',
      'Ärni',
      'de Vries',
      'Émile',
      'Eva',
      'Łukasz',
      'Muller',
      'Müller',
      'Muller AG',
      'Ørsted',
      'Otto',
      'Zürcher',
    ];
    expect(sorted.toReversed().sort(compareText)).to.deep.equal(sorted);
  });

  it('depends on neither case nor normal form', () => {
    const text = fc.string({ unit: fc.constantFrom(...'aäÅçéEñøßŁǖệ한ά ') });
    const holds = (a) => compareText(a, a.normalize('NFD').toUpperCase()) === 0;
    fc.assert(fc.property(text, holds), { seed: 1 });
  });
});

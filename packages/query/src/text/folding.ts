// Nothing here asks the host's locale. Stores keep what these functions give, so a change needs a new `KEY_FORMAT`.

export const BEYOND_ASCII = /[^\0-\x7f]/;
/** Without these, which leaves most Latin and Cyrillic text, the lower case is the folding but for ß. */
const BEYOND_LOWER_CASE = /[^\0-\xb4\xb6-\u012f\u0131-\u0148\u014a-\u017e\u0400-\u0482]/;

/** Unicode's full case folding, in composed form: `STRASSE` and `Straße` give the same, and so do both ways to write `ü`. */
export function foldCase(text: string): string {
  if (!BEYOND_LOWER_CASE.test(text))
    return text.includes('ß') ? text.toLowerCase().replaceAll('ß', 'ss') : text.toLowerCase();
  // The way through capitals is the folding, except that it would make i of the dotless ı, and choose a final sigma.
  const folded = text.normalize('NFD').replace(/[^ı]+/g, (run) => run.toLowerCase().toUpperCase().toLowerCase());
  return folded.replaceAll('ς', 'σ').normalize('NFC');
}

/** What is typed for the letters and signs that Unicode does not take apart. */
const TYPED_FOR: Readonly<Record<string, string>> = {
  a: 'ɑⱥ',
  ae: 'æ',
  b: 'ƀƃɓꞗ',
  c: 'ƈȼɕꞓꞔ',
  d: 'ðđƌȡɖɗꟈ',
  e: 'ǝɇəɛ',
  f: 'ƒꞙ',
  g: 'ǥɠɡɣꞡ',
  h: 'ħɦⱨ',
  i: 'ıɨɩɪ',
  j: 'ȷɉɟʝ',
  k: 'ĸƙⱪꝁꝃꝅꞣ',
  l: 'łƚȴɫɬɭⱡꝉ',
  m: 'ɱ',
  n: 'ŋƞȵɲɳꞑꞥ',
  o: 'øɔɵꝋꝍ',
  oe: 'œ',
  p: 'ƥᵽꝑꝓꝕ',
  q: 'ɋʠꝗꝙ',
  r: 'ɍɼɽɾꞧ',
  s: 'ȿʂꞩꟊ',
  t: 'ŧƫƭȶʈⱦ',
  th: 'þ',
  u: 'ʉʊꞹ',
  v: 'ʋꝟ',
  w: 'ⱳ',
  y: 'ƴɏỿ',
  z: 'ƶȥɀʐʑʒᶎⱬ',
  "'": '‘’ʹʻʼʾʿꞌ´\u1ffd',
  '"': '“”„',
  '-': '‐‒–—−',
  // The dot of Catalan's l·l.
  '': '·',
};
const TYPED = new Map(Object.entries(TYPED_FOR).flatMap(([typed, signs]) => [...signs].map((sign) => [sign, typed])));
/** Accents, on Greek and Cyrillic too, the vowel points of Hebrew and Arabic, and what is invisible. */
const IGNORED = /[\p{Script=Inherited}\p{Default_Ignorable_Code_Point}]|(?=\p{Mn})\p{Script=Hebrew}/u;
const KANA_VOICING = '\u3099\u309a';
/** By code point, for those that have been met. Null for one that is its own plain form. */
const PLAIN_FORMS = new Map<number, string | null>();
const MOST_REMEMBERED = 20_000;
/** A filter often looks for several words in one value. */
let [lastText, lastFolded] = ['', ''];

/** Without case and accents: `Motörhead` gives `motorhead`, and `Łódź` gives `lodz`. */
export function foldText(text: string): string {
  if (text === lastText) return lastFolded;
  const lower = text.toLowerCase();
  if (!BEYOND_ASCII.test(lower)) return lower;
  // Character by character, so that a part of a text folds to a part of what the text folds to.
  let [folded, done] = ['', 0];
  for (let at = 0; at < lower.length; at++) {
    if (lower.charCodeAt(at) < 0x80) continue;
    const [start, codePoint] = [at, lower.codePointAt(at)!];
    if (codePoint > 0xffff) at++;
    const plain = plainFormOf(codePoint);
    if (plain === null) continue;
    folded += lower.slice(done, start) + plain;
    done = at + 1;
  }
  lastText = text;
  return (lastFolded = folded + lower.slice(done));
}

function plainFormOf(codePoint: number): string | null {
  const known = PLAIN_FORMS.get(codePoint);
  if (known !== undefined) return known;
  const character = String.fromCodePoint(codePoint);
  const parts = TYPED.has(character) ? [character] : [...foldCase(character.normalize('NFKD')).normalize('NFKD')];
  const plain = parts
    .filter((part) => !IGNORED.test(part) || KANA_VOICING.includes(part))
    .map((part) => TYPED.get(part) ?? part)
    .join('');
  if (PLAIN_FORMS.size >= MOST_REMEMBERED) PLAIN_FORMS.clear();
  PLAIN_FORMS.set(codePoint, plain === character ? null : plain);
  return plainFormOf(codePoint);
}

/** Compared with `<`, these give the order of a phone book. Case is ignored, and accents decide only between equals. */
export function sortKeyOf(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toLowerCase();
  const [plain, accented] = [foldText(text), foldCase(text)];
  return plain === accented ? plain : `${plain}\u0001${accented}`;
}

/** For `Array.sort`: Abt, Ärni, Émile, Eva, Zürcher. */
export function compareText(a: string, b: string): number {
  const [first, second] = [sortKeyOf(a), sortKeyOf(b)];
  return first < second ? -1 : first > second ? 1 : 0;
}

// Nothing here asks the host's locale. Stores keep what these functions give, so a change needs a new `KEY_FORMAT`.

export const BEYOND_ASCII = /[^\0-\x7f]/;

/** Unicode's full case folding, in composed form: `STRASSE` and `Straße` give the same, and so do both ways to write `ü`. */
export function foldCase(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toLowerCase();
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
const MOST_REMEMBERED = 20_000;
const PLAIN_FORMS = new Map<string, string>();

/** Without case and accents: `Motörhead` gives `motorhead`, and `Łódź` gives `lodz`. */
export function foldText(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text.toLowerCase();
  // Character by character, so that a part of a text folds to a part of what the text folds to.
  return text.replace(/[^\0-\x7f]/gu, plainFormOf).toLowerCase();
}

function plainFormOf(character: string): string {
  let plain = PLAIN_FORMS.get(character);
  if (plain !== undefined) return plain;
  const parts = TYPED.has(character) ? [character] : [...foldCase(character.normalize('NFKD')).normalize('NFKD')];
  plain = parts
    .filter((part) => !IGNORED.test(part) || KANA_VOICING.includes(part))
    .map((part) => TYPED.get(part) ?? part)
    .join('');
  if (PLAIN_FORMS.size >= MOST_REMEMBERED) PLAIN_FORMS.clear();
  PLAIN_FORMS.set(character, plain);
  return plain;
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

/** Up to so many parts, the platform's search for each is quicker. */
const FEW = 16;

/** The start of one or more parts. */
interface Prefix {
  readonly next: Map<number, Prefix>;
  /** The longest other prefix that this one ends in. */
  fallback: Prefix | undefined;
  endsInPart: boolean;
}

/** Gives a test for whether a text holds any of the parts, whose cost does not grow with their number (Aho-Corasick). */
export function holdsOneOf(parts: readonly string[]): (text: string) => boolean {
  if (parts.length <= FEW) return (text) => parts.some((part) => text.includes(part));
  const empty = prefixesOf(parts);
  const advance = (from: Prefix | undefined, code: number): Prefix => {
    while (from && !from.next.has(code)) from = from.fallback;
    return from?.next.get(code) ?? empty;
  };
  const byLength = [empty];
  for (const prefix of byLength) {
    for (const [code, longer] of prefix.next) {
      longer.fallback = advance(prefix.fallback, code);
      longer.endsInPart ||= longer.fallback.endsInPart;
      byLength.push(longer);
    }
  }
  return (text) => {
    let prefix = empty;
    for (let at = 0; at < text.length && !prefix.endsInPart; at++) prefix = advance(prefix, text.charCodeAt(at));
    return prefix.endsInPart;
  };
}

function prefixesOf(parts: readonly string[]): Prefix {
  const create = (): Prefix => ({ next: new Map(), fallback: undefined, endsInPart: false });
  const empty = create();
  for (const part of parts) {
    let prefix = empty;
    for (let at = 0; at < part.length; at++) {
      const longer = prefix.next.get(part.charCodeAt(at)) ?? create();
      prefix.next.set(part.charCodeAt(at), longer);
      prefix = longer;
    }
    prefix.endsInPart = true;
  }
  return empty;
}

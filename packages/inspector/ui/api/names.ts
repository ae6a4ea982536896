const BASE64_MARK = 'b64_';
/** Browsers resolve the dots, routers disagree about `%2F`, and the words are routes of their own. */
const AWKWARD = /[%/\\]|^b64_|^(?:\.\.?|\*|xml)$/;

export function toBase64(text: string): string {
  return btoa(Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join(''));
}

/** Any id or type as one segment of a path, for the API and the inspector's own addresses alike. */
export function toSegment(name: string): string {
  return AWKWARD.test(name) ? marked(name) : encodeURIComponent(name);
}

/** Any id as an item of a list that commas separate. */
export function toListItem(id: string): string {
  return /^(?!b64_)[\w.-]+$/.test(id) ? id : marked(id);
}

function marked(name: string): string {
  return BASE64_MARK + toBase64(name).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Takes a segment as the router gives it, with its percent escapes resolved. */
export function fromSegment(segment = ''): string {
  if (!segment.startsWith(BASE64_MARK)) return segment;
  try {
    const bytes = atob(segment.slice(BASE64_MARK.length).replaceAll('-', '+').replaceAll('_', '/'));
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch {
    return segment;
  }
}

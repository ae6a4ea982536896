import { createHash } from 'node:crypto';

/** Below the 255 of common file systems, with room for the extension and for macOS decomposing accents. */
const MOST_BYTES = 160;
// eslint-disable-next-line no-control-regex
const REFUSED_SOMEWHERE = /[\0-\x1f\x7f/\\:*?"<>|]|^[. ]|[. ]$|^(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³]) *(?:\.|$)/i;

/** The same for all names that a file system may take to be one. */
export function fold(name: string): string {
  return /^[ -~]*$/.test(name) ? name.toLowerCase() : name.normalize('NFD').toLowerCase().toUpperCase().toLowerCase();
}

/**
 * The name of a file or folder for an id or type. As in Java it is the label itself, unless some file system would
 * refuse that or `isTaken`. Then it is the label's beginning with a hash.
 */
export function nameFor(label: string, isTaken: (name: string) => boolean): string {
  if (!REFUSED_SOMEWHERE.test(label) && Buffer.byteLength(label) <= MOST_BYTES && !isTaken(label)) return label;
  const beginning = label.slice(0, 60).replace(/[^\w@-]/g, '_');
  for (let attempt = 0; ; attempt++) {
    const name = `${beginning}~${hashOf(`${attempt}/${label}`).slice(0, 12)}`;
    if (!isTaken(name)) return name;
  }
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

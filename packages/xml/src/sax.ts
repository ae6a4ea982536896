import sax from 'sax';

/** The parser with the fields that its types leave out. Its buffers hold what it has read of an unfinished part. */
export interface Sax extends sax.SAXParser {
  readonly state: number;
  /** The quote that will close the value being read. */
  readonly q: string;
  readonly tagName: string;
  readonly attribName: string;
  readonly procInstName: string;
  readonly entity: string;
  readonly sgmlDecl: string;
  readonly doctype: string;
  attribValue: string;
  comment: string;
  procInstBody: string;
}

const STATE = (sax as typeof sax & { STATE: Record<string, number> }).STATE;

const CLOSERS = new Map(
  Object.entries({
    '--': ['COMMENT', 'COMMENT_ENDING'],
    ']]>': ['CDATA', 'CDATA_ENDING', 'CDATA_ENDING_2'],
    '?>': ['PROC_INST_BODY', 'PROC_INST_ENDING'],
  }).flatMap(([closer, states]) => states.map((state) => [STATE[state], closer])),
);

export function createSax(): Sax {
  // Our own limit replaces the 64 KiB that sax allows a value, which it only offers as a process-wide setting.
  const options = { strictEntities: true, position: true };
  return Object.assign(sax.parser(true, options) as Sax, { bufferCheckPosition: Infinity });
}

export function isBetweenTags(parser: Sax): boolean {
  return parser.state === STATE.TEXT;
}

/** The part that is being read lasts at least until this comes. */
export function closerOf({ state, q }: Sax): string {
  return CLOSERS.get(state) ?? (q || '<');
}

/**
 * sax appends one character at a time, for which V8 keeps a node of 32 bytes each until the string is first read.
 * This reads it.
 */
export function compacted(text: string): string {
  /^/.test(text);
  return text;
}

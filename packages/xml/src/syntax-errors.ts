import { formatPosition } from '@strolch/errors';
import type { XmlNode } from './xml-node.js';

const AMPERSAND =
  'An & must start one of &amp; &lt; &gt; &quot; &apos; or a character number. Write &amp; for a plain &.';

/** Rewords what sax reports so that it says what to do. */
export function explainSyntaxError(saxMessage: string, innermost: XmlNode | undefined): string {
  const [message = ''] = saxMessage.split('\n');
  const open = innermost && `<${innermost.name}> from ${formatPosition({ ...innermost.position, file: undefined })}`;
  switch (message) {
    case 'Invalid character entity':
    case 'Invalid character in entity name':
      return AMPERSAND;
    case 'Unencoded <':
      return 'A < must start a tag. Write &lt; for a plain <.';
    case 'Unexpected close tag':
      return `This closing tag does not match ${open ?? 'any open tag'}.`;
    case 'Unclosed root tag':
    case 'Unexpected end':
      return open ? `The document ends before ${open} is closed.` : 'The document ends inside a tag or comment.';
    case 'Non-whitespace before first tag.':
      return 'This is not XML: it does not start with a tag.';
    case 'Unquoted attribute value':
      return 'The value of an attribute must stand in straight quotes.';
    case 'Invalid attribute name':
    case 'No whitespace between attributes':
    case 'Attribute without value':
      return `${message}. Look for a missing or stray quote in this tag; inside a value, write &quot;.`;
    case 'Malformed comment':
      return 'A comment cannot hold --.';
    default:
      return message.endsWith('.') ? message : `${message}.`;
  }
}

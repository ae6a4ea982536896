import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { AccessType, Audit } from '@strolch/engine';
import { messageOf, ParseError, quote } from '@strolch/errors';
import { parseValue } from '@strolch/model';
import { parseXml, type XmlNode } from '@strolch/xml';
import { xmlFilesIn, type Warn } from './element-files.js';

const ACCESS_TYPES: readonly string[] = ['READ', 'CREATE', 'UPDATE', 'DELETE', 'EXECUTE'] satisfies AccessType[];
const WITHOUT_COUNTERPART = ['Source', 'AdditionalData'];

/** The audits that Java wrote, in the order of their ids, which count up. A damaged one is named and left out. */
export function* readJavaAudits(root: string, warn: Warn): Generator<Audit> {
  const files = Array.from(xmlFilesIn(root, 'Audit', warn), (path) => ({ path, id: parseInt(basename(path)) || 0 }));
  const lost = new Set<string>();
  for (const { path } of files.sort((a, b) => a.id - b.id)) {
    try {
      yield readAudit(join(root, path), lost);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      warn(`${error.message} This audit is left out.`);
    }
  }
  for (const tag of lost) warn(`The audits in ${root} are taken without their <${tag}>, which stays in Java's files.`);
}

function readAudit(file: string, lost: Set<string>): Audit {
  const node = parseXml(readFileSync(file), { file });
  if (node.name !== 'Audit') throw node.unexpected(['Audit']);
  const text = (name: string): string => node.childText(name) ?? '';
  if (!ACCESS_TYPES.includes(text('AccessType')))
    throw node.error(`${quote(text('AccessType'))} is not an access type.`);
  for (const tag of WITHOUT_COUNTERPART) if (text(tag) !== '') lost.add(tag);
  return {
    id: node.requiredAttribute('Id'),
    username: text('Username'),
    firstname: text('Firstname'),
    lastname: text('Lastname'),
    date: dateOf(node),
    elementType: text('ElementType'),
    elementSubType: text('ElementSubType'),
    elementAccessed: text('ElementAccessed'),
    action: text('Action'),
    accessType: text('AccessType') as AccessType,
  };
}

function dateOf(audit: XmlNode): Date {
  const text = audit.childText('Date') ?? '';
  try {
    return parseValue('Date', text);
  } catch (cause) {
    throw (audit.child('Date') ?? audit).error(messageOf(cause), cause);
  }
}

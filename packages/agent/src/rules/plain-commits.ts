import { hasRules, TEMPLATE } from '@strolch/model';
import { isPlainUpdate } from '@strolch/model/internal';
import { SEQUENCE_TYPE } from '../transaction/workspace.js';
import type { Writer } from '../transaction/writer.js';

/** Passes a transaction that touches no rule, or only makes updates that are right by themselves, without waiting. */
export function passesAtOnce({ workspace, context: { rules } }: Writer): boolean {
  if (workspace.written.length === 0) return true;
  const book = rules.known;
  if (!book) return false;
  for (const entry of workspace.written) {
    const { element, base, type } = entry;
    if (type === TEMPLATE && (!entry.loaded || hasRules(element) || hasRules(base))) return false;
    if (book.schemas.length === 0) continue;
    if (type === SEQUENCE_TYPE || (!element && book.incomingTo(entry))) return false;
    const schema = element && book.schemaFor(entry);
    if (!schema) continue;
    if (!base || rules.definitionOf(entry)?.options.beforeCommit || !isPlainUpdate(schema, element, base)) return false;
    if (rules.unknownColumnsOf(schema).length > 0) return false;
    entry.judged = element.getClone();
  }
  workspace.rulesVersion = book.version;
  return true;
}

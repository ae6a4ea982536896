import { TEMPLATE, type RootElement } from '@strolch/model';
import { violationsIn, type Schema } from '@strolch/model/internal';
import type { Rulebook } from '../realm/rulebook.js';
import type { Writer } from '../transaction/writer.js';
import { checkRemovals, checkTargets, type Subject } from './relations.js';
import { inTurns } from './turns.js';
import { checkUniqueness } from './uniqueness.js';
import { Violations } from './violations.js';

/**
 * Throws unless all that a transaction leaves keeps the rules. Its elements must have been fitted. For each schema that
 * is new, `untouched` has the other elements of its type.
 */
export async function checkRules(
  writer: Writer,
  book: Rulebook,
  untouched: ReadonlyMap<Schema, readonly RootElement[]>,
): Promise<void> {
  const { written } = writer.workspace;
  const subjects = new Map<Schema, Subject[]>();
  for (const [schema, elements] of untouched) {
    const since = new Set(written.filter((entry) => book.schemaFor(entry) === schema).map(({ id }) => id));
    subjects.set(
      schema,
      elements.filter(({ id }) => !since.has(id)).map((element) => ({ element, before: undefined })),
    );
  }
  for (const entry of written) {
    const schema = book.schemaFor(entry);
    if (!entry.element || (!schema && entry.type !== TEMPLATE)) continue;
    // What is checked is what is stored, whatever becomes of the caller's copy meanwhile.
    const subject = { element: (entry.judged = entry.element.getClone()), before: entry.base };
    if (schema && !subjects.get(schema)?.push(subject)) subjects.set(schema, [subject]);
  }

  const found = new Violations();
  for (const [schema, ofType] of subjects) {
    await inTurns(ofType, ({ element, before }) => found.addAll(violationsIn(schema, element, before)));
    const isNew = untouched.has(schema);
    const toLookUp = isNew ? ofType.map(({ element }) => ({ element, before: undefined })) : ofType;
    if (schema.references.length > 0) await checkTargets(writer, schema, toLookUp, found);
    if (schema.uniques.length > 0) await checkUniqueness(writer, schema, toLookUp, isNew, found);
  }
  const removed = written.filter(({ element, base }) => base && !element);
  if (removed.length > 0) await checkRemovals(writer, book, removed, found);
  found.throwAny();
}

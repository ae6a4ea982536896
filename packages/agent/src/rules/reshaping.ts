// What a commit does when it changes a template with rules.
import { RuleError } from '@strolch/errors';
import { hasRules, type RootElement } from '@strolch/model';
import { copyParameters, fieldsText, fitToSchema, haveSameParameters, type Schema } from '@strolch/model/internal';
import { schemaOf, type Rulebook } from '../realm/rulebook.js';
import type { Entry } from '../transaction/workspace.js';
import type { Writer } from '../transaction/writer.js';
import { refreshKeys } from './keys.js';
import { inTurns } from './turns.js';
import type { Violations } from './violations.js';

export interface Reshaping {
  /** The stored elements that fit as they are. */
  readonly untouched: RootElement[];
  /** Those that have been fitted, and written for that. */
  readonly rewritten: Entry[];
  /** Those that the transaction had written itself. */
  readonly own: Entry[];
}

/** The rules with a written template in them; the same if it changes none. */
export function adopt(writer: Writer, book: Rulebook, { objectType, id: type, element }: Entry): Rulebook {
  const known = book.schemaFor({ objectType, type });
  if (!known && !hasRules(element)) return book;
  const isSame = element && known && fieldsText(element) === fieldsText(known.template);
  if (writer.context.rules.definitionOf({ objectType, type }) && !writer.definesTemplates) {
    if (!isSame)
      throw new RuleError(
        `The template ${objectType}/${type} is defined in code. Change it there, and leave it out here.`,
      );
    // Only the stored one knows which definitions it has followed.
    copyParameters(element, known.template);
  }
  return isSame
    ? book
    : book.with({ objectType, type }, hasRules(element) ? schemaOf(element.getClone().freeze()) : undefined);
}

/** Fits the stored elements of a type to its new schema. */
export async function reshape(writer: Writer, schema: Schema, misfits: Violations): Promise<Reshaping> {
  const { objectType, type } = schema;
  const result: Reshaping = { untouched: [], rewritten: [], own: [] };
  for await (const batch of writer.scan(objectType, [type], [])) {
    await inTurns(batch, (stored) => {
      if (!stored.isReadOnly) return void result.own.push(writer.workspace.entry(objectType, type, stored.id));
      const copy = stored.getClone(true);
      const faults = fitToSchema(schema, copy, true);
      if (faults.length > 0) return misfits.addAll(faults);
      refreshKeys(schema, copy);
      const lacksNumber = schema.sequences.some(({ bagId, id }) => !copy.isParamSet(bagId, id));
      if (!lacksNumber && haveSameParameters(copy, stored)) return void result.untouched.push(stored);
      writer.record('update', copy);
      result.rewritten.push(writer.workspace.entry(objectType, type, stored.id));
    });
  }
  return result;
}

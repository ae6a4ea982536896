import { UsageError } from '@strolch/errors';
import { fromTemplate, type RootElement, type TemplateDefinition } from '@strolch/model';
import { copyParameters, fillNew, type Schema } from '@strolch/model/internal';
import { schemaOf, type Rulebook } from '../realm/rulebook.js';
import type { Writer } from '../transaction/writer.js';

/**
 * It has the fields that its caller knows, even if another agent has stored a newer template: the commit adds the rest.
 * Policies, timed states and steps are those of the stored one.
 */
export function newElementOf(
  { context: { rules, clock, settings } }: Writer,
  book: Rulebook,
  definition: TemplateDefinition,
  values: unknown,
): { element: RootElement; schema: Schema } {
  const schema = rules.definitionOf(definition) && book.schemaFor(definition);
  if (!schema) {
    throw new UsageError(
      `${definition.objectType}/${definition.type} is not among the templates of the realm ${settings.name}. Add it to them.`,
    );
  }
  const template = schema.template.getClone();
  copyParameters(template, definition.template);
  const element = fromTemplate(template);
  if (element.objectType === 'Order') element.date = new Date(clock.now());
  fillNew(schemaOf(definition.template), element, values);
  return { element, schema };
}

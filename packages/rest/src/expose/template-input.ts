import type { Transaction } from '@strolch/agent';
import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { RELATIONS, type Order, type Parameter, type Resource } from '@strolch/model';
import { referencedKeys, targetOf } from '@strolch/model/internal';
import { fillFromBody, warningOfLeftovers } from '../flat-input.js';
import type { Intake } from '../intake.js';

type Element = Resource | Order;

/** Sets what the flat JSON says, and gives the warnings. It refuses unknown keys and relations to nothing. */
export async function fill(
  tx: Transaction,
  element: Element,
  body: unknown,
  { options, faults }: Intake,
): Promise<string[]> {
  const before = new Set(
    relationsOf(element)
      .flatMap(referencedKeys)
      .map((key) => JSON.stringify(key)),
  );
  const warnings: string[] = [];
  const unknown = (field: string, known: Iterable<string>): never => {
    throw new ValidationError(`${quote(field)} is no field of a ${element.type}.${didYouMean(field, known)}`, {
      field,
    });
  };
  fillFromBody(element, body, { ...options, ignoreHidden: true }, { ...warningOfLeftovers(warnings), unknown }, faults);
  // Under rules, the commit looks for the targets.
  if (faults) return warnings;

  for (const relation of relationsOf(element)) {
    const added = referencedKeys(relation).filter((key) => !before.has(JSON.stringify(key)));
    const missing = added[(await tx.getAll(added)).indexOf(undefined)];
    if (missing)
      throw new ValidationError(`${relation.id}: There is no ${missing.type} ${quote(missing.id)}.`, {
        field: relation.id,
      });
  }
  return warnings;
}

function relationsOf(element: Element): Parameter[] {
  const parameters = element.getParameterBag(RELATIONS)?.parameters ?? [];
  return parameters.filter((parameter) => targetOf(parameter) && parameter.type.startsWith('String'));
}

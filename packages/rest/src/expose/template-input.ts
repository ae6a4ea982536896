import type { Transaction } from '@strolch/agent';
import { didYouMean, messageOf, quote, ValidationError } from '@strolch/errors';
import { fillFromFlatJson, parseState, parseValue, RELATIONS } from '@strolch/model';
import { referencedKeys, targetOf } from '@strolch/model/internal';
import { toFlatJson, type FlatInputOptions, type Order, type Resource } from '@strolch/model';

type Element = Resource | Order;

/** What a client may send back as it got it. */
const READ_ONLY = ['version', 'locator'];

/** Sets what the flat JSON says. Unlike `fillFromFlatJson`, it refuses unknown keys and relations to nothing. */
export async function fill(tx: Transaction, element: Element, body: unknown, options: FlatInputOptions): Promise<void> {
  const before = new Set(
    relationsOf(element)
      .flatMap(referencedKeys)
      .map((key) => JSON.stringify(key)),
  );
  const json = (body ?? null) as Record<string, unknown> | null;
  if (typeof json !== 'object' || json === null || Array.isArray(json))
    throw new ValidationError(`body: Expected an object, but got ${quote(json)}.`, { field: 'body' });

  const known = Object.keys(toFlatJson(element, { without: ['hidden'] }));
  const field = Object.keys(json).find((key) => !known.includes(key) && !READ_ONLY.includes(key));
  if (field !== undefined)
    throw new ValidationError(`${quote(field)} is no field of a ${element.type}.${didYouMean(field, known)}`, {
      field,
    });

  fillFromFlatJson(element, json, { ...options, ignoreHidden: true });
  if (element.objectType === 'Order') {
    element.state = read(json, 'state', parseState) ?? element.state;
    element.date = read(json, 'date', (text) => parseValue('Date', text)) ?? element.date;
  }

  for (const relation of relationsOf(element)) {
    const added = referencedKeys(relation).filter((key) => !before.has(JSON.stringify(key)));
    const missing = added[(await tx.getAll(added)).indexOf(undefined)];
    if (missing)
      throw new ValidationError(`${relation.id}: There is no ${missing.type} ${quote(missing.id)}.`, {
        field: relation.id,
      });
  }
}

function relationsOf(element: Element): Parameters<typeof referencedKeys>[0][] {
  return element.getParameterBag(RELATIONS)?.parameters.filter((parameter) => targetOf(parameter)) ?? [];
}

function read<T>(json: Record<string, unknown>, field: string, parse: (text: string) => T): T | undefined {
  const text = json[field];
  if (text === undefined) return undefined;
  try {
    if (typeof text === 'string') return parse(text);
    throw new ValidationError(`Expected text, but got ${quote(text)}.`);
  } catch (error) {
    throw new ValidationError(`${field}: ${messageOf(error)}`, { field });
  }
}

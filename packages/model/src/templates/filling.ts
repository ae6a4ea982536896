import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { plainBagsOf } from '../elements/flat-keys.js';
import type { RootElement } from '../elements/kinds.js';
import { listOf, toRowValues, writeRows } from '../elements/rows.js';
import { checked, Faults } from '../elements/slot-values.js';
import { isJsonObject } from '../json-object.js';
import type { Schema } from './schema.js';

const HEADERS = { Resource: ['id', 'name'], Order: ['id', 'name', 'date', 'state'], Activity: ['id', 'name'] };

/** Gives a new element values from code. The error names every field that is refused. */
export function fillNew(schema: Schema, element: RootElement, values: unknown): void {
  if (!isJsonObject(values)) throw new ValidationError(`Expected an object of values, but got ${quote(values)}.`);
  const faults = new Faults();
  const header = HEADERS[element.objectType];
  for (const [id, value] of Object.entries(values)) {
    if (value === undefined) continue;
    faults.attempt(id, () => {
      const [list, field] = [listOf(element._layout, id), schema.fields.find((known) => known.id === id)];
      if (header.includes(id)) Object.assign(element, { [id]: value });
      else if (list) writeRows(element, list, toRowValues(element, list, value, faults, checked));
      else if (field?.numbering) throw new ValidationError('It is a sequence, which gives out its numbers itself.');
      else if (field) element._assign(element._layout.slot(field.bagId, id)!, value);
      else {
        const known = plainBagsOf(element._layout).flatMap(({ slots }) => [...slots.keys()]);
        const lists = schema.bags.filter(({ checkCount }) => checkCount).map((bag) => bag.header.id);
        throw new ValidationError(
          `${schema.type} has no such field.${didYouMean(id, [...header, ...known, ...lists])}`,
        );
      }
    });
  }
  faults.throwAny(element.locator);
}

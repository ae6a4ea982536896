import type { RootElement } from '@strolch/model';
import { expose, heldAt, KEYS, violationAt, type Schema } from '@strolch/model/internal';
import type { Operand } from '@strolch/query';
import type { Reader } from '../transaction/reader.js';
import { holding, uniqueTextOf } from './keys.js';
import type { Subject } from './relations.js';
import type { Violations } from './violations.js';

/** If the subjects are `all` of their type, nothing has to be searched. */
export async function checkUniqueness(
  reader: Reader,
  schema: Schema,
  subjects: readonly Subject[],
  all: boolean,
  found: Violations,
): Promise<void> {
  for (const unique of schema.uniques) {
    const {
      key,
      fields: [field, ...others],
    } = unique;
    const clash = (element: RootElement, holder: RootElement): void => {
      const together = others.length > 0 ? ` with the same ${others.map(({ id }) => id).join(' and ')}` : '';
      const message = `${holder.locator} has it already${together}.`;
      found.add(violationAt(element, field.id, field.slot, heldAt(element, field), { rule: 'unique', message }));
    };
    const claims = new Map<string, RootElement>();
    const claimants = new Set<string>();
    for (const { element, before } of subjects) {
      const text = uniqueTextOf(element, unique);
      if (text === undefined || (before && uniqueTextOf(before, unique) === text)) continue;
      claimants.add(element.id);
      if (claims.has(text)) clash(element, claims.get(text)!);
      else claims.set(text, element);
    }
    if (all) continue;
    const type = key.bagId === KEYS ? 'String' : field.slot.type;
    const values = Array.from(claims.values(), (element) => expose(type, heldAt(element, key)!) as Operand);
    for await (const holders of holding(reader, schema, key, values)) {
      for (const holder of holders.filter(({ id }) => !claimants.has(id))) {
        const claimant = claims.get(uniqueTextOf(holder, unique) ?? '');
        if (claimant) clash(claimant, holder);
      }
    }
  }
}

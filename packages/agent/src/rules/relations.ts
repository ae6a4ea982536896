// The rules that relations bring: a target exists, and its removal has consequences.
import { describeKey } from '@strolch/engine/internal';
import type { ElementKey, RootElement } from '@strolch/model';
import { dropReferences, referencesIn, violationAt, type Schema } from '@strolch/model/internal';
import type { Incoming, Rulebook } from '../realm/rulebook.js';
import type { Writer } from '../transaction/writer.js';
import { holding, refreshKeys } from './keys.js';
import type { Violations } from './violations.js';

/** An element as the transaction leaves it. Without `before`, nothing about it is known to be right. */
export interface Subject {
  readonly element: RootElement;
  readonly before: RootElement | undefined;
}

/** Clears or removes what points at removed elements, as far as that leads. */
export async function followRemovals(writer: Writer, book: Rulebook, removed: readonly ElementKey[]): Promise<void> {
  for (let wave = removed; wave.length > 0;) {
    const next: ElementKey[] = [];
    for (const [incoming, ids] of pointingAt(book, wave)) {
      const { schema, field, key } = incoming;
      if (isRefusing(incoming)) continue;
      for await (const referrers of holding(writer, schema, key, [...ids])) {
        for (const referrer of referrers) {
          if (field.rules.onRemove === 'cascade' && !field.isColumn) {
            writer.record('remove', referrer);
            next.push(referrer);
            continue;
          }
          const changed = referrer.isReadOnly ? referrer.getClone(true) : referrer;
          dropReferences(changed, incoming, ids);
          refreshKeys(schema, changed);
          writer.record('update', changed);
        }
      }
    }
    wave = next;
  }
}

export async function checkRemovals(
  writer: Writer,
  book: Rulebook,
  removed: readonly ElementKey[],
  found: Violations,
): Promise<void> {
  for (const [incoming, ids] of pointingAt(book, removed)) {
    const { schema, field, key, target } = incoming;
    const seen = new Set<string>();
    if (!isRefusing(incoming)) continue;
    for await (const referrers of holding(writer, schema, key, [...ids])) {
      for (const referrer of referrers.filter(({ id }) => !seen.has(id))) {
        seen.add(referrer.id);
        for (const { path, id } of referencesIn(referrer, field).filter((reference) => ids.has(reference.id))) {
          const locator = describeKey({ id, ...target });
          if (!field.slot.hidden) {
            const message = `${locator} cannot be removed while this points at it.`;
            found.add({ locator: referrer.locator, field: path, rule: 'onRemove', value: id, message });
          } else if (ids.delete(id)) {
            // To name the referrer would tell what its hidden field holds.
            const message = `It cannot be removed while any ${schema.type} points at it.`;
            found.add({ locator, field: field.id, rule: 'onRemove', message });
          }
        }
      }
    }
  }
}

/**
 * Only what is new in a relation is looked up, since the removal of a target looks for what points at it. A function may
 * have put back what that has cleared, though.
 */
export async function checkTargets(
  writer: Writer,
  schema: Schema,
  subjects: readonly Subject[],
  found: Violations,
): Promise<void> {
  for (const { field, target } of schema.references) {
    const own = isRefusing({ field }) ? undefined : writer.workspace.ownChanges(target.objectType, target.type);
    const added = subjects.flatMap(({ element, before }) => {
      const former = new Set(before && referencesIn(before, field).map(({ id }) => id));
      const isKnown = (id: string): boolean => former.has(id) && !own?.has(id);
      return referencesIn(element, field).flatMap(({ path, id }) => (isKnown(id) ? [] : [{ element, path, id }]));
    });
    if (added.length === 0) continue;
    const keys = Array.from(new Set(added.map(({ id }) => id)), (id) => ({ id, ...target }));
    const targets = await writer.getAll(keys);
    // A refused removal is told of as that.
    const isRemoved = ({ objectType, type, id }: ElementKey): boolean =>
      !!writer.workspace.entry(objectType, type, id).base;
    const missing = new Set(
      keys.filter((key, at) => !targets[at] && !(isRefusing({ field }) && isRemoved(key))).map(({ id }) => id),
    );
    for (const { element, path, id } of added.filter((reference) => missing.has(reference.id))) {
      const message = `There is no such ${target.type}.`;
      found.add(violationAt(element, path, field.slot, field.slot.codec.item ? [id] : id, { rule: 'target', message }));
    }
  }
}

function isRefusing({ field }: Pick<Incoming, 'field'>): boolean {
  return (field.rules.onRemove ?? 'refuse') === 'refuse';
}

function pointingAt(book: Rulebook, keys: readonly ElementKey[]): Map<Incoming, Set<string>> {
  const idsByRelation = new Map<Incoming, Set<string>>();
  for (const key of keys) {
    for (const incoming of book.incomingTo(key) ?? [])
      if (!idsByRelation.get(incoming)?.add(key.id)) idsByRelation.set(incoming, new Set([key.id]));
  }
  return idsByRelation;
}

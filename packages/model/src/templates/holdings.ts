// What the commit reads and changes in elements as it keeps their rules.
import type { RootElement } from '../elements/kinds.js';
import { statedTraits, type Slot } from '../elements/layout.js';
import { heldRows, listOf, withUnseen, writeRows } from '../elements/rows.js';
import { encodeValue } from '../storage.js';
import { sameValue } from '../values/codecs.js';
import type { HeldValue } from '../values/types.js';
import type { Reference, SchemaField, SchemaKey } from './schema.js';

/** Null too if the element lacks the parameter. */
export function heldAt(element: RootElement, { bagId, id }: SchemaKey): HeldValue {
  const slot = element._layout.slot(bagId, id);
  return slot ? (element._values[slot.position] as HeldValue) : null;
}

/** Changes nothing if the element holds that already. */
export function holdAt(element: RootElement, { bagId, id }: SchemaKey, value: HeldValue): void {
  if (!sameValue(heldAt(element, { bagId, id }), value)) element._assign(element._layout.slot(bagId, id)!, value);
}

/** The bags that are the rows of a list, in order. */
export function rowBagIdsOf(element: RootElement, listId: string): string[] {
  return element._layout.rowsOf(listId).map(({ id }) => id);
}

/** Each id that a relation holds, with its place, such as `lines[0].article`. */
export function referencesIn(element: RootElement, field: SchemaField): { path: string; id: string }[] {
  if (!field.isColumn) return idsIn(heldAt(element, field)).map((id) => ({ path: field.id, id }));
  return element._layout.rowsOf(field.bagId).flatMap((row, at) =>
    idsIn(heldAt(element, { bagId: row.id, id: field.id })).map((id) => ({
      path: `${field.bagId}[${at}].${field.id}`,
      id,
    })),
  );
}

/** Takes the ids out of a relation, or if it cascades in rows, the rows that hold one. */
export function dropReferences(element: RootElement, { field }: Reference, ids: ReadonlySet<string>): void {
  const layout = element._layout;
  const isAffected = (bagId: string): boolean =>
    idsIn(heldAt(element, { bagId, id: field.id })).some((id) => ids.has(id));
  const bagIds = field.isColumn ? layout.rowsOf(field.bagId).map(({ id }) => id) : [field.bagId];
  if (field.rules.onRemove === 'cascade') {
    const list = listOf(layout, field.bagId)!;
    const kept = bagIds.filter((bagId) => !isAffected(bagId));
    writeRows(
      element,
      list,
      kept.map((bagId) => Array.from(list.slots.keys(), (id) => heldAt(element, { bagId, id }))),
    );
    return;
  }
  for (const bagId of bagIds.filter(isAffected)) {
    const at = { bagId, id: field.id };
    holdAt(element, at, field.slot.codec.item ? idsIn(heldAt(element, at)).filter((id) => !ids.has(id)) : '');
  }
}

/**
 * Gives rows that were made without knowledge of some columns their former values in them. A row that says something in
 * one of these columns stays as it is. Both elements must have been fitted to the schema that has the columns.
 */
export function keepColumns(element: RootElement, before: RootElement, unknown: readonly SchemaField[]): void {
  for (const listId of new Set(unknown.map(({ bagId }) => bagId))) {
    const list = listOf(element._layout, listId)!;
    const columns = [...list.slots.values()];
    const isUnknown = (column: Slot): boolean => unknown.some(({ bagId, id }) => bagId === listId && id === column.id);
    const blank = columns.map(({ id }) => heldAt(element, { bagId: listId, id }));
    const former = rowBagIdsOf(before, listId).map((bagId) => columns.map(({ id }) => heldAt(before, { bagId, id })));
    const isSilent = (row: readonly HeldValue[]): boolean =>
      columns.every((column, at) => !isUnknown(column) || sameValue(row[at]!, blank[at]!));
    const rows = heldRows(element, list);
    const kept = withUnseen(list, rows, former, isUnknown).map((row, at) => (isSilent(rows[at]!) ? row : rows[at]!));
    if (kept.some((row, at) => isSilent(row) !== isSilent(rows[at]!))) writeRows(element, list, kept);
    element._share();
  }
}

/** Whether two elements have the same parameters in the same order, with the same values. */
export function haveSameParameters(a: RootElement, b: RootElement): boolean {
  a._share();
  b._share();
  if (a._layout.signature !== b._layout.signature) return false;
  return a._values === b._values || a._values.every((value, at) => sameValue(value, b._values[at] as HeldValue));
}

/** Replaces all bags of an element by those of another. */
export function copyParameters(to: RootElement, from: RootElement): void {
  to._assertWritable();
  to._share();
  from._share();
  [to._layout, to._values] = [from._layout, from._values];
}

/** All that a template says in its bags, whatever their order and whichever definitions it has followed. */
export function fieldsText({ _layout: layout, _values: values }: RootElement): string {
  const byId = (a: { id: string }, b: { id: string }): number => (a.id < b.id ? -1 : 1);
  const bags = [...layout.bags.values()].sort(byId).map(({ id, name, type, holds, rules, slots }) => [
    [id, name, type, holds, { ...rules, replaces: undefined }],
    [...slots.values()].sort(byId).map((slot) => {
      const described = [slot.id, slot.name, slot.type, slot.interpretation, slot.uom, slot.hidden, slot.index];
      return [described, statedTraits(slot), encodeValue(values[slot.position] as HeldValue)];
    }),
  ]);
  return JSON.stringify(bags);
}

function idsIn(value: HeldValue): readonly string[] {
  return Array.isArray(value) ? (value as string[]) : typeof value === 'string' && value !== '' ? [value] : [];
}

import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { MODEL_LIMITS } from '../checks.js';
import { isJsonObject, own, put, type JsonObject } from '../json-object.js';
import type { HeldValue } from '../values/types.js';
import type { BagHeader, BagLayout, Layout, Slot } from './layout.js';
import type { Faults } from './slot-values.js';

interface Holder {
  readonly _layout: Layout;
  readonly _values: readonly HeldValue[];
  _editLayout(): Layout;
  _editValues(): HeldValue[];
}

/** The blank row of the list with this id, if there is such a list. */
export function listOf(layout: Layout, id: string): BagLayout | undefined {
  const bag = layout.bags.get(id);
  return bag?.holds === 'Rows' ? bag : undefined;
}

export function rowHeader(list: BagHeader, at: number): BagHeader {
  return { id: `${list.id}.${at + 1}`, name: list.name, type: list.id };
}

/** An object for each row, with what `toValue` makes of its values. Undefined leaves one out. */
export function readRows(
  { _layout: layout, _values: values }: Holder,
  list: BagLayout,
  toValue: (slot: Slot, value: HeldValue) => unknown,
): JsonObject[] {
  return layout.rowsOf(list.id).map(({ slots }) => {
    const row: JsonObject = {};
    for (const slot of slots.values()) {
      const value = toValue(slot, values[slot.position]!);
      if (value !== undefined) put(row, slot.id, value);
    }
    return row;
  });
}

/** The values of each row, in the order of the blank row's, which stand in for those that are not given. */
export function toRowValues(
  holder: Holder,
  list: BagLayout,
  rows: unknown,
  faults: Faults,
  toValue: (slot: Slot, given: unknown, field: string) => HeldValue,
  offered: readonly string[] = [...list.slots.keys()],
): HeldValue[][] {
  const result: HeldValue[][] = [];
  faults.attempt(list.id, () => {
    if (!Array.isArray(rows)) throw new ValidationError(`Expected a list of rows, but got ${quote(rows)}.`);
    if (rows.length > MODEL_LIMITS.rows) throw new ValidationError(`A list has at most ${MODEL_LIMITS.rows} rows.`);
    for (const [at, row] of (rows as unknown[]).entries()) {
      const place = `${list.id}[${at}]`;
      faults.attempt(place, () => {
        if (!isJsonObject(row)) throw new ValidationError(`Expected an object, but got ${quote(row)}.`);
        const unknown = Object.keys(row).find((id) => !offered.includes(id));
        if (unknown !== undefined)
          throw new ValidationError(`A row has no field ${quote(unknown)}.${didYouMean(unknown, offered)}`);
        const values = Array.from(list.slots.values(), (slot) => {
          const [given, field] = [own(row, slot.id), `${place}.${slot.id}`];
          let value = holder._values[slot.position] as HeldValue;
          if (given !== undefined) faults.attempt(field, () => (value = toValue(slot, given, field)));
          return value;
        });
        result.push(values);
      });
    }
  });
  return result;
}

/** Replaces the rows of a list by what `toRowValues` gave. */
export function writeRows(holder: Holder, list: BagLayout, rows: readonly (readonly HeldValue[])[]): void {
  const [layout, values] = [holder._editLayout(), holder._editValues()];
  const columns = [...list.slots.values()];
  for (const { id } of layout.rowsOf(list.id)) layout.bags.delete(id);
  for (const [at, row] of rows.entries()) {
    const bag = layout.addBag(rowHeader(list, at));
    for (const [column, slot] of columns.entries())
      values[layout.addSlot(bag, { ...slot, rules: undefined }).position] = row[column] as HeldValue;
  }
}

/** The values of each row, as `toRowValues` gives them. The blank row stands in for a column that one lacks. */
export function heldRows({ _layout: layout, _values: values }: Holder, list: BagLayout): HeldValue[][] {
  return layout
    .rowsOf(list.id)
    .map(({ slots }) =>
      Array.from(list.slots.values(), (column) => values[(slots.get(column.id) ?? column).position]!),
    );
}

/**
 * Rows have no ids, so a writer who does not see some columns cannot say where their values belong. A row keeps those
 * of a former one that looks the same, or else of the one in its place, if that has not moved.
 */
export function withUnseen(
  list: BagLayout,
  rows: readonly HeldValue[][],
  former: readonly HeldValue[][],
  isUnseen: (column: Slot) => boolean,
): HeldValue[][] {
  const columns = [...list.slots.values()];
  const lookOf = (row: readonly HeldValue[]): string =>
    JSON.stringify(columns.map((slot, at) => !isUnseen(slot) && row[at] !== null && slot.codec.format(row[at]!)));
  const unclaimed = new Map<string, number[]>();
  for (const [at, row] of former.entries()) if (!unclaimed.get(lookOf(row))?.push(at)) unclaimed.set(lookOf(row), [at]);
  const origins = rows.map((row) => unclaimed.get(lookOf(row))?.shift());
  const claimed = new Set(origins);
  return rows.map((row, at) => {
    const origin = former[origins[at] ?? (claimed.has(at) ? -1 : at)];
    return origin ? row.map((value, column) => (isUnseen(columns[column]!) ? origin[column]! : value)) : row;
  });
}

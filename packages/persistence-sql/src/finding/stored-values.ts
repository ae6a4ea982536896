// Where a row keeps a value. JSON does not tell a value's type, so SQL can use it only where it knows the row's layout.
import { isLabel } from '@strolch/engine/internal';
import type { ObjectType, ParameterType } from '@strolch/model';
import { isText, itemTypeOf, type ParameterSource, type SourceData, type ValueType } from '@strolch/query/internal';
import type { Dialect, JsonKind, JsonValue } from './database.js';
import { anyOf, asText, FALSE, joined, raw, sql, TRUE, UNKNOWN, type Sql } from './sql.js';

export interface RowContext {
  readonly dialect: Dialect;
  readonly objectType: ObjectType;
  readonly layouts: readonly string[];
}

/** A value that is there, and stored as those of its type usually are. Only the form that fits the type may be used. */
export interface TypedValue {
  readonly type: ValueType;
  /** Whether 0 stands for a cleared date. */
  readonly isClearable: boolean;
  readonly text: Sql;
  readonly number: Sql;
  readonly literal: Sql;
}

export interface StoredValue {
  readonly isMissing: Sql;
  /** Of a row that has none of these, nothing is known. */
  readonly forms: readonly { readonly when: Sql; readonly value: TypedValue }[];
}

type SlotTuple = [string, string, ParameterType, string?, string?, hidden?: boolean, number?, { optional?: boolean }?];
type BagTuple = [id: string, name: string, type: string, slots: SlotTuple[]];

const MOST_LAYOUTS = 6;
const ABSENT: StoredValue = { isMissing: TRUE, forms: [] };

/** Undefined for what only JavaScript can read. */
export function storedValueOf(source: SourceData, context: RowContext): StoredValue | undefined {
  const { dialect, objectType } = context;
  const always = (type: ValueType, text: Sql, number = text): StoredValue => ({
    isMissing: FALSE,
    forms: [{ when: TRUE, value: { type, isClearable: type === 'Date', text, number, literal: text } }],
  });
  switch (source.kind) {
    case 'id':
    case 'name':
      return always('String', dialect.bytewise(raw(source.kind)));
    case 'updated':
      return always('Date', raw('updated'));
    case 'state':
      return objectType === 'Resource' ? ABSENT : always('State', dialect.valueAt(['state'])!.text);
    case 'date':
      return objectType === 'Order' ? always('Date', dialect.numberOf(dialect.valueAt(['date'])!.literal)) : ABSENT;
    case 'parameter': {
      if (!isLabel(source.bagId) || !isLabel(source.id)) return ABSENT;
      const json = dialect.valueAt(['bags', source.bagId, source.id]);
      return json && storedParameter(source, json, context);
    }
    default:
      return undefined;
  }
}

/** What `of` makes of the value in each row, and NULL where that gives `UNKNOWN` or the row is of no known form. */
export function byForm({ isMissing, forms }: StoredValue, ifMissing: Sql, of: (value: TypedValue) => Sql): Sql {
  if (isMissing === TRUE) return ifMissing;
  if (isMissing === FALSE) return of(forms[0]!.value);
  const known = forms.flatMap(({ when, value }) => {
    const result = of(value);
    return result === UNKNOWN ? [] : [sql`WHEN ${when} THEN ${result}`];
  });
  return sql`CASE ${joined(known, ' ')} WHEN ${isMissing} THEN ${ifMissing} END`;
}

function storedParameter(source: ParameterSource, json: JsonValue, { dialect, layouts }: RowContext): StoredValue {
  const groups = new Map<string, { value: TypedValue; guards: Sql[] }>();
  const hiding: Sql[] = [];
  for (const [mark, [, , type, , , hidden, , traits]] of slotsOf(source, layouts)) {
    const guard = dialect.holds(raw('layout'), asText(mark));
    if (hidden && source.visibleOnly) {
      hiding.push(guard);
      continue;
    }
    const isClearable = type === 'Date' && !traits?.optional;
    const value = { type, isClearable, text: json.text, literal: json.literal, number: dialect.numberOf(json.literal) };
    const name = `${type} ${isClearable}`;
    groups.set(name, { value, guards: [...(groups.get(name)?.guards ?? []), guard] });
  }
  return {
    isMissing: anyOf([json.isMissing, ...hiding]),
    forms: Array.from(groups.values(), ({ value, guards }) => ({
      when: sql`${json.is(kindOf(value.type))} AND ${anyOf(guards)}`,
      value,
    })),
  };
}

/**
 * The parameter's descriptions, each by the text of its bag from the start up to it. No name can imitate that text,
 * since its quotes would be escaped.
 */
function slotsOf({ bagId, id }: ParameterSource, layouts: readonly string[]): Map<string, SlotTuple> {
  const found = new Map<string, SlotTuple>();
  for (const layout of layouts) {
    const [, name, type, slots = []] = (JSON.parse(layout) as BagTuple[]).find(([each]) => each === bagId) ?? [];
    const at = slots.findIndex(([each]) => each === id);
    if (at >= 0) found.set(JSON.stringify([bagId, name, type, slots.slice(0, at + 1)]).slice(0, -2), slots[at]!);
    if (found.size === MOST_LAYOUTS) break;
  }
  return found;
}

function kindOf(type: ValueType): JsonKind {
  if (itemTypeOf(type)) return 'array';
  if (type === 'Boolean') return 'boolean';
  return isText(type) || type === 'Long' || type === 'Day' || type === 'Duration' ? 'string' : 'number';
}

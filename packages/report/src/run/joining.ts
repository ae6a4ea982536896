import type { ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { AdditionalJoin, ForwardJoin, Join } from '../definition/joins.js';
import { parameterReader } from '../definition/lookups.js';
import { elementAt, type Row } from '../definition/shape.js';
import type { ParameterPath } from '../definition/source.js';
import type { Place } from '../faults.js';
import { fromParameter, isText, text } from '../values/field.js';
import { BATCH_SIZE, type Pacer, type Stage } from './batches.js';
import { Fetcher } from './fetching.js';
import { referenceReader } from './references.js';

export function joining(tx: ReadTransaction, join: Join, pacer: Pacer): Stage {
  return join.kind === 'forward' ? joiningForward(tx, join, pacer) : joiningAdditional(tx, join, pacer);
}

/** A row for each id that the holder names. A row stays without the target if there is no id, or no such element. */
function joiningForward(tx: ReadTransaction, join: ForwardJoin, pacer: Pacer): Stage {
  const { holder, target, over, onlyWith } = join;
  const { entrySlots } = target;
  const referenceOf = referenceReader(join);
  const fetcher = new Fetcher(tx, target);

  const fill = async (rows: Row[], ids: string[]): Promise<Row[]> => {
    const elements = await fetcher.fetch(ids);
    for (let at = 0; at < rows.length; at++) {
      const element = elements[at];
      if (element) rows[at]![target.slot] = element;
    }
    await pacer.pause();
    return rows;
  };
  const copyFor = (row: Row, element: RootElement, id: string): Row => {
    const copy = row.slice();
    if (!entrySlots || !over) return copy;
    const { type, value } = element.getParameter(over.bagId, id, true);
    copy[entrySlots.key] = text(id);
    copy[entrySlots.value] = fromParameter(type, value);
    return copy;
  };

  return async function* (batches) {
    for await (const batch of batches) {
      let rows: Row[] = [];
      let ids: string[] = [];
      for (const row of batch) {
        const element = onlyWith === undefined || row[onlyWith] ? elementAt(row, holder.slot) : undefined;
        const reference = (element && referenceOf(element)) ?? '';
        if (typeof reference === 'string' || reference.length === 0) {
          rows.push(row);
          ids.push(typeof reference === 'string' ? reference : '');
          continue;
        }
        for (const id of reference) {
          if (rows.length >= BATCH_SIZE) {
            yield await fill(rows, ids);
            [rows, ids] = [[], []];
          }
          rows.push(copyFor(row, element!, id));
          ids.push(id);
        }
      }
      yield await fill(rows, ids);
    }
  };
}

/** A row for each additional element that matches. A row without a match stays as it is. */
function joiningAdditional(tx: ReadTransaction, join: AdditionalJoin, pacer: Pacer): Stage {
  const { holder, target, joinWith, matchSlot } = join;
  const keysOf = joinWith.path ? keyReader(joinWith.path, joinWith.place) : (element: RootElement) => [element.id];
  return async function* (batches) {
    const byKey = await indexByKey(tx, join, pacer);
    for await (const batch of batches) {
      let rows: Row[] = [];
      for (const row of batch) {
        const element = elementAt(row, holder.slot);
        if (!element)
          joinWith.place.fail(`The row of ${elementAt(row, 0)!.locator} has no ${holder.name} to join with.`);
        const matches = new Set(element && keysOf(element).flatMap((key) => byKey.get(key) ?? []));
        if (matches.size === 0) rows.push(row);
        for (const match of matches) {
          if (rows.length >= BATCH_SIZE) {
            yield rows;
            rows = [];
            await pacer.pause();
          }
          const copy = row.slice();
          copy[target.slot] = copy[matchSlot] = match;
          rows.push(copy);
        }
      }
      yield rows;
    }
  };
}

/** Each list is ordered by id, so that rows come in the same order from every store. */
async function indexByKey(
  tx: ReadTransaction,
  { target, joinParam }: AdditionalJoin,
  pacer: Pacer,
): Promise<Map<string, RootElement[]>> {
  const keysOf = keyReader(joinParam, joinParam.place);
  const byKey = new Map<string, RootElement[]>();
  for await (const elements of tx.scan(target.objectType, [target.type])) {
    for (const element of elements)
      for (const key of keysOf(element)) if (!byKey.get(key)?.push(element)) byKey.set(key, [element]);
    await pacer.pause();
  }
  for await (const lists of pacer.slices([...byKey.values()]))
    for (const list of lists) list.sort((a, b) => (a.id < b.id ? -1 : 1));
  return byKey;
}

function keyReader(path: ParameterPath, place: Place): (element: RootElement) => readonly string[] {
  const read = parameterReader(path);
  return (element) => {
    const field = read(element);
    if (field && isText(field)) return field.value === '' ? [] : [field.value];
    if (field?.type === 'StringList') return field.value;
    place.fail(`${element.locator} has no String ${quote(path.id)} in the bag ${quote(path.bagId)} to join by.`);
    return [];
  };
}

import type { ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import { PARAMETERS, RELATIONS, type RootElement } from '@strolch/model';
import { RowLookup } from '@strolch/model/internal';
import type { AdditionalJoin } from '../definition/joins.js';
import { parameterReader } from '../definition/lookup.js';
import { elementAt, type Row } from '../definition/shape.js';
import type { ParameterPath } from '../definition/source.js';
import type { Place } from '../faults.js';
import { isText } from '../values/field.js';
import { BATCH_SIZE, type Pacer, type Stage } from './batches.js';
import { putLine } from './joining-rows.js';

/** An additional element, and if the list with the key is joined, the row of it that has the key. */
interface Match {
  readonly element: RootElement;
  readonly line?: RootElement;
  readonly at: number;
}

/** A row for each additional element that matches. A row without a match stays as it is. */
export function joiningAdditional(tx: ReadTransaction, join: AdditionalJoin, pacer: Pacer): Stage {
  const { holder, target, joinWith, matchSlot, lines } = join;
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
        for (const { element: match, line, at } of matches) {
          if (rows.length >= BATCH_SIZE) {
            yield rows;
            rows = [];
            await pacer.pause();
          }
          const copy = row.slice();
          copy[target.slot] = copy[matchSlot] = match;
          rows.push(line ? putLine(copy, lines!, line, at) : copy);
        }
      }
      yield rows;
    }
  };
}

/** Each list is ordered by id, so that rows come in the same order from every store. */
async function indexByKey(
  tx: ReadTransaction,
  { target, joinParam, lines }: AdditionalJoin,
  pacer: Pacer,
): Promise<Map<string, Match[]>> {
  const { bagId, id, place } = joinParam;
  const list = lines?.list!.lookup ?? new RowLookup(bagId, target.type);
  const keysOf = keyReader(joinParam, place);
  const inRelation = keyReader({ bagId: RELATIONS, id }, place);
  const inColumn = keyReader({ bagId: PARAMETERS, id }, place, bagId);

  const byKey = new Map<string, Match[]>();
  const add = (keys: readonly string[], match: Match): void => {
    for (const key of keys) if (!byKey.get(key)?.push(match)) byKey.set(key, [match]);
  };
  for await (const elements of tx.scan(target.objectType, [target.type])) {
    for (const element of elements) {
      const [whole, rows] = [{ element, at: 0 }, list.read(element)];
      if (!rows && lines && element.hasParameterBag(bagId))
        lines.place.fail(`The bag ${quote(bagId)} of ${element.locator} is no list of rows.`);
      if (!rows) add(keysOf(element), whole);
      rows?.forEach((line, at) =>
        add(line.hasRelation(id) ? inRelation(line) : inColumn(line), lines ? { element, line, at } : whole),
      );
    }
    await pacer.pause();
  }
  for await (const lists of pacer.slices([...byKey.values()]))
    for (const matches of lists)
      matches.sort((a, b) => (a.element === b.element ? a.at - b.at : a.element.id < b.element.id ? -1 : 1));
  return byKey;
}

function keyReader(path: ParameterPath, place: Place, bag = path.bagId): (element: RootElement) => readonly string[] {
  const read = parameterReader(path);
  return (element) => {
    const field = read(element);
    if (field && isText(field)) return field.value === '' ? [] : [field.value];
    if (field?.type === 'StringList') return field.value;
    if (field ?? !element.hasParameter(path.bagId, path.id))
      place.fail(`${element.locator} has no String ${quote(path.id)} in the bag ${quote(bag)} to join by.`);
    return [];
  };
}

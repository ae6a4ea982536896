import type { ReadTransaction } from '@strolch/agent';
import type { RootElement } from '@strolch/model';
import type { ForwardJoin, Join } from '../definition/joins.js';
import { elementAt, type Row } from '../definition/shape.js';
import { fromParameter, text } from '../values/field.js';
import { BATCH_SIZE, type Pacer, type Stage } from './batches.js';
import { Fetcher } from './fetching.js';
import { joiningAdditional } from './joining-additional.js';
import { joiningRows } from './joining-rows.js';
import { referenceReader } from './references.js';

export function joining(tx: ReadTransaction, join: Join, pacer: Pacer): Stage {
  if (join.kind === 'rows') return joiningRows(join, pacer);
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
    const parameter = element.getParameter(over.bagId, id, true);
    copy[entrySlots.key] = text(id);
    copy[entrySlots.value] = parameter.isUnset ? undefined : fromParameter(parameter, parameter.value);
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

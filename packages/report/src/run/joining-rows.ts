import { quote } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { RowsJoin } from '../definition/joins.js';
import { elementAt, type Member, type Row } from '../definition/shape.js';
import { BATCH_SIZE, type Pacer, type Stage } from './batches.js';

/** A row of the report for each row of the holder's list. Without any, it stays once. */
export function joiningRows({ holder, target, onlyWith, place }: RowsJoin, pacer: Pacer): Stage {
  const { lookup } = target.list!;
  const linesOf = (element: RootElement): RootElement[] => {
    const lines = lookup.read(element);
    if (!lines && element.hasParameterBag(lookup.listId))
      place.fail(`The bag ${quote(lookup.listId)} of ${element.locator} is no list of rows.`);
    return lines ?? [];
  };
  return async function* (batches) {
    for await (const batch of batches) {
      let rows: Row[] = [];
      for (const row of batch) {
        const element = onlyWith === undefined || row[onlyWith] ? elementAt(row, holder.slot) : undefined;
        const lines = element ? linesOf(element) : [];
        if (lines.length === 0) rows.push(row);
        for (const [at, line] of lines.entries()) {
          if (rows.length >= BATCH_SIZE) {
            yield rows;
            rows = [];
            await pacer.pause();
          }
          rows.push(putLine(row.slice(), target, line, at));
        }
      }
      yield rows;
    }
  };
}

export function putLine(row: Row, { slot, list }: Member, line: RootElement, at: number): Row {
  row[slot] = line;
  row[list!.positionSlot] = { type: 'Integer', value: at + 1 };
  return row;
}

import { OBJECT_TYPES, RELATIONS, TEMPLATE, type ElementKey, type Parameter, type RootElement } from '@strolch/model';
import { targetOf } from '@strolch/model/internal';
import { relation } from '@strolch/query';
import { dataOf, matcherOf } from '@strolch/query/internal';
import type { ReadTransaction } from '../core/read-transaction.js';
import { holding } from '../rules/keys.js';

export interface Referrer {
  /** Read-only. */
  readonly element: RootElement;
  /** In rows, such as `lines.article`. */
  readonly relation: string;
}

/** What points at an element, over the relations that templates declare. Like a get, it checks no privilege. */
export async function findReferrers(tx: ReadTransaction, target: ElementKey): Promise<Referrer[]> {
  const pointsAtType = (parameter: Parameter | undefined): boolean => {
    const declared = parameter && targetOf(parameter);
    return declared?.objectType === target.objectType && declared.type === target.type;
  };
  const referrers: Referrer[] = [];
  for (const objectType of OBJECT_TYPES) {
    for await (const templates of tx.scan(objectType, [TEMPLATE])) {
      for (const template of templates) {
        for (const { id } of template.getParameterBag(RELATIONS)?.parameters.filter(pointsAtType) ?? []) {
          const condition = dataOf(relation(id).isIn([target.id]));
          const holdsId = matcherOf(condition);
          const refers = (element: RootElement): boolean =>
            holdsId(element) && pointsAtType(element.getParameter(RELATIONS, id));
          for await (const batch of tx._reader.search(objectType, [template.id], condition)) {
            for (const element of batch.filter(refers)) referrers.push({ element, relation: id });
          }
        }
      }
    }
  }
  const { rules } = tx._reader.context;
  for (const { schema, field, key } of (await rules.current()).incomingTo(target) ?? []) {
    if (!field.isColumn) continue;
    for await (const found of holding(tx._reader, schema, key, [target.id]))
      for (const element of found) referrers.push({ element, relation: `${field.bagId}.${field.id}` });
  }
  for (const { element } of referrers) tx._reader.noteAccess(element);
  return referrers;
}

import type { ReadTransaction } from '@strolch/agent';
import { contextOfCaller } from '@strolch/agent/internal';
import { toFlatJson, type JsonObject, type JsonOptions, type RootElement } from '@strolch/model';
import { flatKeyIn } from '@strolch/model/internal';
import { fieldIn, type SourceData, type TypeKey } from '@strolch/query/internal';

/** The flat JSON of each element in a batch. Undefined stands for a target that is missing. */
type Batch = readonly (
  { readonly element: RootElement; readonly json: JsonObject; readonly visible: JsonObject } | undefined
)[];

export interface Column {
  readonly heading: string;
  /** As flat JSON has them, and null for what is missing. */
  valuesIn(batch: Batch): unknown[] | Promise<unknown[]>;
}

const FLAT: JsonOptions = { distinctKeys: true, listsAsArrays: true };
const OF_A_TABLE: JsonOptions = {
  distinctKeys: true,
  activityDepth: 0,
  without: ['objectType', 'version', 'policies', 'timedStates', 'hidden'],
};

/** An element as it is printed if no fields are named. */
export function wholeJsonOf(element: RootElement): JsonObject {
  return toFlatJson(element, { ...FLAT, without: ['hidden'] });
}

/** Fields as a filter names them: also hidden ones, rows, and those behind single relations. */
export function namedColumns(tx: ReadTransaction, key: TypeKey, names: readonly string[]): Column[] {
  const { catalog } = contextOfCaller(tx);
  const scope = catalog.scopeOf(key);
  return names.map((heading) => {
    const field = scope.find(heading);
    if (field && 'listId' in field) return keyColumn(heading, 'json');
    const { source } = fieldIn(scope, heading, { catalog }, '--fields');
    return { heading, valuesIn: (batch) => valuesOf(tx, source, batch) };
  });
}

/** What the template has, or else any of the elements, but for hidden parameters and rows. */
export function usualColumns(tx: ReadTransaction, key: TypeKey, elements: readonly RootElement[]): Column[] {
  const template = contextOfCaller(tx).catalog.templateOf(key);
  const headings = new Set(['id', 'name']);
  for (const model of template ? [template] : elements) {
    for (const heading of Object.keys(toFlatJson(model, OF_A_TABLE)))
      if (heading !== 'type' && model.getParameterBag(heading)?.holds !== 'Rows') headings.add(heading);
  }
  return Array.from(headings, (heading) => keyColumn(heading, 'visible'));
}

export async function rowsOf(columns: readonly Column[], elements: readonly RootElement[]): Promise<unknown[][]> {
  const batch = batchOf(elements);
  const values = await Promise.all(columns.map(async (column) => column.valuesIn(batch)));
  return elements.map((_, at) => values.map((column) => column[at]));
}

function batchOf(elements: readonly (RootElement | undefined)[]): Batch {
  return elements.map(
    (element) => element && { element, json: toFlatJson(element, FLAT), visible: wholeJsonOf(element) },
  );
}

function keyColumn(heading: string, form: 'json' | 'visible'): Column {
  return {
    heading,
    valuesIn: (batch) => batch.map((one) => (one && Object.hasOwn(one[form], heading) ? one[form][heading] : null)),
  };
}

async function valuesOf(tx: ReadTransaction, source: SourceData, batch: Batch): Promise<unknown[]> {
  if (source.kind !== 'related') return batch.map((one) => (one && valueOf(source, one)) ?? null);
  const keys = batch.map((one) => {
    const id = one?.element.getParameter(source.relation.bagId, source.relation.id)?.value;
    return source.target && typeof id === 'string' && id !== '' ? { ...source.target, id } : undefined;
  });
  const targets = (await tx.getAll(keys.filter((key) => key !== undefined))).values();
  return valuesOf(tx, source.source, batchOf(keys.map((key) => key && targets.next().value)));
}

function valueOf(source: SourceData, { element, json }: NonNullable<Batch[number]>): unknown {
  if (source.kind === 'updated') return (json.version as JsonObject | undefined)?.updated;
  if (source.kind !== 'parameter') return json[source.kind];
  return element.hasParameter(source.bagId, source.id) ? json[flatKeyIn(json, source.bagId, source.id)] : undefined;
}

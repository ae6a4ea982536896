import type { RootElement } from '@strolch/model';
import { ParameterLookup, textsOf, type RawValue } from '@strolch/model/internal';
import type { ParameterSource, RelatedSource, SourceData } from '../data.js';
import { classify, type ValueType } from '../values.js';

/** Reads one value of each element. `type` is that of the value last read. */
export interface ValueReader {
  type: ValueType;
  read(element: RootElement): RawValue | undefined;
}

/** The element that a relation of another points at, fetched beforehand. */
export type Related = (element: RootElement, source: RelatedSource) => RootElement | undefined;

export function readerOf(source: SourceData, related?: Related): ValueReader {
  switch (source.kind) {
    case 'id':
      return { type: 'String', read: (element) => element.id };
    case 'name':
      return { type: 'String', read: (element) => element.name };
    case 'date':
      return { type: 'Date', read: (element) => (element.objectType === 'Order' ? element.date.getTime() : undefined) };
    case 'state':
      return { type: 'State', read: (element) => (element.objectType === 'Resource' ? undefined : element.state) };
    case 'updated':
      return { type: 'Date', read: (element) => element.version?.updatedTime };
    case 'texts':
      return { type: 'StringList', read: (element) => textsOf(element, true) };
    case 'parameter':
      return new ParameterReader(source);
    case 'inBags':
      return computedBy((element) => valuesInBags(element, source));
    case 'related':
      return throughRelation(source, readerOf(source.source, related), related);
    case 'code':
      return computedBy(source.compute);
  }
}

class ParameterReader implements ValueReader {
  type: ValueReader['type'] = 'String';
  readonly #lookup: ParameterLookup;
  readonly #visibleOnly: boolean;

  constructor({ bagId, id, visibleOnly }: ParameterSource) {
    this.#lookup = new ParameterLookup(bagId, id);
    this.#visibleOnly = visibleOnly === true;
  }

  read(element: RootElement): ReturnType<ValueReader['read']> {
    const value = this.#lookup.read(element);
    if (value === undefined) return value;
    const { type, optional, hidden } = this.#lookup.describe(element)!;
    if (hidden && this.#visibleOnly) return undefined;
    this.type = type;
    // Where a date can be unset, the epoch is a date like any other. The sign tells it from a cleared one.
    return value === 0 && optional && type === 'Date' ? -0 : value;
  }
}

function computedBy(compute: (element: RootElement) => unknown): ValueReader {
  return {
    type: 'String',
    read(element) {
      const [type = this.type, value] = classify(compute(element)) ?? [];
      this.type = type;
      return value;
    },
  };
}

function valuesInBags(
  element: RootElement,
  { bagType, id, visibleOnly }: Extract<SourceData, { kind: 'inBags' }>,
): unknown {
  const bags = element.parameterBags.filter(({ type, holds }) => (bagType ?? type) === type && holds !== 'Rows');
  const set = bags
    .flatMap((bag) => bag.getParameter(id) ?? [])
    .filter(({ isEmpty, hidden }) => !isEmpty && !(hidden && visibleOnly));
  return set.length <= 1 ? set[0]?.value : set.flatMap((parameter): unknown => parameter.value);
}

function throughRelation(source: RelatedSource, inner: ValueReader, related: Related | undefined): ValueReader {
  return {
    type: 'String',
    read(element) {
      const target = related?.(element, source);
      const value = target && inner.read(target);
      this.type = inner.type;
      return value;
    },
  };
}

import { closestName, quote } from '@strolch/errors';
import { PARAMETERS } from '@strolch/model';
import { targetOf, type RelationTarget } from '@strolch/model/internal';
import type { Parameter, ParameterType, ParameterValues, Resource } from '@strolch/model';
import type { Place } from '../faults.js';

/** A String parameter of the definition, as joins and lookups are. */
export interface Entry {
  readonly parameter: Parameter;
  /** Without blanks around it. */
  readonly value: string;
  readonly place: Place;
}

export interface ParameterPath {
  readonly bagId: string;
  readonly id: string;
}

export const FILTER_BAG_TYPE = 'Filter';
/** The Interpretation of a join over a list of rows. */
export const ROWS = 'Rows';

const BAGS = [PARAMETERS, 'columns', 'joins', 'ordering', 'grouping', 'additionalType', 'additionalJoins'];
const SETTINGS = [
  'objectType',
  'descending',
  'allowMissingColumns',
  'filterMissingValuesAsTrue',
  'dateRangeSel',
  'parallel',
  'directCriteria',
  'maxFacetValues',
  'maxRowsForFacetGeneration',
];

/** Reads the Resource that defines a report, and blames the right place for what is missing or has the wrong type. */
export class Source {
  constructor(
    readonly resource: Resource,
    readonly place: Place,
  ) {}

  find(bagId: string, id: string): Entry | undefined {
    const parameter = this.resource.getParameter(bagId, id);
    if (!parameter) return undefined;
    const place = this.place.at(bagId, id);
    const { value, type } = parameter;
    return typeof value === 'string'
      ? { parameter, value: value.trim(), place }
      : place.fail(`It must be a String, not ${type}.`);
  }

  require(bagId: string, id: string): Entry | undefined {
    if (this.resource.hasParameter(bagId, id)) return this.find(bagId, id);
    return this.place.at(bagId, id).fail('It is required, but missing.');
  }

  /** By Index, and then in the order of the document. */
  entriesOf(bagId: string): Entry[] {
    const parameters = this.resource.getParameterBag(bagId)?.parameters ?? [];
    return parameters.sort((a, b) => a.index - b.index).flatMap(({ id }) => this.find(bagId, id) ?? []);
  }

  setting<T extends ParameterType>(id: string, type: T): ParameterValues[T] | undefined {
    const parameter = this.resource.getParameter(id);
    if (!parameter || parameter.type === type) return parameter?.value as ParameterValues[T] | undefined;
    return this.place.at(PARAMETERS, id).fail(`It must have the type ${type}, not ${parameter.type}.`);
  }

  /** Other bags and settings are allowed, since a policy may read them. Only near misses are pointed out. */
  warnOfSlips(): void {
    const warnIfNear = (id: string, known: string[], place: Place): void => {
      const meant = known.includes(id) ? undefined : closestName(id, known);
      if (meant) place.warn(`It has no effect. Did you mean ${quote(meant)}?`);
    };
    for (const bag of this.resource.parameterBags) {
      if (bag.type === FILTER_BAG_TYPE) continue;
      if (bag.hasParameter('policy') && (bag.hasParameter('fieldRef') || bag.hasParameter('fieldRef1')))
        this.place.at(bag.id).warn(`It has no effect. A filter's bag needs the Type ${FILTER_BAG_TYPE}.`);
      else warnIfNear(bag.id, BAGS, this.place.at(bag.id));
    }
    for (const { id } of this.resource.getParameterBag(PARAMETERS)?.parameters ?? [])
      warnIfNear(id, SETTINGS, this.place.at(PARAMETERS, id));
  }
}

/** The kind and type of elements that `objectType` or a join stands for. */
export function targetOfEntry({ parameter, place }: Entry): RelationTarget | undefined {
  return (
    targetOf(parameter) ??
    place.fail('It needs Resource-Ref, Order-Ref or Activity-Ref as Interpretation, and a type of element as Uom.')
  );
}

/** Reads `Bags/<bag>/<parameter>`. As in Java, the first word is not checked. */
export function parsePath(path: string): ParameterPath | undefined {
  const [, bagId, id] = /^(?!\$)[^/]*\/([^/]+)\/([^/]+)$/.exec(path) ?? [];
  return bagId && id ? { bagId, id } : undefined;
}

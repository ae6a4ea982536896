import { toFlatJson, toFullJson, type JsonObject, type JsonOptions } from '@strolch/model';
import type { Parameter, RootElement } from '@strolch/model';
import { flatKeyIn, RowLookup } from '@strolch/model/internal';
import type { Outgoing } from '@strolch/query/internal';

/** Where the value of a relation stands in an element's JSON. */
export interface Spot {
  readonly parameter: Parameter | undefined;
  replace(value: unknown): void;
}

/** A way to write elements as JSON. */
export interface Form {
  readonly toJson: (element: RootElement) => JsonObject;
  spotsIn(json: JsonObject, element: RootElement, way: Pick<Outgoing, 'inRows' | 'relation'>): Spot[];
}

export function flatForm(options: JsonOptions): Form {
  const distinct = { ...options, distinctKeys: true };
  return {
    toJson: (element) => toFlatJson(element, distinct),
    spotsIn(json, element, { inRows, relation: { bagId, id } }) {
      const spotIn = (values: JsonObject, holder: RootElement): Spot => ({
        parameter: holder.getParameter(bagId, id),
        replace: (value) => void (values[flatKeyIn(values, bagId, id)] = value),
      });
      if (inRows === undefined) return [spotIn(json, element)];
      const [rows, written] = [new RowLookup(inRows, 'Row').read(element), json[inRows]];
      return rows && Array.isArray(written) ? rows.map((row, at) => spotIn(written[at] as JsonObject, row)) : [];
    },
  };
}

/** What a client gets of an exposed template, and of every target. */
export const VISIBLE: Form = flatForm({ without: ['hidden'] });

export const FULL: Form = {
  toJson: (element) => toFullJson(element, { withLocator: true, without: ['indexKeys'] }),
  spotsIn: (json, element, { inRows, relation }) =>
    element.parameterBags
      .filter(({ id, type, holds }) => (inRows === undefined ? id === relation.bagId : type === inRows && !holds))
      .map((bag) => ({
        parameter: bag.getParameter(relation.id),
        replace(value) {
          const bags = json.parameterBags as Record<string, { parameters: Record<string, JsonObject> }>;
          Object.assign(bags[bag.id]!.parameters[relation.id]!, { value, items: undefined });
        },
      })),
};

import type { IndexDefinition } from '@strolch/agent';
import { resolveIndex } from '@strolch/agent/internal';
import { ConfigurationError, didYouMean, quote } from '@strolch/errors';
import { TEMPLATE, type RootElement } from '@strolch/model';
import type { Problem } from './problem.js';

type Fault = Pick<Problem, 'severity' | 'message'>;

/** What keeps declared indexes from serving. Of two templates for a type among the elements, the later counts. */
export function checkIndexes(declared: readonly IndexDefinition[], elements: readonly RootElement[]): Fault[] {
  return declared.flatMap((index) => {
    try {
      return checkIndex(index, elements);
    } catch (error) {
      if (!(error instanceof ConfigurationError)) throw error;
      return [{ severity: 'error', message: `The index ${error.reason}` }];
    }
  });
}

function checkIndex(index: IndexDefinition, elements: readonly RootElement[]): Fault[] {
  const { objectType, type } = index;
  const ofKind = elements.filter((element) => element.objectType === objectType);
  const ofType = ofKind.filter((element) => element.type === type);
  const template = ofKind.findLast((element) => element.type === TEMPLATE && element.id === type);
  const model = template ?? largestOf(ofType);
  const idle = (why: string): Fault[] => [
    { severity: 'warning', message: `An index of ${objectType}/${type} has no effect. ${why}` },
  ];
  if (!model) {
    // Its first element may be yet to come, so only a likely slip is worth a word.
    const near = didYouMean(type, new Set(ofKind.map((one) => (one.type === TEMPLATE ? one.id : one.type))));
    return near ? idle(`There is no such type.${near}`) : [];
  }
  return resolveIndex(index, model).flatMap((resolved) => {
    if (!('parameterId' in resolved)) return [];
    const { bagId, parameterId } = resolved;
    if ([model, ...ofType].some((element) => element.hasParameter(bagId, parameterId))) return [];
    const near = didYouMean(parameterId, parameterIdsOf(model));
    return idle(`No ${type} has the parameter ${quote(`${bagId}:${parameterId}`)}.${near}`);
  });
}

function largestOf(elements: readonly RootElement[]): RootElement | undefined {
  const sized = elements.map((element) => ({ element, size: parameterIdsOf(element).length }));
  return sized.sort((a, b) => b.size - a.size)[0]?.element;
}

function parameterIdsOf({ parameterBags }: RootElement): string[] {
  return parameterBags.flatMap(({ parameters }) => parameters.map(({ id }) => id));
}

import { didYouMean, quote } from '@strolch/errors';
import { OBJECT_TYPES, RELATIONS, TEMPLATE } from '@strolch/model';
import { referencedKeys, targetOf, type RelationTarget } from '@strolch/model/internal';
import type { AnyElement, ElementKey, Parameter, RootElement } from '@strolch/model';
import { errorAt, pathTo, warningAt, withSteps, type Problem } from './problem.js';

const REFERENCES = OBJECT_TYPES.map((kind) => `${kind}-Ref`);
/** Looking for a near id reads all ids of a type, so only the first few dangling relations get a hint. */
const MOST_HINTS = 50;

/** Which elements exist. */
export class ElementIndex {
  readonly #kinds = new Map<string, Map<string, Set<string>>>();
  #hints = 0;

  constructor(elements: readonly RootElement[]) {
    for (const { objectType, type, id } of elements) this.add(objectType, type, id);
  }

  add(objectType: string, type: string, id: string): void {
    const types = this.#kinds.get(objectType) ?? new Map<string, Set<string>>();
    this.#kinds.set(objectType, types.set(type, (types.get(type) ?? new Set<string>()).add(id)));
  }

  has({ objectType, type, id }: ElementKey): boolean {
    return this.#kinds.get(objectType)?.get(type)?.has(id) ?? false;
  }

  /** A sentence on the id, or else the type, that was probably meant. */
  hintFor({ objectType, type, id }: ElementKey): string {
    const types = this.#kinds.get(objectType);
    if (!types || ++this.#hints > MOST_HINTS) return '';
    const ids = types.get(type);
    return ids ? didYouMean(id, ids) : didYouMean(type, types.keys());
  }
}

/**
 * References that cannot be followed. Without an index, as when a file breaks off, targets are not looked for. It is an
 * error where the element's template has rules, and so is its `schema`, and names the relation.
 */
export function* checkRelations(
  root: RootElement,
  index: ElementIndex | undefined,
  schema: RootElement | undefined,
): Generator<Problem> {
  // A template holds placeholders.
  const targets = root.type === TEMPLATE ? undefined : index;
  for (const element of withSteps(root)) {
    for (const bag of element.parameterBags) {
      const isRow = schema?.getParameterBag(bag.type)?.holds === 'Rows';
      // The blank row holds placeholders too.
      const within = bag.holds === 'Rows' ? undefined : targets;
      for (const parameter of bag.parameters) {
        const field = element === root ? schema?.getParameter(isRow ? bag.type : bag.id, parameter.id) : undefined;
        const target = field && targetOf(field);
        const path = pathTo(bag.id, parameter.id);
        if (!target)
          for (const message of faultsOf(element, parameter, within)) yield warningAt(element, path, message);
        else if (within)
          for (const message of missingTargets(element, parameter, target, within))
            yield errorAt(element, path, message);
      }
    }
    if (element.objectType !== 'Action' || !element.resourceType || !element.resourceId) continue;
    const resource = { objectType: 'Resource', type: element.resourceType, id: element.resourceId } as const;
    if (targets?.has(resource) === false) yield warningAt(element, [], dangling(element.locator, resource, targets));
  }
}

function faultsOf(element: AnyElement, parameter: Parameter, index: ElementIndex | undefined): string[] {
  const { interpretation, bagId, id, type } = parameter;
  if (interpretation === 'None' && bagId !== RELATIONS) return [];
  const subject = `The relation ${quote(id)} of ${element.locator}`;
  if (!REFERENCES.includes(interpretation)) {
    const hint = didYouMean(interpretation, REFERENCES);
    if (!hint && bagId !== RELATIONS) return [];
    return [`${subject} has the Interpretation ${quote(interpretation)}.${hint || ` Write ${REFERENCES.join(', ')}.`}`];
  }
  // A report's definition names types and lookups this way, not elements.
  if (element.type === 'Report') return [];
  if (type !== 'String' && type !== 'StringList') return [`${subject} is a ${type}. Make it a String or a StringList.`];
  if (!targetOf(parameter)) return [`${subject} has no Uom. Give it the type that it points at as its Uom.`];
  if (!index) return [];
  return referencedKeys(parameter).flatMap((key) => (index.has(key) ? [] : dangling(subject, key, index)));
}

/** The commit gives the parameter the template's description, so that of its own does not count. */
function missingTargets(
  element: AnyElement,
  parameter: Parameter,
  target: RelationTarget,
  index: ElementIndex,
): string[] {
  const ids = [parameter.value]
    .flat()
    .map(String)
    .filter((id) => id !== '' && !parameter.isUnset);
  const subject = `The relation ${quote(parameter.id)} of ${element.locator}`;
  return ids.map((id) => ({ ...target, id })).flatMap((key) => (index.has(key) ? [] : dangling(subject, key, index)));
}

function dangling(subject: string, key: ElementKey, index: ElementIndex): string {
  const remedy = index.hintFor(key) || ' Add that element, or correct the id.';
  return `${subject} points at ${key.objectType}/${key.type}/${key.id}, which does not exist.${remedy}`;
}

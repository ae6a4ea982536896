import { quote, UsageError, ValidationError } from '@strolch/errors';
import { OBJECT_TYPES, type ElementKey, type ObjectType } from '../locator.js';
import { ParameterContainer } from './container.js';
import { NONE, type Description } from './description.js';
import type { RelationName, TargetFor, ToMany, ToOne, Typed } from './fields.js';
import type { Parameter } from './parameter.js';

/** The bag that holds an element's relations. */
export const RELATIONS = 'relations';

export interface RelationTarget {
  readonly objectType: ObjectType;
  readonly type: string;
}

const BY_INTERPRETATION = new Map(OBJECT_TYPES.map((objectType) => [`${objectType}-Ref`, objectType]));

/** The kind and type that a parameter points at; undefined if it is no reference. */
export function targetOf({
  interpretation,
  uom,
}: Pick<Description, 'interpretation' | 'uom'>): RelationTarget | undefined {
  const objectType = BY_INTERPRETATION.get(interpretation);
  return objectType && uom !== NONE ? { objectType, type: uom } : undefined;
}

/** The keys of the elements that a reference names: none, one or many. */
export function referencedKeys(parameter: Parameter): ElementKey[] {
  const target = targetOf(parameter);
  const { value, type } = parameter;
  if (!target || (type !== 'String' && type !== 'StringList')) {
    throw new UsageError(
      `${parameter.locator} is no reference. That needs a String or StringList with an Interpretation such as ` +
        'Resource-Ref, and the type that it points at as Uom.',
    );
  }
  const ids = type === 'StringList' ? (value as readonly string[]) : value === '' ? [] : [value as string];
  return ids.map((id) => ({ objectType: target.objectType, type: target.type, id }));
}

/** A relation is a parameter in the bag `relations`: a String with one id, or a StringList with many. */
export abstract class RelationContainer extends ParameterContainer {
  hasRelation(relation: string): boolean {
    return this.hasParameter(RELATIONS, relation);
  }

  isRelationSet<E extends Typed>(this: E, relation: RelationName<E>): boolean;
  isRelationSet(relation: string): boolean {
    return this.isParamSet(RELATIONS, relation);
  }

  /** `''` if it points at nothing. */
  getRelationId<E extends Typed>(this: E, relation: RelationName<E, ToOne>): string;
  getRelationId(relation: string): string {
    return this.getString(RELATIONS, relation);
  }

  getRelationIds<E extends Typed>(this: E, relation: RelationName<E, ToMany>): readonly string[];
  getRelationIds(relation: string): readonly string[] {
    return this.getStringList(RELATIONS, relation);
  }

  /** The relation must exist, since an id does not say what it points at. */
  setRelationId<E extends Typed>(this: E, relation: RelationName<E, ToOne>, id: string): E;
  setRelationId(relation: string, id: string): this {
    this.getParameter(RELATIONS, relation, true);
    return this.setString(RELATIONS, relation, id);
  }

  /** The relation must exist, since an id does not say what it points at. */
  setRelationIds<E extends Typed>(this: E, relation: RelationName<E, ToMany>, ids: readonly string[]): E;
  setRelationIds(relation: string, ids: readonly string[]): this {
    this.getParameter(RELATIONS, relation, true);
    return this.setStringList(RELATIONS, relation, ids);
  }

  /** Points a relation at an element, creating it if need be, or at nothing. */
  setRelation<E extends Typed, R extends RelationName<E, ToOne>, Given extends ElementKey>(
    this: E,
    relation: R,
    target: TargetFor<E, R, Given> | undefined,
  ): E;
  setRelation(relation: string, target: ElementKey | undefined): this {
    if (!target && !this.hasRelation(relation)) return this;
    if (target) this.prepareRelation(relation, 'String', [target]);
    return this.setString(RELATIONS, relation, target?.id ?? '');
  }

  /** Replaces all that a list relation points at. */
  setRelations<E extends Typed, R extends RelationName<E, ToMany>, Given extends ElementKey>(
    this: E,
    relation: R,
    targets: readonly TargetFor<E, R, Given>[],
  ): E;
  setRelations(relation: string, targets: readonly ElementKey[]): this {
    if (targets.length === 0 && !this.hasRelation(relation)) return this;
    if (targets.length > 0) this.prepareRelation(relation, 'StringList', targets);
    return this.setStringList(RELATIONS, relation, [...new Set(targets.map((target) => target.id))]);
  }

  /** Adds an element to a list relation, unless it is there. */
  addRelation<E extends Typed, R extends RelationName<E, ToMany>, Given extends ElementKey>(
    this: E,
    relation: R,
    target: TargetFor<E, R, Given>,
  ): E;
  addRelation(relation: string, target: ElementKey): this {
    this.prepareRelation(relation, 'StringList', [target]);
    const ids = this.getStringList(RELATIONS, relation);
    return ids.includes(target.id) ? this : this.setStringList(RELATIONS, relation, [...ids, target.id]);
  }

  /** Takes one element out of a list relation; without a target, removes the relation itself. */
  removeRelation<E extends Typed>(this: E, relation: RelationName<E>, target?: ElementKey): E;
  removeRelation(relation: string, target?: ElementKey): this {
    if (!target) this.removeParameter(RELATIONS, relation);
    else if (this.hasRelation(relation)) {
      const kept = this.getStringList(RELATIONS, relation).filter((id) => id !== target.id);
      this.setStringList(RELATIONS, relation, kept);
    }
    return this;
  }

  private prepareRelation(relation: string, type: 'String' | 'StringList', targets: readonly ElementKey[]): void {
    const existing = this.getParameter(RELATIONS, relation);
    const declared = existing && targetOf(existing);
    const expected = declared ?? targets[0]!;
    const stray = targets.find((target) => target.objectType !== expected.objectType || target.type !== expected.type);
    if (stray) {
      throw new ValidationError(
        `The relation ${quote(relation)} of ${this.locator} points at ${expected.objectType}/${expected.type}, ` +
          `not at ${stray.objectType}/${stray.type}.`,
        { field: relation },
      );
    }
    if (declared) return;
    const reference = { interpretation: `${expected.objectType}-Ref`, uom: expected.type };
    if (!this.hasParameterBag(RELATIONS)) this.addParameterBag({ id: RELATIONS, type: 'Relations' });
    if (existing) existing.describe(reference);
    else this.addParameter(RELATIONS, { id: relation, type, ...reference });
  }
}

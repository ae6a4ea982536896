import { AccessDeniedError, didYouMean, quote, type Position, type ValidationError } from '@strolch/errors';
import type { ParameterSource, PathStep, SourceData, TypeKey } from '../data.js';
import type { Catalog, Incoming } from '../fields/catalog.js';
import type { Scope, ScopeField, ValueField } from '../fields/scope.js';
import { FILTER_LIMITS, type Name } from './syntax.js';

/** Somebody to whom hidden parameters do not exist, and who may not read every type. */
export interface Viewer {
  mayGet(type: TypeKey): boolean;
  /** What each element of the type must pass. Nothing if all may be got, so that an index or a store can count them. */
  filtersFor(type: TypeKey): readonly ((element: TypeKey) => boolean)[];
}

/** Where a name leads. */
export interface Passage {
  readonly step: PathStep;
  readonly scope: Scope;
  readonly isToMany: boolean;
}

/** Gives the names of one filter or order their meaning, and counts the relations that it follows. */
export class Names {
  #followed = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly viewer: Viewer | undefined,
    private readonly mistake: (at: Position, reason: string) => ValidationError,
  ) {}

  /** Undefined for rows and referrers. */
  value(scope: Scope, name: Name): ValueField | undefined {
    const field = this.#field(scope, name);
    return field && 'source' in field ? { ...field, source: this.#shown(field.source) } : undefined;
  }

  follow(scope: Scope, name: Name): Passage {
    const field = this.#field(scope, name);
    if (!field) return this.#toReferrers(scope, name);
    if ('listId' in field) return { step: { kind: 'rows', id: field.listId }, scope: field.columns, isToMany: true };
    const { source, target, type } = field;
    if (!target || source.kind !== 'parameter') {
      const why = type ? 'is no relation' : `is not known to be a relation, since ${scope.label} has no template`;
      throw this.mistake(name.at, `${quote(name.id)} ${why}.`);
    }
    const step = { kind: 'targets', relation: this.#shown(source), ...target } as const;
    return { step, scope: this.#enter(target, name), isToMany: type === 'StringList' };
  }

  /** Undefined if the name stands for referrers. */
  #field(scope: Scope, { id, bagId, via, at }: Name): ScopeField | undefined {
    const incoming = (): Incoming[] => this.#incomingTo(scope);
    const isReferrer = (): boolean => bagId === undefined && incoming().some(({ holder }) => holder.type === id);
    const field = via ? undefined : scope.find(id, bagId);
    if (field && this.#sees(field) && ('listId' in field || field.type || !isReferrer())) return field;
    if (isReferrer()) return undefined;
    const known = [
      ...[...scope.fields].flatMap(([name, other]) => (!via && this.#sees(other) ? [name] : [])),
      ...incoming().flatMap(({ holder }) => (this.viewer?.mayGet(holder) === false ? [] : [holder.type])),
    ];
    const written = quote(bagId === undefined ? id : `${bagId}:${id}`);
    const reason = via ? `No ${written} points at ${scope.label}.` : `${scope.label} has no field ${written}.`;
    throw this.mistake(at, reason + didYouMean(id, known));
  }

  #toReferrers(scope: Scope, name: Name): Passage {
    const viaOf = ({ inRows, relation }: Incoming): string =>
      inRows === undefined ? relation.id : `${inRows}.${relation.id}`;
    const offered = this.#incomingTo(scope).filter(({ holder }) => holder.type === name.id);
    const chosen = offered.filter((incoming) => !name.via || viaOf(incoming) === name.via.join('.'));
    const entered = this.#enter((chosen[0] ?? offered[0]!).holder, name);
    if (chosen.length !== 1) {
      const ways = offered.map((incoming) => `${name.id}(${viaOf(incoming)})`).join(' or ');
      throw this.mistake(name.at, `Say by which relation ${name.id} points at ${scope.label}: write ${ways}.`);
    }
    const { holder, inRows, relation } = chosen[0]!;
    const step = { kind: 'referrers', relation: this.#shown(relation), inRows, ...holder } as const;
    return { step, scope: entered, isToMany: true };
  }

  #enter(key: TypeKey, { at }: Name): Scope {
    if (++this.#followed > FILTER_LIMITS.relations)
      throw this.mistake(at, `It follows more than ${FILTER_LIMITS.relations} relations.`);
    if (this.viewer?.mayGet(key) === false)
      throw new AccessDeniedError(`That takes the privilege Get${key.objectType} for ${quote(key.type)}.`);
    return this.catalog.scopeOf(key);
  }

  #incomingTo({ key }: Scope): Incoming[] {
    return key ? this.catalog.incomingTo(key).filter((incoming) => this.#sees(incoming)) : [];
  }

  #sees({ hidden }: { readonly hidden?: boolean | undefined }): boolean {
    return !(hidden && this.viewer);
  }

  #shown<S extends SourceData>(source: S): S {
    const isGuarded = this.viewer && source.kind === 'parameter';
    return isGuarded ? (Object.freeze<ParameterSource>({ ...source, visibleOnly: true }) as S) : source;
  }
}

import type { Inferred } from '../elements/fields.js';
import type { RootElements } from '../elements/kinds.js';
import type { ObjectType } from '../locator.js';
import type { State } from '../state.js';
import { buildTemplate, targetsIn } from './building.js';
import type { Fields, InputValuesOf, NewValuesOf, RelationField, TargetKey, ValuesOf } from './field.js';

/** `@strolch/agent` adds its `transaction` here, which the model cannot name. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface TemplateHost {}

export type HostTransaction = TemplateHost extends { readonly transaction: infer Tx } ? Tx : unknown;

export interface TemplateOptions<E = unknown> {
  /** For people. It defaults to the type. */
  readonly label?: string;
  /**
   * Runs at the commit for each element that is added or changed, with its former state if it had one. It may set
   * values, read and write other elements, and throw. It can run more than once.
   */
  beforeCommit?(element: E, before: E | undefined, tx: HostTransaction): void | PromiseLike<void>;
  /** Former fields, whose stored values are to be deleted. */
  readonly drop?: readonly string[];
  /** Raise it to go back to an earlier definition on a store that several agents share. */
  readonly revision?: number;
}

export interface TemplateDefinition<K extends ObjectType = ObjectType, T extends string = string, F = unknown> {
  readonly objectType: K;
  readonly type: T;
  readonly fields: F;
  readonly options: TemplateOptions<never>;
  /** The ordinary, read-only template that it makes. A faulty definition throws here, and so at the start. */
  readonly template: RootElements[K];
}

/** What the compiler knows of the elements that have these fields. */
export type InferredFrom<F> = F extends Fields
  ? Inferred<
      ValuesOf<F>,
      InputValuesOf<F>,
      {
        [K in keyof F as F[K] extends RelationField<unknown> ? K : never]: F[K] extends RelationField<
          infer To,
          infer Many
        >
          ? DefinedRelation<To extends () => infer Later ? Later : To, Many>
          : never;
      }
    >
  : unknown;

export interface DefinedRelation<To, Many> {
  readonly objectType: (To & TargetKey)['objectType'];
  readonly type: (To & TargetKey)['type'];
  readonly many: Many;
  readonly inferred: To extends { readonly fields: infer F } ? InferredFrom<F> : unknown;
}

/** The type of a definition's elements, as in `ElementOf<typeof Article>`. */
export type ElementOf<D extends Pick<TemplateDefinition, 'objectType' | 'type' | 'fields'>> = RootElements<
  D['type']
>[D['objectType']] &
  InferredFrom<D['fields']>;

/** What a new element of each kind can be given beside its fields. */
export interface NewHeaders {
  Resource: { id?: string; name?: string };
  Order: { id?: string; name?: string; date?: Date; state?: State };
  Activity: { id?: string; name?: string };
}

/** What `tx.create` takes for a definition. */
export type NewElementOf<D extends TemplateDefinition> = D['fields'] extends infer F extends Fields
  ? NewValuesOf<F, NewHeaders[D['objectType']]>
  : NewHeaders[D['objectType']] & Record<string, unknown>;

/** Says what the elements of a type hold, and which rules they keep at every commit. */
export function defineTemplate<K extends ObjectType, T extends string, F extends Fields>(
  objectType: K,
  type: T,
  fields: F,
  options: TemplateOptions<ElementOf<{ objectType: NoInfer<K>; type: NoInfer<T>; fields: NoInfer<F> }>> = {},
): TemplateDefinition<K, T, F> {
  let template: RootElements[K] | undefined;
  return Object.freeze({
    objectType,
    type,
    fields,
    options,
    // Not before it is needed, since a target may be defined later.
    get template(): RootElements[K] {
      return (template ??= buildTemplate(objectType, type, fields, options) as RootElements[K]);
    },
  });
}

export function isTemplateDefinition(value: unknown): value is TemplateDefinition {
  return (
    typeof value === 'object' && value !== null && 'objectType' in value && 'fields' in value && 'template' in value
  );
}

/** The definitions, with all that they point at, each once. */
export function withTargets(definitions: readonly TemplateDefinition[]): TemplateDefinition[] {
  const found = new Set(definitions);
  for (const { fields } of found)
    for (const target of targetsIn(fields as Fields)) if (isTemplateDefinition(target)) found.add(target);
  return [...found];
}

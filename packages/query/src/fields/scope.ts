import { PARAMETERS, RELATIONS, type ObjectType, type RootElement } from '@strolch/model';
import { KEYS, RowLookup, targetOf } from '@strolch/model/internal';
import type { ParameterSource, SourceData, TypeKey } from '../data.js';
import type { ValueType } from '../values.js';

/** A value that elements of a type have. */
export interface ValueField {
  readonly source: SourceData;
  /** Undefined if no template tells it. */
  readonly type: ValueType | undefined;
  readonly hidden?: boolean;
  readonly scale?: number | undefined;
  readonly choices?: readonly string[] | undefined;
  /** Set for a relation. */
  readonly target?: TypeKey | undefined;
}

export interface RowsField {
  readonly listId: string;
  readonly columns: Scope;
  readonly hidden?: undefined;
}

export type ScopeField = ValueField | RowsField;

/** A relation of a type, or of its rows. */
export interface Outgoing {
  readonly inRows: string | undefined;
  readonly relation: ParameterSource;
  readonly target: TypeKey;
  readonly hidden: boolean;
}

const HEADER_TYPES = { id: 'String', name: 'String', updated: 'Date', state: 'State', date: 'Date' } as const;
const HEADERS: Readonly<Record<ObjectType, readonly (keyof typeof HEADER_TYPES)[]>> = {
  Resource: ['id', 'name', 'updated'],
  Order: ['id', 'name', 'updated', 'state', 'date'],
  Activity: ['id', 'name', 'updated', 'state'],
};
const SCOPES = new WeakMap<RootElement, Scope>();

/**
 * The fields of a type or of a row, by their names. A name that is taken needs its bag: the header comes first, then the
 * bag `parameters`, then `relations`.
 */
export class Scope {
  readonly fields = new Map<string, ScopeField>();
  readonly #byBag = new Map<string, Map<string, ValueField>>();

  private constructor(
    /** For messages. */
    readonly label: string,
    /** Undefined for a row. */
    readonly key: TypeKey | undefined,
    /** Without one, any name stands for a parameter. */
    private readonly model: RootElement | undefined,
  ) {
    for (const kind of key ? HEADERS[key.objectType] : [])
      this.fields.set(kind, { source: { kind }, type: HEADER_TYPES[kind] });
    if (model) this.#addBags(model);
  }

  /** The model is the type's template, or an element that stands in for it. */
  static of({ objectType, type }: TypeKey, model: RootElement | undefined): Scope {
    const known = model && SCOPES.get(model);
    if (known?.key?.type === type) return known;
    const scope = new Scope(type, { objectType, type }, model);
    if (model?.isReadOnly) SCOPES.set(model, scope);
    return scope;
  }

  find(id: string, bagId?: string): ScopeField | undefined {
    const field = bagId === undefined ? this.fields.get(id) : this.#byBag.get(bagId)?.get(id);
    if (field ?? this.model) return field;
    return { source: { kind: 'parameter', bagId: bagId ?? PARAMETERS, id }, type: undefined };
  }

  get outgoing(): Outgoing[] {
    const own = [...this.#byBag.values()].flatMap((bag) =>
      [...bag.values()].flatMap(({ source, target, hidden = false }) =>
        target && source.kind === 'parameter' ? [{ inRows: undefined, relation: source, target, hidden }] : [],
      ),
    );
    const inRows = [...this.fields.values()].flatMap((field) =>
      'listId' in field ? field.columns.outgoing.map((column) => ({ ...column, inRows: field.listId })) : [],
    );
    return [...own, ...inRows];
  }

  #addBags(model: RootElement): void {
    const rankOf = (bagId: string): number => [RELATIONS, PARAMETERS].indexOf(bagId);
    const bags = model.parameterBags.toSorted((a, b) => rankOf(b.id) - rankOf(a.id));
    const listIds = bags.filter(({ holds }) => holds === 'Rows').map(({ id }) => id);
    for (const listId of listIds) {
      const columns = new Scope(`A row of ${listId}`, undefined, new RowLookup(listId, 'Row').blank(model));
      if (!this.fields.has(listId)) this.fields.set(listId, { listId, columns });
    }
    for (const { id: bagId, type: bagType, holds, parameters } of bags) {
      if (holds === 'Rows' || bagId === KEYS || (!holds && listIds.includes(bagType))) continue;
      const inBag = new Map<string, ValueField>();
      this.#byBag.set(bagId, inBag);
      for (const parameter of parameters) {
        const { id, type, hidden, scale, rules } = parameter;
        const target = type === 'String' || type === 'StringList' ? targetOf(parameter) : undefined;
        const source = Object.freeze({
          kind: 'parameter',
          bagId,
          id,
          ...(this.fields.has(id) && { needsBag: true }),
        } as const);
        inBag.set(id, { source, type, hidden, scale, choices: rules?.choices, target });
        if (!this.fields.has(id)) this.fields.set(id, inBag.get(id)!);
      }
    }
  }
}

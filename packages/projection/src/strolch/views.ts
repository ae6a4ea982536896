import { ConfigurationError, quote } from '@strolch/errors';
import { PARAMETERS, RELATIONS } from '@strolch/model';
import { targetOf, type RelationTarget } from '@strolch/model/internal';
import type {
  ObjectType,
  Parameter,
  ParameterBag,
  ParameterType,
  RootElement,
  TemplateDefinition,
} from '@strolch/model';
import * as t from '../builders.js';
import type { EntityType, RecordType, Tags, SchemaType } from '../schema.js';
import type { AnyExposure, ElementType, KeyedBag } from './exposure.js';
import { VALUE_TYPES, wireTypeOf } from './values.js';

export type OwnField = 'id' | 'name' | 'version' | 'date' | 'state';

/** A parameter of the element, or a column of its rows. */
export type ParameterField =
  | { readonly source: 'parameter'; readonly parameter: Parameter; readonly isField: boolean }
  | { readonly source: 'relation'; readonly parameter: Parameter; readonly target: RelationTarget };

export interface RowsField {
  readonly source: 'rows';
  readonly bagId: string;
  readonly columns: ReadonlyMap<string, ParameterField>;
}

/** Where the value of a field comes from. */
export type Field =
  | { readonly source: 'own'; readonly name: OwnField }
  | ParameterField
  | RowsField
  | {
      readonly source: 'keyedBag';
      readonly bagId: string;
      readonly bag: Pick<KeyedBag, 'tag' | 'valueType'>;
      readonly target: RelationTarget;
    };

/** What requests can see of the elements of one template. */
export interface View extends RelationTarget {
  readonly exposure: AnyExposure;
  readonly template: RootElement;
  readonly fields: ReadonlyMap<string, Field>;
  readonly record: RecordType;
}

const OWN_FIELDS: Readonly<Record<ObjectType, readonly OwnField[]>> = {
  Resource: ['id', 'name', 'version'],
  Order: ['id', 'name', 'version', 'date', 'state'],
  Activity: ['id', 'name', 'version', 'state'],
};

const OWN_TYPES: Readonly<Record<OwnField, SchemaType>> = {
  id: t.string,
  name: t.string,
  version: t.nonDefault(t.integer),
  date: VALUE_TYPES.Date,
  state: t.named('State', t.string),
};

/** The views of all exposed types. A relation leads on only to one of these. */
export class Views {
  readonly #byType = new Map<string, View>();

  constructor(templates: readonly (readonly [AnyExposure, RootElement])[]) {
    const unfinished = templates.map(([exposure, template]) => {
      const target = targetFor(exposure);
      if (this.of(target)) throw new ConfigurationError(`${keyOf(target)} is exposed twice.`);
      const types = Object.create(null) as Record<string, SchemaType>;
      const fields = fieldsOf(template, exposure);
      this.#byType.set(keyOf(target), { ...target, exposure, template, fields, record: t.record(types) });
      return { fields, types };
    });
    // Relations may run in a circle, so the records are filled once they all exist.
    for (const { fields, types } of unfinished) for (const [name, field] of fields) types[name] = this.#outputOf(field);
  }

  of(target: RelationTarget): View | undefined {
    return this.#byType.get(keyOf(target));
  }

  /** What a create or an update may hold. */
  inputOf({ objectType, fields }: View, kind: 'create' | 'update'): RecordType {
    const types = [...fields].flatMap(([name, field]): [string, SchemaType][] => {
      const isDerived = (name === 'state' && objectType === 'Activity') || (name === 'version' && kind === 'create');
      const type = isDerived ? undefined : this.#inputOf(field);
      return type ? [[name, type]] : [];
    });
    return t.record(Object.fromEntries(types));
  }

  /** Undefined if the field is read-only. */
  #inputOf(field: Field): SchemaType | undefined {
    switch (field.source) {
      case 'own':
        return OWN_TYPES[field.name];
      case 'parameter':
        return field.parameter.rules.sequence ? undefined : wireTypeOf(field.parameter.type, field.isField);
      case 'relation': {
        // Checking an id would tell which elements of a type that is not exposed exist.
        if (!this.of(field.target)) return undefined;
        const link = t.entity({ id: t.required(t.string) });
        return field.parameter.type === 'StringList' ? t.list(t.required(link)) : link;
      }
      case 'rows': {
        const columns = Array.from(field.columns, ([name, column]) => [name, this.#inputOf(column)!] as const);
        // Rows are replaced as a whole, which would empty a column that cannot be sent.
        if (columns.some(([, type]) => !type)) return undefined;
        return t.list(t.required(t.record(Object.fromEntries(columns))));
      }
      case 'keyedBag':
        return undefined;
    }
  }

  #outputOf(field: Field): SchemaType {
    switch (field.source) {
      case 'own':
        return OWN_TYPES[field.name];
      case 'parameter':
        return wireTypeOf(field.parameter.type, field.isField);
      case 'rows':
        return t.list(
          t.record(Object.fromEntries(Array.from(field.columns, ([name, column]) => [name, this.#outputOf(column)]))),
        );
      case 'relation':
        return field.parameter.type === 'StringList' ? t.list(this.#link(field.target)) : this.#link(field.target);
      case 'keyedBag':
        return t.list(this.#link(field.target, { [field.bag.tag]: VALUE_TYPES[field.bag.valueType] }));
    }
  }

  /** By default a link does not lead on, since relations may run in a circle. */
  #link(target: RelationTarget, beside?: Tags): EntityType {
    const record = this.of(target)?.record;
    const link = t.entity({ id: t.string, ...beside, ...(record && { record: t.nonDefault(record) }) });
    return beside ? link : t.retro(link, 'id');
  }
}

export function targetFor({ objectType, type }: ElementType<string | TemplateDefinition>): RelationTarget {
  if (typeof type === 'string') return { objectType: objectType ?? 'Resource', type };
  if ((objectType ?? type.objectType) !== type.objectType)
    throw new ConfigurationError(`${keyOf(type)} is not of the kind ${objectType}. Leave out objectType.`);
  return { objectType: type.objectType, type: type.type };
}

function keyOf({ objectType, type }: RelationTarget): string {
  return `${objectType}/${type}`;
}

function fieldsOf(template: RootElement, { keyedBags = {} }: AnyExposure): Map<string, Field> {
  const fields = new Map<string, Field>(OWN_FIELDS[template.objectType].map((name) => [name, { source: 'own', name }]));
  const add = (name: string, field: Field): void => {
    if (fields.has(name)) throw new ConfigurationError(`${template.locator} would have two fields ${quote(name)}.`);
    fields.set(name, field);
  };
  const rank = ({ id }: { id: string }): number => (id === PARAMETERS ? 0 : id === RELATIONS ? 1 : 2);
  for (const bag of template.parameterBags.sort((a, b) => rank(a) - rank(b))) {
    if (Object.hasOwn(keyedBags, bag.id)) continue;
    const shown = bag.parameters.filter(({ hidden }) => !hidden);
    if (bag.holds === 'Rows') {
      const columns = new Map(shown.map((column) => [column.id, fieldFor(column, bag)]));
      add(bag.id, { source: 'rows', bagId: bag.id, columns });
      continue;
    }
    for (const parameter of shown) {
      const isTaken = fields.has(parameter.id) || Object.hasOwn(keyedBags, parameter.id);
      add(isTaken ? `${bag.id}.${parameter.id}` : parameter.id, fieldFor(parameter, bag));
    }
  }
  for (const [bagId, bag] of Object.entries(keyedBags)) {
    if (!template.hasParameterBag(bagId))
      throw new ConfigurationError(`${template.locator} has no bag ${quote(bagId)}.`);
    if (bag.tag === 'id' || bag.tag === 'record')
      throw new ConfigurationError(`The tag for the values of the bag ${bagId} cannot be ${bag.tag}.`);
    add(bagId, { source: 'keyedBag', bagId, bag, target: targetFor(bag) });
  }
  return fields;
}

function fieldFor(parameter: Parameter, { holds }: ParameterBag): ParameterField {
  const target = isText(parameter.type) ? targetOf(parameter) : undefined;
  return target ? { source: 'relation', parameter, target } : { source: 'parameter', parameter, isField: !!holds };
}

function isText(type: ParameterType): boolean {
  return type === 'String' || type === 'StringList';
}

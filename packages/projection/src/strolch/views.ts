import { ConfigurationError, quote } from '@strolch/errors';
import { PARAMETERS, RELATIONS } from '@strolch/model';
import { targetOf, type RelationTarget } from '@strolch/model/internal';
import type { ObjectType, Parameter, ParameterType, RootElement } from '@strolch/model';
import * as t from '../builders.js';
import type { EntityType, RecordType, Tags, SchemaType } from '../schema.js';
import type { ElementType, Exposure, KeyedBag } from './exposure.js';
import { VALUE_TYPES } from './values.js';

export type OwnField = 'id' | 'name' | 'version' | 'date' | 'state';

/** Where the value of a field comes from. */
export type Field =
  | { readonly source: 'own'; readonly name: OwnField }
  | { readonly source: 'parameter'; readonly parameter: Parameter }
  | { readonly source: 'relation'; readonly parameter: Parameter; readonly target: RelationTarget }
  | { readonly source: 'keyedBag'; readonly bagId: string; readonly bag: KeyedBag; readonly target: RelationTarget };

/** What requests can see of the elements of one template. */
export interface View extends RelationTarget {
  readonly exposure: Exposure;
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

  constructor(templates: readonly (readonly [Exposure, RootElement])[]) {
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
      if (field.source === 'parameter') return [[name, VALUE_TYPES[field.parameter.type]]];
      if (field.source === 'own') {
        const isDerived = (name === 'state' && objectType === 'Activity') || (name === 'version' && kind === 'create');
        return isDerived ? [] : [[name, OWN_TYPES[field.name]]];
      }
      // Checking an id would tell which elements of a type that is not exposed exist.
      if (field.source === 'keyedBag' || !this.of(field.target)) return [];
      const link = t.entity({ id: t.required(t.string) });
      return [[name, field.parameter.type === 'StringList' ? t.list(t.required(link)) : link]];
    });
    return t.record(Object.fromEntries(types));
  }

  #outputOf(field: Field): SchemaType {
    switch (field.source) {
      case 'own':
        return OWN_TYPES[field.name];
      case 'parameter':
        return VALUE_TYPES[field.parameter.type];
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

export function targetFor({ objectType = 'Resource', type }: ElementType): RelationTarget {
  return { objectType, type };
}

function keyOf({ objectType, type }: RelationTarget): string {
  return `${objectType}/${type}`;
}

function fieldsOf(template: RootElement, { keyedBags = {} }: Exposure): Map<string, Field> {
  const fields = new Map<string, Field>(OWN_FIELDS[template.objectType].map((name) => [name, { source: 'own', name }]));
  const add = (name: string, field: Field): void => {
    if (fields.has(name)) throw new ConfigurationError(`${template.locator} would have two fields ${quote(name)}.`);
    fields.set(name, field);
  };
  const rank = ({ id }: { id: string }): number => (id === PARAMETERS ? 0 : id === RELATIONS ? 1 : 2);
  for (const bag of template.parameterBags.sort((a, b) => rank(a) - rank(b))) {
    if (Object.hasOwn(keyedBags, bag.id)) continue;
    for (const parameter of bag.parameters) {
      if (parameter.hidden) continue;
      const target = isText(parameter.type) ? targetOf(parameter) : undefined;
      const isTaken = fields.has(parameter.id) || Object.hasOwn(keyedBags, parameter.id);
      const name = isTaken ? `${bag.id}.${parameter.id}` : parameter.id;
      add(name, target ? { source: 'relation', parameter, target } : { source: 'parameter', parameter });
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

function isText(type: ParameterType): boolean {
  return type === 'String' || type === 'StringList';
}

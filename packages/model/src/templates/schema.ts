import { didYouMean, quote, StrolchError, ValidationError } from '@strolch/errors';
import { inField } from '../checks.js';
import type { RootElement } from '../elements/kinds.js';
import type { BagLayout, Slot } from '../elements/layout.js';
import { targetOf, type RelationTarget } from '../elements/relations.js';
import type { Rules } from '../elements/rules.js';
import type { ObjectType } from '../locator.js';
import { itemTypeOf } from '../values/conversion.js';
import type { HeldValue } from '../values/types.js';
import { Numbering } from './numbering.js';
import { checkFor, checkForRows, isBlank, type Check } from './value-rules.js';

/** The bag in which the commit keeps what indexes need beyond single fields. */
export const KEYS = 'indexKeys';

/** A parameter of a template, or a column of its rows. */
export interface SchemaField {
  readonly id: string;
  /** For a column, the id of its list. */
  readonly bagId: string;
  readonly isColumn: boolean;
  readonly slot: Slot;
  /** The template's value. */
  readonly initial: HeldValue;
  readonly rules: Rules;
  readonly check: Check<HeldValue> | undefined;
  /** Set for a relation. */
  readonly target: RelationTarget | undefined;
  readonly numbering: Numbering | undefined;
}

export interface SchemaBag {
  readonly header: BagLayout;
  readonly fields: readonly SchemaField[];
  /** Set for a list of rows. */
  readonly checkCount: Check<number> | undefined;
}

/** The parameter by whose index a rule finds elements: the field itself, or one in the bag `KEYS`. */
export interface SchemaKey {
  readonly bagId: string;
  readonly id: string;
}

export interface Uniqueness {
  readonly fields: readonly [SchemaField, ...SchemaField[]];
  readonly ignoreCase: boolean;
  readonly key: SchemaKey;
}

export interface Reference {
  readonly field: SchemaField;
  readonly target: RelationTarget;
  readonly key: SchemaKey;
}

const RULES_OF_BAGS: readonly string[] = ['drop', 'revision', 'replaces'];
const RULES_OF_LISTS: readonly string[] = ['drop', 'required', 'minLength', 'maxLength', 'renamedFrom'];
const TYPES_OF_BAGS = ['Parameters', 'Relations', 'Rows', 'Keys'];

/** A template with rules, made ready to judge elements. Rules that cannot hold are refused here. */
export class Schema {
  readonly objectType: ObjectType;
  readonly type: string;
  readonly bags: readonly SchemaBag[];
  /** Without the columns of rows. */
  readonly fields: readonly SchemaField[];
  readonly uniques: readonly Uniqueness[];
  readonly references: readonly Reference[];
  readonly sequences: readonly SchemaField[];
  /** The fields whose new value does not tell by itself whether a change is right. */
  readonly involved: ReadonlySet<SchemaField>;

  /** The template must be read-only. */
  constructor(readonly template: RootElement) {
    this.objectType = template.objectType;
    this.type = template.id;
    try {
      const layout = template._layout;
      const bags = [...layout.bags.values()].filter((bag) => layout.isPlain(bag) || bag.holds === 'Rows');
      this.bags = bags.map((bag) => toBag(template, bag));
      const all = this.bags.flatMap(({ fields }) => fields);
      this.fields = all.filter(({ isColumn }) => !isColumn);
      this.sequences = this.fields.filter(({ numbering }) => numbering);
      this.uniques = this.fields
        .filter(({ rules }) => rules.unique ?? rules.sequence)
        .map((field) => naming(field.id, () => toUniqueness(field, this.fields)));
      this.references = all.flatMap((field) => {
        const key = field.isColumn ? { bagId: KEYS, id: `${field.bagId}.${field.id}` } : field;
        return field.target ? [{ field, target: field.target, key }] : [];
      });
      this.involved = new Set([
        ...all.filter(({ rules, target }) => rules.fixed ?? target),
        ...this.uniques.flatMap(({ fields }) => fields),
      ]);
      assertDistinct(this.fields, this.bags);
    } catch (error) {
      if (!(error instanceof StrolchError)) throw error;
      throw new ValidationError(`The template ${this.objectType}/${this.type} is faulty. ${error.reason}`, {
        field: error.field,
      });
    }
  }

  /** Only a definition is held to this. In XML, a value is often just what stands there until one is given. */
  assertDefaultsFit(): void {
    for (const { id, slot, initial, check } of this.bags.flatMap(({ fields }) => fields)) {
      const breach = initial !== null && !(slot.codec.item && isBlank(slot, initial)) && check?.(initial);
      if (breach) throw new ValidationError(`${id}: Its default breaks its own rule. ${breach.message}`);
    }
  }
}

function toBag(template: RootElement, header: BagLayout): SchemaBag {
  const isList = header.holds === 'Rows';
  const checkCount = naming(header.id, () => {
    const stray = Object.keys(header.rules ?? {}).find(
      (name) => !(isList ? RULES_OF_LISTS : RULES_OF_BAGS).includes(name),
    );
    if (stray) throw new ValidationError(`The rule ${stray} does not apply to ${isList ? 'rows' : 'a bag'}.`);
    if (header.id === KEYS || (isList && TYPES_OF_BAGS.includes(header.id)))
      throw new ValidationError('That id is reserved.');
    if (isList && template._layout.rowsOf(header.id).length > 0)
      throw new ValidationError('A template holds only the blank row of a list.');
    return isList ? checkForRows(header.rules ?? {}) : undefined;
  });
  const fields = Array.from(header.slots.values(), (slot) =>
    naming(isList ? `${header.id}.${slot.id}` : slot.id, (): SchemaField => {
      const [initial, rules] = [template._values[slot.position] as HeldValue, slot.rules ?? {}];
      const target = itemTypeOf(slot.type) === 'String' && slot.type !== 'Text' ? targetOf(slot) : undefined;
      assertSuits(rules, slot, isList, target !== undefined);
      if (rules.sequence && !isBlank(slot, initial)) throw new ValidationError('A sequence has no default.');
      const numbering = rules.sequence === undefined ? undefined : new Numbering(rules.sequence);
      return {
        id: slot.id,
        bagId: header.id,
        isColumn: isList,
        slot,
        initial,
        rules,
        check: checkFor(slot, initial),
        target,
        numbering,
      };
    }),
  );
  return { header, fields, checkCount };
}

function assertSuits(rules: Rules, { type, codec }: Slot, isColumn: boolean, isRelation: boolean): void {
  const [isText, isList] = [itemTypeOf(type) === 'String', codec.item !== undefined];
  const isOrdered = !isText && type !== 'Boolean';
  const suits: Record<keyof Rules, boolean> = {
    required: true,
    renamedFrom: true,
    min: isOrdered,
    max: isOrdered,
    minLength: isText || isList,
    maxLength: isText || isList,
    pattern: isText,
    choices: isText,
    fixed: !isColumn,
    unique: !isColumn && !isList,
    uniqueWith: rules.unique === true,
    ignoreCase: rules.unique === true,
    onRemove: isRelation,
    sequence: !isColumn && type === 'String' && !isRelation,
    drop: false,
    revision: false,
    replaces: false,
  };
  const stray = (Object.keys(rules) as (keyof Rules)[]).find((name) => !suits[name]);
  if (stray === 'uniqueWith' || stray === 'ignoreCase')
    throw new ValidationError(`The rule ${stray} needs the rule unique.`);
  if (stray)
    throw new ValidationError(`The rule ${stray} does not apply to this ${type}${isColumn ? ' in a row' : ''}.`);
  if (rules.onRemove === 'clear' && (rules.fixed ?? (rules.required && !isList)))
    throw new ValidationError(
      `A relation that is ${rules.fixed ? 'fixed' : 'required'} cannot be cleared when its target is removed.`,
    );
}

function toUniqueness(first: SchemaField, all: readonly SchemaField[]): Uniqueness {
  const { uniqueWith = [], ignoreCase = false } = first.rules;
  const others = uniqueWith.map((id) => {
    const found =
      all.find((field) => field.id === id && field.bagId === first.bagId) ?? all.find((field) => field.id === id);
    if (found && !found.slot.codec.item) return found;
    const hint = found
      ? ''
      : didYouMean(
          id,
          all.map((field) => field.id),
        );
    throw new ValidationError(`It is to be unique with ${quote(id)}, which is no field with a single value.${hint}`);
  });
  const isDerived = ignoreCase || others.length > 0;
  return {
    fields: [first, ...others],
    ignoreCase,
    key: isDerived ? { bagId: KEYS, id: `${first.bagId}:${first.id}` } : first,
  };
}

/** What is carried over or dropped must not be a field still. */
function assertDistinct(plain: readonly SchemaField[], bags: readonly SchemaBag[]): void {
  const lists = bags.filter(({ checkCount }) => checkCount);
  const scopes = [
    { named: [...plain, ...lists.map(({ header }) => header)], holders: bags.filter((bag) => !lists.includes(bag)) },
    ...lists.map((list) => ({ named: list.fields, holders: [list] })),
  ];
  for (const { named, holders } of scopes) {
    const former = [
      ...named.flatMap(({ rules }) => rules?.renamedFrom ?? []),
      ...holders.flatMap(({ header }) => header.rules?.drop ?? []),
    ];
    const clash = former.find((id, at) => former.indexOf(id) < at || named.some((field) => field.id === id));
    if (clash !== undefined)
      throw new ValidationError(
        `${quote(clash)} can be only one of these: a field, a former id in renamedFrom, or dropped.`,
      );
  }
  const clash = lists.find(({ header }) => plain.some(({ id }) => id === header.id));
  if (clash) throw new ValidationError(`${quote(clash.header.id)} is both a parameter and a list of rows.`);
}

function naming<T>(field: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inField(field, error);
  }
}

// From a definition to the ordinary template that it stands for.
import { ConfigurationError, didYouMean, quote, StrolchError, ValidationError } from '@strolch/errors';
import { checkLabel, inField, MODEL_LIMITS } from '../checks.js';
import { Activity } from '../elements/activity.js';
import { PARAMETERS } from '../elements/container.js';
import { capitalize } from '../elements/description.js';
import { headerKeysOf } from '../elements/flat-keys.js';
import type { RootElement } from '../elements/kinds.js';
import { Order } from '../elements/order.js';
import type { ParameterInit } from '../elements/parameter.js';
import { RELATIONS } from '../elements/relations.js';
import { Resource } from '../elements/resource.js';
import type { Rules } from '../elements/rules.js';
import { OBJECT_TYPES, type ObjectType } from '../locator.js';
import { oneOf, PARAMETER_CODECS } from '../values/codecs.js';
import { itemTypeOf } from '../values/conversion.js';
import { Decimal } from '../values/decimal.js';
import type { ParameterType } from '../values/types.js';
import type { Field, Fields, RelationField, RowsField, TargetKey, UniqueOptions } from './field.js';
import { TEMPLATE } from './from-template.js';
import { Schema } from './schema.js';

interface Options {
  readonly label?: string;
  readonly drop?: readonly string[];
  readonly revision?: number;
}

const OPTIONS = ['label', 'beforeCommit', 'drop', 'revision'];
const KINDS = { Resource, Order, Activity };

export function buildTemplate(objectType: ObjectType, type: string, fields: Fields, options: Options): RootElement {
  try {
    const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
    if (unknown !== undefined)
      throw new ValidationError(`There is no option ${quote(unknown)}.${didYouMean(unknown, OPTIONS)}`);
    if (checkLabel(type, 'type', MODEL_LIMITS.typeLength) === TEMPLATE)
      throw new ValidationError('That is the type of templates.');
    const { label = type, drop, revision } = options;
    const Kind = KINDS[oneOf(OBJECT_TYPES, objectType, 'a kind of element')];
    const template = new Kind({ id: type, name: label, type: TEMPLATE, date: new Date(0) });
    template.addParameterBag({ id: PARAMETERS, holds: 'Fields', rules: { drop, revision } });
    forEachField(fields, (id, defined, index) => addField(template, id, defined, index));
    new Schema(template.freeze()).assertDefaultsFit();
    return template;
  } catch (cause) {
    if (!(cause instanceof StrolchError)) throw cause;
    const reason = cause.reason.replace(/^The template \S+ is faulty\. /, '');
    throw new ConfigurationError(`The definition of ${objectType}/${type} is faulty. ${reason}`, { cause });
  }
}

/** What the relations point at, those in rows too. */
export function targetsIn(fields: Fields): unknown[] {
  return Object.values(fields).flatMap((defined) =>
    isRows(defined) ? targetsIn(defined.columns) : isRelation(defined) ? [resolve(defined)] : [],
  );
}

function forEachField(fields: Fields, add: (id: string, defined: Field, index: number) => void): void {
  for (const [at, [id, defined]] of Object.entries(fields).entries()) {
    try {
      if (!(defined as Field | undefined)?.kind)
        throw new ValidationError(`It must be made by field, as in field.string(), and not be ${quote(defined)}.`);
      if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(id))
        throw new ValidationError('The id of a field has only letters, digits and _, and starts with no digit.');
      add(id, defined, at + 1);
    } catch (error) {
      throw error instanceof StrolchError && error.reason.startsWith(`${id}: `) ? error : inField(id, error);
    }
  }
}

function addField(template: RootElement, id: string, defined: Field, index: number): void {
  if (headerKeysOf(template.objectType).includes(id))
    throw new ValidationError(
      `Every ${template.objectType} has that already. Leave the field out, or give it another id.`,
    );
  if (isRows(defined)) {
    const { label = inWords(id), ...rules } = defined.options;
    const list = template.addParameterBag({ id, name: label as string, type: 'Rows', holds: 'Rows', rules });
    forEachField(defined.columns, (columnId, column, at) => list.addParameter(toParameter(columnId, column, at)));
    return;
  }
  if (isRelation(defined) && !template.hasParameterBag(RELATIONS))
    template.addParameterBag({ id: RELATIONS, type: 'Relations', holds: 'Fields' });
  template.addParameter(isRelation(defined) ? RELATIONS : PARAMETERS, toParameter(id, defined, index));
}

function toParameter(id: string, defined: Field, index: number): ParameterInit {
  const { kind: type, options } = defined;
  if (type === 'Rows') throw new ValidationError('A row cannot hold rows.');
  const { label = inWords(id), hidden, default: value, uom, scale, unique, min, max, ...plain } = options;
  if (Array.isArray(plain.choices) && plain.choices.length === 0)
    throw new ValidationError('It needs at least one choice.');
  if (plain.sequence === '') throw new ValidationError('The sequence needs a pattern, such as SO-#####.');
  const bounds = { min: boundText(type, min), max: boundText(type, max) };
  const rules: Rules = Object.assign(bounds, plain, uniqueRules(unique as UniqueOptions['unique']));
  const optional = (value === undefined || value === null) && !PARAMETER_CODECS[type].item;
  const reference = isRelation(defined) ? referenceTo(resolve(defined)) : { uom };
  return { id, name: label, type, hidden, index, scale, optional, rules, value, ...reference } as ParameterInit;
}

function uniqueRules(unique: UniqueOptions['unique']): Rules {
  if (typeof unique !== 'object') return { unique };
  const { with: uniqueWith, ...others } = unique;
  return { unique: true, uniqueWith, ...others };
}

/** The same in every time zone, since agents compare their definitions. */
function boundText(type: ParameterType, bound: unknown): string | undefined {
  if (bound === undefined) return undefined;
  if (type === 'Decimal') return String(Decimal.of(bound as string));
  const codec = PARAMETER_CODECS[itemTypeOf(type)];
  return type === 'Date' ? new Date(codec.check(bound) as number).toISOString() : codec.format(codec.check(bound));
}

function referenceTo(target: unknown): { interpretation: string; uom: string } {
  const { objectType, type } = (target ?? {}) as Partial<TargetKey>;
  if (objectType && OBJECT_TYPES.includes(objectType) && type)
    return { interpretation: `${objectType}-Ref`, uom: type };
  throw new ValidationError(
    `Its target is ${quote(target)}, and no template. Name one that is defined later as in toOne(() => Customer).`,
  );
}

function resolve({ target }: RelationField): unknown {
  return typeof target === 'function' ? target() : target;
}

function isRows(defined: Field | undefined): defined is RowsField {
  return defined?.kind === 'Rows';
}

function isRelation(defined: Field | undefined): defined is RelationField {
  return typeof defined === 'object' && 'target' in defined;
}

/** `bestBefore` becomes "Best before". */
function inWords(id: string): string {
  const words = id.replace(/(?<=\p{Ll})\p{Lu}(?!\p{Lu})/gu, (initial) => ` ${initial.toLowerCase()}`);
  return capitalize(words.replaceAll('_', ' ').trim() || id);
}

import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { isXmlText } from '@strolch/xml';
import { isJsonObject } from '../json-object.js';
import { losesItems, oneOf, PARAMETER_CODECS, TIMED_CODECS, type Codec } from '../values/codecs.js';
import type { RawValue } from '../values/types.js';

/** What becomes of an element that points at one which is removed. */
export type OnRemove = 'refuse' | 'clear' | 'cascade';

/** What a template asks of a parameter, or of a bag. In XML, each is an attribute of the same name with a capital. */
export interface Rules {
  /** It is set, and is not blank text or an empty list. */
  readonly required?: boolean;
  /** In the text form of the parameter's type, and inclusive. In a list it holds for each item. */
  readonly min?: string;
  readonly max?: string;
  /** Counts the characters of text, the items of a list, or rows. */
  readonly minLength?: number;
  readonly maxLength?: number;
  /** A regular expression that is found in the text, as in JSON Schema. */
  readonly pattern?: string;
  readonly choices?: readonly string[];
  /** It does not change once it is set. */
  readonly fixed?: boolean;
  readonly unique?: boolean;
  /** The other fields that it is unique together with. */
  readonly uniqueWith?: readonly string[];
  /** Texts that differ only in case count as the same for `unique`. */
  readonly ignoreCase?: boolean;
  readonly onRemove?: OnRemove;
  /** The pattern of the numbers that the commit gives out, such as `SO-{year}-#####`. */
  readonly sequence?: string;
  readonly renamedFrom?: string;
  /** On a bag: former fields whose values are to be deleted. */
  readonly drop?: readonly string[];
  /** On a bag: tells a definition from an earlier one that is otherwise the same. */
  readonly revision?: number;
  /** On a bag: the fingerprints of the definitions that this one has followed. The agent keeps it. */
  readonly replaces?: readonly string[];
}

const { Boolean: FLAG, String: TEXT, StringList: TEXTS } = PARAMETER_CODECS;
const COUNT = TIMED_CODECS.Integer;

/** In the order in which they are written. */
export const RULE_CODECS: Readonly<Record<keyof Rules, Codec>> = {
  required: FLAG,
  min: TEXT,
  max: TEXT,
  minLength: COUNT,
  maxLength: COUNT,
  pattern: TEXT,
  choices: TEXTS,
  fixed: FLAG,
  unique: FLAG,
  uniqueWith: TEXTS,
  ignoreCase: FLAG,
  onRemove: TEXT,
  sequence: TEXT,
  renamedFrom: TEXT,
  drop: TEXTS,
  revision: COUNT,
  replaces: TEXTS,
};

export const RULE_NAMES = Object.keys(RULE_CODECS) as readonly (keyof Rules)[];
const ON_REMOVE: readonly OnRemove[] = ['refuse', 'clear', 'cascade'];

/** A frozen copy without what says nothing; undefined if that is all. Whether they suit their field is judged later. */
export function checkRules(given: unknown): Rules | undefined {
  if (given === undefined || given === null) return undefined;
  if (!isJsonObject(given)) throw new ValidationError(`The rules must be an object, not ${quote(given)}.`);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(RULE_CODECS, name));
  if (unknown !== undefined)
    throw new ValidationError(`There is no rule ${quote(unknown)}.${didYouMean(unknown, RULE_NAMES)}`);
  const entries = RULE_NAMES.filter((name) => given[name] !== undefined)
    .map((name) => [name, checkRule(name, given[name])] as const)
    .filter(([, value]) => value !== false && value !== '' && !(Array.isArray(value) && value.length === 0));
  return entries.length === 0 ? undefined : Object.freeze(Object.fromEntries(entries));
}

function checkRule(name: keyof Rules, given: unknown): RawValue {
  const codec = RULE_CODECS[name];
  try {
    const value = codec.check(given);
    const text = codec.format(value);
    if (!isXmlText(text)) throw new ValidationError('It cannot hold control characters.');
    if (losesItems(codec, value, text)) throw new ValidationError('An item cannot be padded, or hold a semicolon.');
    if (typeof value === 'number' && value < 0) throw new ValidationError('It cannot be negative.');
    return name === 'onRemove' ? oneOf(ON_REMOVE, text.toLowerCase(), 'something to do on a removal') : value;
  } catch (error) {
    throw error instanceof ValidationError ? new ValidationError(`The rule ${name}: ${error.reason}`) : error;
  }
}

// What bags and parameters have beyond Java's, as attributes, which Java ignores.
import { messageOf, ValidationError } from '@strolch/errors';
import type { XmlNode } from '@strolch/xml';
import { capitalize } from '../elements/description.js';
import { statedTraits, type BagContent, type BagTraits, type ParameterTraits, type Slot } from '../elements/layout.js';
import { RULE_CODECS, RULE_NAMES, type Rules } from '../elements/rules.js';
import { PARAMETER_CODECS, PARAMETER_TYPES, parseParameterType } from '../values/codecs.js';
import { parseDecimalInteger } from '../values/numbers.js';
import type { ParameterType } from '../values/types.js';

type Attributes = Record<string, string | undefined>;

const RULE_ATTRIBUTES = RULE_NAMES.map((name) => [name, capitalize(name)] as const);
const RULES = RULE_ATTRIBUTES.map(([, attribute]) => attribute);

export const BAG_TRAITS: readonly string[] = ['Holds', ...RULES];
export const PARAMETER_TRAITS: readonly string[] = ['ExactType', 'Scale', 'Optional', 'Unset', ...RULES];

export function readBagTraits(node: XmlNode): BagTraits {
  return { holds: optional(node, 'Holds', (text) => text as BagContent), rules: readRules(node) };
}

export function readParameterTraits(node: XmlNode): ParameterTraits & { readonly type: ParameterType } {
  const written = parseParameterType(node.requiredAttribute('Type'));
  return {
    type: optional(node, 'ExactType', parseParameterType) ?? written,
    scale: optional(node, 'Scale', parseDecimalInteger),
    optional: optional(node, 'Optional', parseBoolean) ?? (isMarkedUnset(node) || undefined),
    rules: readRules(node),
  };
}

export function isMarkedUnset(node: XmlNode): boolean {
  return optional(node, 'Unset', parseBoolean) === true;
}

export function bagAttributes({ holds, rules }: BagTraits): Attributes {
  return { Holds: holds, ...ruleAttributes(rules) };
}

/** Java is given a Decimal or a Day as a String. */
export function parameterAttributes(slot: Slot, isUnset: boolean): Attributes | undefined {
  const traits = statedTraits(slot);
  if (!traits) return undefined;
  const isOurs = !PARAMETER_TYPES.includes(slot.type);
  return {
    Type: isOurs ? 'String' : slot.type,
    ExactType: isOurs ? slot.type : undefined,
    Scale: traits.scale?.toString(),
    Optional: traits.optional?.toString(),
    Unset: isUnset ? 'true' : undefined,
    ...ruleAttributes(traits.rules),
  };
}

/** An attribute that is blank counts as missing. */
export function optional<T>(node: XmlNode, attribute: string, parse: (text: string) => T): T | undefined {
  const text = node.attribute(attribute);
  try {
    return text?.trim() ? parse(text) : undefined;
  } catch (error) {
    throw new ValidationError(`${attribute} ${messageOf(error)}`);
  }
}

export function parseBoolean(text: string): boolean {
  return PARAMETER_CODECS.Boolean.parse(text) as boolean;
}

function readRules(node: XmlNode): Rules | undefined {
  let rules: Record<string, unknown> | undefined;
  for (const [name, attribute] of RULE_ATTRIBUTES) {
    if (node.attribute(attribute) !== undefined)
      (rules ??= {})[name] = optional(node, attribute, (text) => RULE_CODECS[name].parse(text));
  }
  return rules;
}

function ruleAttributes(rules: Rules | undefined): Attributes | undefined {
  if (!rules) return undefined;
  const stated = RULE_ATTRIBUTES.filter(([name]) => rules[name] !== undefined);
  return Object.fromEntries(stated.map(([name, attribute]) => [attribute, RULE_CODECS[name].format(rules[name]!)]));
}

import { quote, ValidationError } from '@strolch/errors';
import type { Scope, ValueField } from '../fields/scope.js';
import type { OrderKey } from '../ordering.js';
import type { FilterContext } from './checking.js';
import { Names } from './names.js';
import type { Name } from './syntax.js';

const MOST_ORDER_KEYS = 10;

/** Reads keys such as `-price` and `customer.name`, of which the first decides. */
export function orderIn(scope: Scope, keys: readonly string[], context: FilterContext): OrderKey[] {
  if (keys.length > MOST_ORDER_KEYS) throw refusal('orderBy', `It has more than ${MOST_ORDER_KEYS} keys.`);
  const names = namesFor('orderBy', context);
  return keys.map((key) => ({
    source: valueAlong(scope, pathOf(key.replace(/^[+-]/, ''), scope), names, 'orderBy').source,
    reversed: key.startsWith('-'),
  }));
}

/** The field at a path such as `customer.city`, which may follow single relations. `purpose` names it in errors. */
export function fieldIn(scope: Scope, path: string, context: FilterContext, purpose: string): ValueField {
  return valueAlong(scope, pathOf(path, scope), namesFor(purpose, context), purpose);
}

/** For the paths in one argument, such as `expand`. */
export function namesFor(purpose: string, { catalog, viewer }: FilterContext): Names {
  return new Names(catalog, viewer, (_, reason) => refusal(purpose, reason));
}

/** A field whose own name has a dot or a colon goes first. */
export function pathOf(text: string, scope: Scope): Name[] {
  const nameOf = (id: string, bagId?: string): Name => ({ id, bagId, via: undefined, at: { line: 1, column: 1 } });
  if (scope.fields.has(text)) return [nameOf(text)];
  const [, bagId, id] = /^([^:]+):(.+)$/s.exec(text) ?? [];
  if (id !== undefined && scope.find(id, bagId)) return [nameOf(id, bagId)];
  return text.split('.').map((part) => {
    const colon = part.indexOf(':');
    return colon < 0 ? nameOf(part) : nameOf(part.slice(colon + 1), part.slice(0, colon));
  });
}

function valueAlong(scope: Scope, [name, ...rest]: readonly Name[], names: Names, purpose: string): ValueField {
  const notSingle = (): ValidationError => refusal(purpose, `${quote(name!.id)} does not lead to a single value.`);
  if (rest.length === 0) {
    const field = names.value(scope, name!);
    if (field) return field;
    throw notSingle();
  }
  const { step, scope: inner, isToMany } = names.follow(scope, name!);
  if (isToMany || step.kind !== 'targets') throw notSingle();
  const field = valueAlong(inner, rest, names, purpose);
  const { relation, objectType, type } = step;
  return { ...field, source: { kind: 'related', relation, target: { objectType, type }, source: field.source } };
}

function refusal(purpose: string, reason: string): ValidationError {
  return new ValidationError(`${purpose}: ${reason}`, { field: purpose });
}

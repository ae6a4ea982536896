import type { IndexDefinition } from '@strolch/engine';
import { indexNameOf, type AnyIndexDefinition } from '@strolch/engine/internal';
import { closestName, ConfigurationError, didYouMean, messageOf, quote } from '@strolch/errors';
import { PARAMETERS, parseLocator, type RootElement } from '@strolch/model';
import { itemTypeOf, Scope, type Catalog } from '@strolch/query/internal';

/** A Resource of this type declares indexes, in its parameter `on`. */
export const INDEX_TYPE = 'Index';
/** In place of a parameter, this declares the index of a type's text. */
export const ALL_TEXT = '~';

/** Reads `Resource/Book/isbn`, or with the bag `Resource/Book/relations/author`. See `resolveIndex` for its last part. */
export function parseIndex(text: string): IndexDefinition {
  try {
    const { objectType, type, id: first, path } = parseLocator(text.trim());
    const [second, ...rest] = path;
    if (second === undefined) return { objectType, type, bagId: PARAMETERS, parameterId: first };
    if (second !== '' && rest.length === 0) return { objectType, type, bagId: first, parameterId: second };
  } catch {
    // The advice below fits every way to get it wrong.
  }
  throw new ConfigurationError(
    `${quote(text)} is no index. Write it as in Resource/Book/isbn or Resource/Book/relations/author.`,
  );
}

/** The indexes that a Resource of the type `Index` declares. */
export function indexesOf(declaration: RootElement): IndexDefinition[] {
  const value = declaration.getParameter('on')?.value;
  try {
    if (typeof value !== 'string' && !Array.isArray(value))
      throw new ConfigurationError('It needs a String or StringList "on".');
    return [value as string | string[]].flat().map(parseIndex);
  } catch (error) {
    throw new ConfigurationError(`${declaration.locator}: ${messageOf(error)}`);
  }
}

/**
 * The indexes that a declaration stands for. Its names are those of a filter, and `model` tells their types: the
 * template, or else an element. A declaration that cannot hold is a `ConfigurationError`.
 */
export function resolveIndex(declared: IndexDefinition, model: RootElement | undefined): AnyIndexDefinition[] {
  const { objectType, type, bagId, parameterId } = declared;
  const [name, scope] = [indexNameOf(declared), Scope.of(declared, model)];
  const named = model && scope.find(parameterId, bagId);
  if (!named && bagId === PARAMETERS && parameterId === ALL_TEXT) return [{ objectType, type, name }];
  const written = named ? [parameterId] : parameterId.split('+').map((part) => part.trim());
  if (!model) return written.length === 1 ? [declared] : [];
  const fields = written.map((part, at) => {
    const [, bag = at === 0 && bagId !== PARAMETERS ? bagId : undefined, id = part] =
      /^([^:]+):(.+)$/s.exec(part) ?? [];
    const field = named ?? scope.find(id, bag);
    return field && 'source' in field ? field : undefined;
  });
  const parts = fields.map((field) =>
    field?.type && !itemTypeOf(field.type)
      ? { source: field.source, type: field.type, hidden: field.hidden === true }
      : undefined,
  );
  const ordered = parts.every((part) => part !== undefined) ? [{ objectType, type, name, parts }] : [];
  if (written.length === 1) {
    // Elements can have parameters that their template lacks.
    const source = fields[0]?.source ?? { kind: 'parameter', bagId, id: parameterId };
    const plain =
      source.kind === 'parameter' ? [{ objectType, type, bagId: source.bagId, parameterId: source.id }] : [];
    return [...plain, ...ordered];
  }
  const at = parts.indexOf(undefined);
  if (at < 0) return ordered;
  const fault = scope.fields.has(written[at]!)
    ? `${quote(written[at])} is a list, which can only have an index of its own.`
    : `${type} has no field ${quote(written[at])}.${didYouMean(written[at]!, scope.fields.keys())}`;
  throw new ConfigurationError(`${name}: ${fault}`);
}

/** What looks like a slip in a declaration that can still be built. */
export function doubtAbout(declared: IndexDefinition, catalog: Catalog): string | undefined {
  const { objectType, type, bagId, parameterId } = declared;
  if (!catalog.templateOf(declared)) {
    const known = catalog.types.map((key) => `${key.objectType}/${key.type}`);
    const near = known.find((name) => name.endsWith(`/${type}`)) ?? closestName(`${objectType}/${type}`, known);
    return near && `There is no template for ${objectType}/${type}. Did you mean ${quote(near)}?`;
  }
  const scope = catalog.scopeOf(declared);
  const field = scope.find(parameterId, bagId === PARAMETERS ? undefined : bagId);
  if ((field && 'source' in field) || parameterId === ALL_TEXT || /[+:]/.test(parameterId)) return undefined;
  if (field ?? /^[-~]|\./.test(parameterId))
    return `An index is on an element's own fields, without a direction, or with ${ALL_TEXT} alone on all its text.`;
  const near = didYouMean(parameterId, scope.fields.keys());
  return near ? `${type} has no field ${quote(parameterId)}.${near}` : undefined;
}

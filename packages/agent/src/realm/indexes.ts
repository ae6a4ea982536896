import type { IndexDefinition } from '@strolch/engine';
import type { Engine } from '@strolch/engine/internal';
import { ConfigurationError, messageOf, quote } from '@strolch/errors';
import { PARAMETERS, parseLocator, type RootElement } from '@strolch/model';

/** A Resource of this type declares indexes, in its parameter `on`. */
export const INDEX_TYPE = 'Index';

/** Reads `Resource/Book/isbn`, or with the bag `Resource/Book/relations/author`. */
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

/** Brings the engine's indexes in line with the configuration and the model. An index is only a help, so a faulty one is left out. */
export async function applyIndexes(
  engine: Engine,
  configured: readonly IndexDefinition[],
  onFault: (error: unknown) => void,
): Promise<void> {
  const definitions = [...configured];
  const snapshot = await engine.snapshot(false);
  try {
    for await (const batch of snapshot.scan('Resource', INDEX_TYPE, [])) {
      for (const declaration of batch) {
        try {
          definitions.push(...indexesOf(declaration));
        } catch (error) {
          onFault(error);
        }
      }
    }
  } finally {
    snapshot.release();
  }
  await engine.setIndexes([
    ...new Map(definitions.map((definition) => [JSON.stringify(definition), definition])).values(),
  ]);
}

import { Type } from '@sinclair/typebox';
import type { Command } from '@strolch/agent';
import { CHANGES_PER_TURN, differencesOf, letRequestsIn, matches, ownedTemplatesOf } from '@strolch/agent/internal';
import { summaryOf, Turn, type Wanted } from '@strolch/agent/internal';
import { AlreadyExistsError, ParseError, quote, ValidationError, type Warning } from '@strolch/errors';
import { streamModelXml, type ParsedElement, type RootElement } from '@strolch/model';
import { copyParameters } from '@strolch/model/internal';
import { streamModelFile } from '@strolch/model/node';
import { watchHeadroom } from './headroom.js';
import { inside } from './inside.js';
import { JAVA_SERVICES } from './java-services.js';
import { selection, selects, type ModelSelection } from './model-selection.js';
import { defineService, type Service } from '../service.js';

export interface ImportOptions {
  /** Which new elements are added. Defaults to all. */
  readonly add?: ModelSelection | undefined;
  /** Which existing elements are replaced. Defaults to all. */
  readonly update?: ModelSelection | undefined;
  /** Refuses the whole import if any of its elements exists. */
  readonly failOnUpdate?: boolean | undefined;
}

/** Give either `file` or `xml`. */
export interface ImportArgument extends ImportOptions {
  /** In the runtime's data folder. It may include others. */
  readonly file?: string | undefined;
  readonly xml?: string | Uint8Array | AsyncIterable<string | Uint8Array> | undefined;
}

export interface ImportStatistics {
  added: number;
  updated: number;
  skipped: number;
}

const MOST_WARNINGS = 100;

/**
 * The versions in a file belong to another realm, so they are dropped. A template that is defined in code or followed
 * from the model file is left out if it differs. `statistics` and `warnings` are set once it has run.
 */
export function importModelCommand(
  elements: readonly RootElement[],
  options: ImportOptions = {},
): Command & { readonly statistics: ImportStatistics; readonly warnings: readonly Warning[] } {
  const statistics = { added: 0, updated: 0, skipped: 0 };
  const warnings: Warning[] = [];
  return {
    statistics,
    warnings,
    async doCommand(tx) {
      Object.assign(statistics, { added: 0, updated: 0, skipped: 0 });
      warnings.length = 0;
      const owned = await ownedTemplatesOf(tx.realm);
      let existing: (RootElement | undefined)[] = [];
      for (const [index, element] of elements.entries()) {
        if (index % CHANGES_PER_TURN === 0) {
          if (index > 0) await letRequestsIn();
          existing = await tx.getAll(elements.slice(index, index + CHANGES_PER_TURN));
        }
        const stored = existing[index % CHANGES_PER_TURN];
        if (stored && options.failOnUpdate)
          throw new AlreadyExistsError(`${element.locator} already exists, so nothing was imported.`);
        const isSelected = selects(stored ? options.update : options.add, element);
        const copy = isSelected ? admitted(element, stored, owned.at(element), warnings) : undefined;
        if (copy) tx[stored ? 'update' : 'add'](copy);
        statistics[copy ? (stored ? 'updated' : 'added') : 'skipped']++;
      }
    },
  };
}

/** What is written for an element, if anything. */
function admitted(
  element: RootElement,
  stored: RootElement | undefined,
  owner: Wanted | undefined,
  warnings: Warning[],
): RootElement | undefined {
  const copy = element.getClone();
  if (!owner) return copy;
  if (stored && matches(element, { ...owner, element: stored })) {
    // The stored one remembers the definitions before it.
    copyParameters(copy, stored);
    return copy;
  }
  const source = owner.isDefined ? 'is defined in code' : 'follows the model file';
  const differences = summaryOf(differencesOf(element, stored ?? owner.element));
  warnings.push({
    message: `${element.locator} is left out, since it ${source}.${differences && ` Against this copy: ${differences}`}`,
  });
  return undefined;
}

/** All or nothing. */
export const importModelService: Service<ImportArgument, ImportStatistics & { warnings: Warning[] }> = defineService({
  name: 'strolch.ImportModel',
  aliases: JAVA_SERVICES.importModel,
  argument: Type.Object({
    file: Type.Optional(Type.String()),
    add: Type.Optional(selection),
    update: Type.Optional(selection),
    failOnUpdate: Type.Optional(Type.Boolean()),
  }),
  async run({ file, xml, ...options }: ImportArgument, context) {
    if ((file === undefined) === (xml === undefined))
      throw new ValidationError('Give either file or xml.', { field: 'file' });
    const warnings: Warning[] = [];
    const onWarning = (warning: Warning): unknown => warnings.length < MOST_WARNINGS && warnings.push(warning);
    const root = context.agent.paths.data;
    const source =
      xml === undefined
        ? streamModelFile(inside(root, file!), { root, onWarning })
        : streamModelXml(piecesOf(xml), { onWarning });
    const command = importModelCommand(await distinct(source), options);
    await context.transaction((tx) => tx.addCommand(command));
    return { ...command.statistics, warnings: [...command.warnings, ...warnings] };
  },
});

async function* piecesOf(xml: NonNullable<ImportArgument['xml']>): AsyncGenerator<string | Uint8Array> {
  if (typeof xml === 'string' || xml instanceof Uint8Array) yield xml;
  else if (Symbol.asyncIterator in Object(xml)) yield* xml;
  else throw new ValidationError(`xml: Expected text, bytes or a stream, but got ${quote(xml)}.`, { field: 'xml' });
}

async function distinct(batches: AsyncIterable<ParsedElement[]>): Promise<RootElement[]> {
  const elements = new Map<string, RootElement>();
  const [turn, assertRoomFor] = [new Turn(), watchHeadroom()];
  for await (const batch of batches) {
    for (const { element, position } of batch) {
      const { locator } = element;
      if (elements.has(locator))
        throw new ParseError(`${locator} is defined twice. Give one of them another Id.`, { position });
      elements.set(locator, element);
    }
    assertRoomFor(elements.size);
    if (turn.isOver) await turn.next();
  }
  return [...elements.values()];
}

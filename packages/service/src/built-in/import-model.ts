import { Type } from '@sinclair/typebox';
import type { Command } from '@strolch/agent';
import { CHANGES_PER_TURN, letRequestsIn, Turn } from '@strolch/agent/internal';
import { AlreadyExistsError, ParseError, quote, ValidationError, type Warning } from '@strolch/errors';
import { streamModelXml, type ParsedElement, type RootElement } from '@strolch/model';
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

/** The versions in a file belong to another realm, so they are dropped. `statistics` is set once it has run. */
export function importModelCommand(
  elements: readonly RootElement[],
  options: ImportOptions = {},
): Command & { readonly statistics: ImportStatistics } {
  const statistics = { added: 0, updated: 0, skipped: 0 };
  return {
    statistics,
    async doCommand(tx) {
      Object.assign(statistics, { added: 0, updated: 0, skipped: 0 });
      let existing: unknown[] = [];
      for (const [index, element] of elements.entries()) {
        if (index % CHANGES_PER_TURN === 0) {
          if (index > 0) await letRequestsIn();
          existing = await tx.getAll(elements.slice(index, index + CHANGES_PER_TURN));
        }
        const exists = existing[index % CHANGES_PER_TURN] !== undefined;
        if (exists && options.failOnUpdate)
          throw new AlreadyExistsError(`${element.locator} already exists, so nothing was imported.`);
        const wanted = selects(exists ? options.update : options.add, element);
        if (wanted) tx[exists ? 'update' : 'add'](element.getClone());
        statistics[wanted ? (exists ? 'updated' : 'added') : 'skipped']++;
      }
    },
  };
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
    return { ...command.statistics, warnings };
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

import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Type } from '@sinclair/typebox';
import type { Command, ReadTransaction } from '@strolch/agent';
import { AlreadyExistsError, ParseError, quote, ValidationError, type Warning } from '@strolch/errors';
import { OBJECT_TYPES, streamModelXml, type ObjectType, type ParsedElement, type RootElement } from '@strolch/model';
import { streamModelFile, writeModelFile } from '@strolch/model/node';
import { JAVA_SERVICES } from './java-services.js';
import { defineService, type Service } from '../service.js';

/** For each kind, `true` for all its types or a list of them. Kinds that are left out are not selected. */
export type ModelSelection = Readonly<Partial<Record<ObjectType, boolean | readonly string[]>>>;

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

export interface ExportArgument {
  /** In the runtime's data folder, or in `stateDir` if the agent has one. It must end in `.xml`. */
  readonly file: string;
  readonly overwrite?: boolean | undefined;
  /** Defaults to everything. */
  readonly select?: ModelSelection | undefined;
}

const kindSelection = Type.Optional(Type.Union([Type.Boolean(), Type.Array(Type.String())]));
const selection = Type.Object(Object.fromEntries(OBJECT_TYPES.map((kind) => [kind, kindSelection])), {
  additionalProperties: false,
});
const flag = Type.Optional(Type.Boolean());
const MOST_WARNINGS = 100;
const ELEMENTS_PER_TURN = 2000;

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
        if (index % ELEMENTS_PER_TURN === 0) {
          // Other requests get in between.
          if (index > 0) await nextTurn();
          existing = await tx.getAll(elements.slice(index, index + ELEMENTS_PER_TURN));
        }
        const exists = existing[index % ELEMENTS_PER_TURN] !== undefined;
        if (exists && options.failOnUpdate)
          throw new AlreadyExistsError(`${element.locator} already exists, so nothing was imported.`);
        const wanted = selects(exists ? options.update : options.add, element);
        if (wanted) tx[exists ? 'update' : 'add'](element.getClone());
        statistics[wanted ? (exists ? 'updated' : 'added') : 'skipped']++;
      }
    },
  };
}

/** Removes the selected elements, in a way that observers and the audit trail see. */
export function clearModelCommand(select: ModelSelection): Command {
  return {
    async doCommand(tx) {
      for await (const element of selectElements(tx, select)) tx.remove(element);
    },
  };
}

/** The selected elements of a realm, or all, from one snapshot and in bounded memory. */
export async function* selectElements(tx: ReadTransaction, select?: ModelSelection): AsyncGenerator<RootElement> {
  for (const objectType of OBJECT_TYPES) {
    for (const type of (await tx.getTypes(objectType)).keys())
      if (selects(select, { objectType, type })) yield* tx.stream(objectType, type);
  }
}

/** All or nothing. */
export const importModelService: Service<ImportArgument, ImportStatistics & { warnings: Warning[] }> = defineService({
  name: 'strolch.ImportModel',
  aliases: JAVA_SERVICES.importModel,
  argument: Type.Object({
    file: Type.Optional(Type.String()),
    add: Type.Optional(selection),
    update: Type.Optional(selection),
    failOnUpdate: flag,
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

export const exportModelService: Service<ExportArgument, { file: string; exported: number }> = defineService({
  name: 'strolch.ExportModel',
  aliases: JAVA_SERVICES.exportModel,
  argument: Type.Object({
    file: Type.String({ pattern: '\\.xml$' }),
    overwrite: flag,
    select: Type.Optional(selection),
  }),
  async run({ file: name, overwrite, select }: ExportArgument, context) {
    const file = inside(context.agent.paths.state, name);
    if (!overwrite && existsSync(file))
      throw new AlreadyExistsError(`${quote(name)} already exists. Set overwrite to replace it.`, { field: 'file' });
    await mkdir(dirname(file), { recursive: true });
    let exported = 0;
    async function* counted(tx: ReadTransaction): AsyncGenerator<RootElement> {
      for await (const element of selectElements(tx, select)) {
        exported++;
        yield element;
      }
    }
    await context.read((tx) => writeModelFile(file, counted(tx)));
    return { file, exported };
  },
});

export const clearModelService: Service<{ readonly select: ModelSelection }> = defineService<{
  readonly select: ModelSelection;
}>({
  name: 'strolch.ClearModel',
  aliases: JAVA_SERVICES.clearModel,
  argument: Type.Object({ select: selection }),
  run: ({ select }, context) => context.transaction((tx) => tx.addCommand(clearModelCommand(select))),
});

function selects(
  select: ModelSelection | undefined,
  { objectType, type }: Pick<RootElement, 'objectType' | 'type'>,
): boolean {
  const types = select ? select[objectType] : true;
  return typeof types === 'object' ? types.includes(type) : types === true;
}

function inside(folder: string, name: string): string {
  const file = resolve(folder, name.replaceAll('\\', '/'));
  const path = relative(folder, file);
  if (path.split(sep)[0] !== '..' && !isAbsolute(path) && !name.includes('\0')) return file;
  throw new ValidationError(`file: ${quote(name)} lies outside the data folder.`, { field: 'file' });
}

async function* piecesOf(xml: NonNullable<ImportArgument['xml']>): AsyncGenerator<string | Uint8Array> {
  if (typeof xml === 'string' || xml instanceof Uint8Array) yield xml;
  else if (Symbol.asyncIterator in Object(xml)) yield* xml;
  else throw new ValidationError(`xml: Expected text, bytes or a stream, but got ${quote(xml)}.`, { field: 'xml' });
}

async function distinct(batches: AsyncIterable<ParsedElement[]>): Promise<RootElement[]> {
  const elements = new Map<string, RootElement>();
  for await (const batch of batches) {
    for (const { element, position } of batch) {
      const { locator } = element;
      if (elements.has(locator))
        throw new ParseError(`${locator} is defined twice. Give one of them another Id.`, { position });
      elements.set(locator, element);
    }
  }
  return [...elements.values()];
}

import { open, realpath } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { formatPosition, ParseError, quote, type Position } from '@strolch/errors';
import { replaceFile, unreadable } from '@strolch/xml/internal';
import { MODEL_LIMITS } from './checks.js';
import type { RootElement } from './elements/kinds.js';
import type { ObjectType } from './locator.js';
import { ModelParser, report, type Include, type ModelXmlOptions, type ParsedElement } from './xml/model-parser.js';
import { writeModelXml } from './xml/to-xml.js';

export interface ModelFileOptions extends Omit<ModelXmlOptions, 'file'> {
  /** Includes may not leave this folder. Defaults to that of the file. */
  readonly root?: string | undefined;
  /** Lets an element appear twice, which saves the memory for all ids. */
  readonly allowDuplicates?: boolean | undefined;
  /** Told the size of each piece that has been read. */
  readonly onProgress?: ((bytes: number) => void) | undefined;
  /** Told each file, the included ones too, before it is opened. */
  readonly onFile?: ((file: string) => void) | undefined;
}

/** The elements of a model file and all that it includes, in document order. */
export async function readModelFile(file: string, options?: ModelFileOptions): Promise<RootElement[]> {
  const elements: RootElement[] = [];
  for await (const batch of streamModelFile(file, options)) for (const { element } of batch) elements.push(element);
  return elements;
}

/** As `readModelFile`, in batches and with the position of each element. */
export function streamModelFile(file: string, options: ModelFileOptions = {}): AsyncGenerator<ParsedElement[]> {
  return new ModelFiles(options.root ?? dirname(file), options).read(file, []);
}

/** Writes a `<StrolchModel>`. The file is replaced only once all of it is written. */
export function writeModelFile(
  file: string,
  elements: Iterable<RootElement> | AsyncIterable<RootElement>,
): Promise<void> {
  return replaceFile(file, writeModelXml(elements));
}

const PIECE_BYTES = 128 * 1024;

class ModelFiles {
  /** By kind and type, then by id: the line of each element, or its position if it stands in an included file. */
  readonly #seen = { Resource: new Map(), Order: new Map(), Activity: new Map() } as Record<
    ObjectType,
    Map<string, Map<string, number | Position>>
  >;
  readonly #included = new Set<string>();
  #mainFile = '';

  constructor(
    private readonly root: string,
    private readonly options: ModelFileOptions,
  ) {}

  async *read(file: string, chain: readonly string[], from?: Position): AsyncGenerator<ParsedElement[]> {
    if (chain.length === 0) this.#mainFile = file;
    for await (const entries of this.#parse(file, from)) {
      let batch: ParsedElement[] = [];
      for (const entry of entries) {
        if ('element' in entry) {
          if (this.#isFirst(entry)) batch.push(entry);
          continue;
        }
        yield batch;
        batch = [];
        try {
          const including = [...chain, await realpath(file)];
          yield* this.read(await this.#resolve(entry, file, including), including, entry.position);
        } catch (error) {
          report(error, this.options);
        }
      }
      if (batch.length > 0) yield batch;
    }
  }

  async *#parse(file: string, from: Position | undefined): AsyncGenerator<(ParsedElement | Include)[]> {
    const refuse = (error: unknown): never => {
      throw unreadable(file, error, from);
    };
    const parser = new ModelParser({ ...this.options, file });
    this.options.onFile?.(file);
    const handle = await open(file).catch(refuse);
    // The next piece is on its way while one is parsed. A failure is thrown when its turn comes.
    const readPiece = (): Promise<Uint8Array | { error: unknown }> =>
      handle.read({ buffer: new Uint8Array(PIECE_BYTES) }).then(
        ({ buffer, bytesRead }) => buffer.subarray(0, bytesRead),
        (error: unknown) => ({ error }),
      );
    try {
      for (let coming = readPiece(); ;) {
        const piece = await coming;
        if ('error' in piece) return refuse(piece.error);
        if (piece.length === 0) break;
        coming = readPiece();
        this.options.onProgress?.(piece.length);
        yield parser.write(piece);
      }
    } finally {
      await handle.close();
    }
    yield parser.end();
  }

  async #resolve({ include, position }: Include, from: string, chain: readonly string[]): Promise<string> {
    const refusal = (cause: string): ParseError => new ParseError(`${quote(include)} ${cause}.`, { position });
    const outside = `lies outside the folder ${this.root}. Move it into that folder`;
    const file = resolve(dirname(from), include.replaceAll('\\', '/'));
    if (!isInside(this.root, file)) throw refusal(outside);
    const real = await realpath(file).catch((error: unknown) => {
      throw unreadable(file, error, position);
    });
    if (!isInside(await realpath(this.root), real)) throw refusal(outside);
    if (chain.includes(real)) throw refusal(`includes itself: ${[...chain, real].join(' → ')}`);
    if (chain.length > MODEL_LIMITS.includeDepth) {
      throw refusal(`is included deeper than the limit of ${MODEL_LIMITS.includeDepth} files`);
    }
    // A few files that each include the next one twice would otherwise take for ever.
    if (this.#included.has(real)) throw refusal('is included for the second time. Remove one of the two');
    this.#included.add(real);
    return file;
  }

  #isFirst({ element, position }: ParsedElement): boolean {
    if (this.options.allowDuplicates) return true;
    const types = this.#seen[element.objectType];
    let ids = types.get(element.type);
    if (!ids) types.set(element.type, (ids = new Map<string, number | Position>()));
    const first = ids.get(element.id);
    if (first === undefined) {
      ids.set(element.id, position.file === this.#mainFile ? position.line : position);
      return true;
    }
    const place = typeof first === 'number' ? `${this.#mainFile}:${first}` : formatPosition(first);
    const reason = `${element.locator} is already defined at ${place}. Give one of them another Id.`;
    report(new ParseError(reason, { position }), this.options);
    return false;
  }
}

function isInside(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return path.split(sep)[0] !== '..' && !isAbsolute(path);
}

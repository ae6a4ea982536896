import { ParseError, type Position, type WarningListener } from '@strolch/errors';
import { XmlParser, type XmlNode } from '@strolch/xml';
import type { RootElement } from '../elements/kinds.js';
import { OBJECT_TYPES } from '../locator.js';
import { ElementReader } from './element-reader.js';

export interface ModelXmlOptions {
  /** The name that errors give for the input. */
  readonly file?: string | undefined;
  readonly onWarning?: WarningListener | undefined;
  /** If given, each fault of an element is reported here, the element is left out, and reading goes on. Malformed XML still throws. */
  readonly onError?: ((error: ParseError) => void) | undefined;
}

export interface ParsedElement {
  readonly element: RootElement;
  readonly position: Position;
}

export interface Include {
  readonly include: string;
  readonly position: Position;
}

const IN_MODEL = [...OBJECT_TYPES, 'IncludeFile'];
const AS_ROOT = ['StrolchModel', ...OBJECT_TYPES];

/** Parses one model document piece by piece. Each call gives the elements and includes that it completed. */
export class ModelParser {
  readonly #reader: ElementReader;
  readonly #xml: XmlParser;
  #entries: (ParsedElement | Include)[] = [];

  constructor(private readonly options: ModelXmlOptions) {
    this.#reader = new ElementReader(options.onWarning, options.onError);
    this.#xml = new XmlParser({
      file: options.file,
      take: (child, root) => {
        if (!AS_ROOT.includes(root.name)) throw root.unexpected(AS_ROOT);
        if (root.name === 'StrolchModel') this.#take(child);
        return root.name === 'StrolchModel';
      },
    });
  }

  write(input: string | Uint8Array): (ParsedElement | Include)[] {
    this.#xml.write(input);
    return this.#entries.splice(0);
  }

  end(): (ParsedElement | Include)[] {
    const root = this.#xml.end();
    if (!AS_ROOT.includes(root.name)) throw root.unexpected(AS_ROOT);
    if (root.name === 'StrolchModel') root.expectChildren([]);
    else this.#take(root);
    return this.#entries.splice(0);
  }

  #take(node: XmlNode): void {
    const { position } = node;
    try {
      if (!IN_MODEL.includes(node.name)) throw node.unexpected(IN_MODEL, 'StrolchModel');
      if (node.name !== 'IncludeFile') {
        const element = this.#reader.read(node);
        if (element) this.#entries.push({ element, position });
      } else {
        node.expectChildren([]);
        this.#entries.push({ include: node.requiredAttribute('file').trim(), position });
      }
    } catch (error) {
      report(error, this.options);
    }
  }
}

export function report(error: unknown, { onError }: ModelXmlOptions): void {
  if (!onError || !(error instanceof ParseError)) throw error;
  onError(error);
}

/** Reads a `<StrolchModel>` or a single root element. Includes need a folder: see `@strolch/model/node`. */
export function parseModelXml(input: string | Uint8Array, options: ModelXmlOptions = {}): RootElement[] {
  const parser = new ModelParser(options);
  return [...parser.write(input), ...parser.end()].map((entry) => withoutInclude(entry).element);
}

/** As `parseModelXml` for a stream, in batches and in bounded memory. */
export async function* streamModelXml(
  input: AsyncIterable<string | Uint8Array>,
  options: ModelXmlOptions = {},
): AsyncGenerator<ParsedElement[]> {
  const parser = new ModelParser(options);
  for await (const chunk of input) yield parser.write(chunk).map(withoutInclude);
  yield parser.end().map(withoutInclude);
}

function withoutInclude(entry: ParsedElement | Include): ParsedElement {
  if ('element' in entry) return entry;
  throw new ParseError('<IncludeFile> works only in a model file that is read from a folder.', entry);
}

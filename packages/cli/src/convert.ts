import { StrolchError, ValidationError } from '@strolch/errors';
import { stringifyJson, toFlatJson, toFullJson, type ParsedElement } from '@strolch/model';
import { streamModelFile } from '@strolch/model/node';
import { writeTellingLosses } from './terminal/java-losses.js';
import { printOrSave, warn } from './terminal/output.js';
import { withProgress } from './terminal/progress.js';

export type Format = 'json' | 'flat' | 'xml';

/** The whole model is read before anything is written, so that a fault leaves no half of a result. */
export async function convert(file: string, format: Format, out: string | undefined): Promise<void> {
  const parsed: ParsedElement[] = [];
  await withProgress('Reading', async (advance) => {
    for await (const batch of streamModelFile(file, { onWarning: warn })) {
      for (const entry of batch) {
        if (format === 'flat') assertFlattens(entry);
        parsed.push(entry);
      }
      advance(batch.length);
    }
  });
  await withProgress('Writing', (advance) => {
    function* elements(): Generator<ParsedElement['element']> {
      for (const { element } of parsed) {
        yield element;
        advance(1);
      }
    }
    const text =
      format === 'xml'
        ? writeTellingLosses(elements())
        : jsonArray(elements(), format === 'flat' ? toFlatJson : toFullJson);
    return printOrSave(text, out);
  });
}

function assertFlattens({ element, position }: ParsedElement): void {
  try {
    toFlatJson(element);
  } catch (error) {
    throw error instanceof StrolchError ? new ValidationError(error.reason, { position }) : error;
  }
}

function* jsonArray<T>(items: Iterable<T>, toJson: (item: T) => unknown): Generator<string> {
  let separator = '[';
  for (const item of items) {
    yield `${separator}\n${stringifyJson(toJson(item), 2)}`.replaceAll('\n', '\n  ');
    separator = ',';
  }
  yield separator === '[' ? '[]\n' : '\n]\n';
}

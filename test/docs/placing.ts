import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Sample } from './pages.js';

/** Where a sample has been written. */
export interface Placed {
  sample: Sample;
  path: string;
  firstLine: number;
}

/** Does to an app's folder what the page tells its reader to do. */
export function place(folder: string, sample: Sample, file = sample.file!, text = sample.text): Placed {
  const path = join(folder, file);
  if (sample.before === undefined) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return { sample, path, firstLine: 1 };
  }
  const content = readFileSync(path, 'utf8');
  const at = content.lastIndexOf(sample.before);
  if (at < 0) throw new Error(`${sample.page}:${sample.line}: ${file} has no ${sample.before}.`);
  writeFileSync(path, content.slice(0, at) + text + content.slice(at));
  return { sample, path, firstLine: content.slice(0, at).split('\n').length };
}

/** Turns a place in a written file back into one in its page. */
export function originOf(placed: Placed[], path: string, line: number): string | undefined {
  const found = placed.findLast((each) => each.path === path && each.firstLine <= line);
  return found && `${found.sample.page}:${found.sample.line + line - found.firstLine}`;
}

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ParserOptions } from 'prettier';
import { parsers } from 'prettier/plugins/markdown';

export const ROOT = join(import.meta.dirname, '../..');

/** A node of the Markdown's syntax tree. */
export interface Node {
  type: string;
  value?: string;
  lang?: string | null;
  url?: string;
  children?: Node[];
  position: { start: { line: number; offset: number }; end: { offset: number } };
}

export interface Page {
  /** From the root of the repository. */
  path: string;
  /** In document order. */
  nodes: Node[];
  samples: Sample[];
}

export interface Sample {
  page: string;
  /** That of its first line of code. */
  line: number;
  language: string;
  text: string;
  /** The paragraph that leads to it. */
  lead: string;
  /** Set by a lead that ends in "`src/shop.ts`:". */
  file?: string;
  /** Set by "before `</Roles>` in `…`:", for a sample that is only a part of its file. */
  before?: string;
}

export function pagePaths(): string[] {
  const manual = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  const readmes = readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}/README.md`);
  const paths = ['README.md', ...manual.map((name) => `docs/${name}`), ...readmes];
  return paths.filter((path) => existsSync(join(ROOT, path)));
}

export async function readPage(path: string): Promise<Page> {
  const source = readFileSync(join(ROOT, path), 'utf8');
  const nodes = flatten(await parsers.markdown.parse(source, {} as ParserOptions));
  const samples: Sample[] = [];
  let lead = '';
  for (const { type, lang, value, position } of nodes) {
    if (type === 'heading') lead = '';
    if (type === 'paragraph') lead = source.slice(position.start.offset, position.end.offset).replace(/\s+/g, ' ');
    if (type !== 'code') continue;
    const [, before, file] = /(?:before `([^`]+)` in )?`((?:src|test|runtime)\/[\w/.-]+\.\w+)`:$/.exec(lead) ?? [];
    const line = position.start.line + 1;
    samples.push({ page: path, line, language: lang ?? '', text: `${value}\n`, lead, file, before });
    lead = '';
  }
  return { path, nodes, samples };
}

export function flatten(node: Node): Node[] {
  return [node, ...(node.children ?? []).flatMap(flatten)];
}

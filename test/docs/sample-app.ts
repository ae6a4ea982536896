import { cpSync, existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readModelFile } from '@strolch/model/node';
import { declarationsOf } from '../../packages/cli/src/types/declarations.js';
import ts from '../../scripts/typescript.js';
import { folderWith } from '../../test-support/files.js';
import { ROOT, type Page, type Sample } from './pages.js';
import { place, type Placed } from './placing.js';

export const CODE: Record<string, string> = { ts: 'ts', typescript: 'ts', js: 'js', javascript: 'js' };

const TEMPLATES = 'runtime/data/templates.xml';

/** The samples of one page, laid over the runtime folder of a new app. */
export interface SampleApp {
  page: string;
  folder: string;
  code: Placed[];
  xml: Placed[];
  /** The declarations of the page's own templates, if it has any. */
  modelTypes?: string;
}

export async function appOf({ path, samples }: Page): Promise<SampleApp> {
  const folder = folderWith({ 'package.json': '{ "type": "module" }' });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const xmlSamples = samples.filter(({ language }) => language === 'xml');
  if (xmlSamples.length > 0)
    cpSync(join(ROOT, 'packages/cli/template/runtime'), join(folder, 'runtime'), { recursive: true });
  const xml = xmlSamples.map((sample) => (sample.file ? place(folder, sample) : placeInModel(folder, sample)));
  const code = samples.filter(({ language }) => language in CODE).map((sample) => placeCode(folder, sample));
  if (!samples.some(({ file }) => file === TEMPLATES)) return { page: path, folder, code, xml };

  // A fault in the templates is reported with those of the other XML.
  const templates = await readModelFile(join(folder, TEMPLATES), { onError: () => undefined });
  const modelTypes = join(folder, 'src/model-types.ts');
  writeFileSync(modelTypes, declarationsOf(templates, console.warn));
  return { page: path, folder, code, xml, modelTypes };
}

/** A named file is also built, since the page's configuration may name it. */
function placeCode(folder: string, sample: Sample): Placed {
  if (!sample.file) return place(folder, sample, `src/line-${sample.line}.${CODE[sample.language]}`);
  const built = ts.transpile(sample.text, { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext });
  place(folder, sample, `dist/${sample.file.replace(/\.ts$/, '.js')}`, built);
  return place(folder, sample);
}

/** XML that names no file is a model, an element or a bag. Wrapping it adds no line. */
function placeInModel(folder: string, sample: Sample): Placed {
  const name = `line-${sample.line}`;
  let { text } = sample;
  if (text.startsWith('<ParameterBag')) text = `<Resource Id="${name}" Name="Bag" Type="Template">${text}</Resource>`;
  if (!text.startsWith('<StrolchModel')) text = `<StrolchModel>${text}</StrolchModel>`;
  const placed = place(folder, sample, `runtime/data/${name}.xml`, text);
  for (const [, included] of text.matchAll(/<IncludeFile file="([^"]+)"/g)) {
    const path = join(dirname(placed.path), included!);
    if (!existsSync(path)) writeFileSync(path, '<StrolchModel/>');
  }
  const include = `<IncludeFile file="${name}.xml"/>`;
  place(folder, { ...sample, before: '</StrolchModel>' }, 'runtime/data/model.xml', include);
  return placed;
}

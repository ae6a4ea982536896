import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fromFullJson, parseJson } from '@strolch/model';
import { Findings } from '../../packages/cli/src/check/findings.js';
import { checkRuntime } from '../../packages/cli/src/check/runtime.js';
import type { Sample } from './pages.js';
import { originOf } from './placing.js';
import type { SampleApp } from './sample-app.js';

/** The errors and warnings of `strolch check`, for each env of the app. */
export async function xmlFaults({ page, folder, xml }: SampleApp): Promise<string[]> {
  if (xml.length === 0) return [];
  const runtime = join(folder, 'runtime');
  const configuration = readFileSync(join(runtime, 'config/StrolchConfiguration.xml'), 'utf8');
  const findings = new Findings();
  for (const [, env] of configuration.matchAll(/<env id="(?!global")([^"]+)"/g))
    await checkRuntime(runtime, { env: env!, store: false }, findings, () => undefined);
  if (findings.elements === 0) findings.add('error', 'The check did not get as far as the model.');
  return findings
    .sorted()
    .map(({ file, line = 1, message }) => `${(file && originOf(xml, resolve(file), line)) ?? page}: ${message}`);
}

/** A sample is one document, or one on each line. An element in the full form must also be read as one. */
export function jsonFaults({ page, line, text }: Sample): string[] {
  const documents = /^[{[].*[}\]]\n/.test(text) ? text.trimEnd().split('\n') : [text];
  return documents.flatMap((document, index) => {
    try {
      const json: any = parseJson(document);
      if (json.parameterBags) fromFullJson(json);
      return [];
    } catch (error) {
      return [`${page}:${line + index}: ${(error as Error).message}`];
    }
  });
}

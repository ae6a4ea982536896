import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Realm, StrolchAgent } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import { OBJECT_TYPES, TEMPLATE, type RootElement } from '@strolch/model';
import { streamModelFile } from '@strolch/model/node';
import type { RealmOptions } from '../options.js';
import { modelFileOf, type ModelFile } from '../runtime/model-file.js';
import { isFile } from '../runtime/source.js';
import { countOf, print, printOrSave, tell, warn } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { declarationsOf } from './declarations.js';

export interface TypesOptions extends RealmOptions {
  readonly out?: string | undefined;
  readonly check?: boolean | undefined;
  readonly store?: boolean | undefined;
}

export async function writeTypes(source: string, options: TypesOptions): Promise<void> {
  const { out, check } = options;
  const templates = isFile(source) ? await templatesIn({ file: source }) : await templatesOfRealm(source, options);
  if (templates.length === 0) warn({ message: `${source} has no element with the Type ${TEMPLATE}.` });
  const text = declarationsOf(templates, warn);
  if (out === undefined) return print(text);

  const existing = await readFile(out, 'utf8').catch(() => undefined);
  // Git or an editor may have changed the line ends. A file that is left alone sets off no rebuild.
  if (existing?.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n') === text) return tell(`${out} is up to date.`);
  if (check) {
    const state = existing === undefined ? 'does not exist' : 'does not match the templates';
    throw new ValidationError(`${out} ${state}. Run this command without --check.`);
  }
  await mkdir(dirname(out), { recursive: true });
  await printOrSave(text, out);
  tell(`Wrote ${out} from ${countOf(templates.length, 'template')}.`);
}

function templatesIn({ file, root }: ModelFile): Promise<RootElement[]> {
  return withProgress('Reading', async (advance) => {
    const templates: RootElement[] = [];
    for await (const batch of streamModelFile(file, { root, onWarning: warn })) {
      for (const { element } of batch) if (element.type === TEMPLATE) templates.push(element);
      advance(batch.length);
    }
    return templates;
  });
}

async function templatesOfRealm(folder: string, options: TypesOptions): Promise<RootElement[]> {
  const { realmOf, REALMS_AND_STORES, withAgent } = await import('../runtime/open.js');
  const [{ RealmHandler }, { wantedOf }] = await Promise.all([
    import('@strolch/agent'),
    import('@strolch/agent/internal'),
  ]);
  const read = async (agent: StrolchAgent): Promise<RootElement[]> => {
    const realm = realmOf(agent, options.realm);
    const modelFile = modelFileOf(agent, realm);
    const defined = (await agent.getComponent(RealmHandler).definitionsOf(realm)).map(({ template }) => template);
    const others = await (modelFile && !options.store ? templatesIn(modelFile) : templatesInStore(agent, realm));
    return wantedOf(defined, others).map(({ element }) => element);
  };
  // An app's policies cannot be built before its declarations exist.
  return withAgent(folder, options, read, REALMS_AND_STORES);
}

async function templatesInStore(agent: StrolchAgent, realm: Realm): Promise<RootElement[]> {
  await withProgress('Loading', () => agent.start());
  const templates: RootElement[] = [];
  await agent.privileges.runAsAgent((certificate) =>
    realm.read(certificate, async (tx) => {
      tx.suppressAudits();
      for (const kind of OBJECT_TYPES) for await (const found of tx.stream(kind, TEMPLATE)) templates.push(found);
    }),
  );
  return templates;
}

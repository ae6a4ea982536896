import { statSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join, parse, resolve, sep } from 'node:path';
import { messageOf, type WarningListener } from '@strolch/errors';
import { fromFullJson, Version, type RootElement } from '@strolch/model';
import { streamModelFile } from '@strolch/model/node';
import { AGENT_USER } from '@strolch/privilege/internal';
import { replaceFile } from '@strolch/xml/internal';
import type { Clock } from '../clock.js';
import type { AgentPaths } from '../config/setup.js';
import { warningsTo, type Logger } from '../logger.js';
import { isTemplateOrReport } from '../templates/wanted.js';
import type { RealmSettings } from './settings.js';

/** What tells that a file has not changed. */
type Stamp = readonly [file: string, size?: number, modified?: number, changed?: number];

interface Extract {
  /** Of the file, and then of those that it includes. */
  readonly stamps: readonly Stamp[];
  readonly templates: readonly RootElement[];
}

/** A smaller model is parsed in no time, and so leaves no file behind. */
const LEAST_REMEMBERED_BYTES = 256 * 1024;

/** A realm's `dataStoreFile`. Its templates and reports are needed at every start, and so are remembered. */
export class ModelFile {
  readonly path: string;
  #extract: Extract | undefined;
  #saved: Extract | undefined;

  constructor(
    private readonly agent: { readonly paths: AgentPaths; readonly clock: Clock },
    private readonly settings: RealmSettings,
    private readonly logger: Logger,
  ) {
    this.path = resolve(agent.paths.data, settings.modelFile!);
  }

  /** All its elements, as the first content of a realm. */
  async *read(): AsyncGenerator<{ elements: RootElement[] }> {
    let count = 0;
    for await (const elements of this.#parse(warningsTo(this.logger))) {
      count += elements.length;
      yield { elements };
    }
    this.logger.info(`Read ${count} elements for the realm ${this.settings.name} from ${this.path}`);
  }

  /** Its templates and reports, as they were when it was last read. */
  async templates(): Promise<readonly RootElement[]> {
    this.#extract ??= this.#saved = await this.#recall();
    if (!this.#extract) for await (const elements of this.#parse(() => undefined)) void elements;
    return this.#extract!.templates;
  }

  /** As `templates`, but as the file is now, and kept for the next start. */
  async refresh(): Promise<readonly RootElement[]> {
    if (this.#extract && !this.#isCurrent(this.#extract.stamps)) this.#extract = undefined;
    const templates = await this.templates();
    await this.#save(this.#extract!).catch((error: unknown) =>
      this.logger.warn(`${this.path} is read again at each start, for want of a temp folder. ${messageOf(error)}`),
    );
    return templates;
  }

  async *#parse(onWarning: WarningListener): AsyncGenerator<RootElement[]> {
    const { paths, clock } = this.agent;
    // The runtime's own model is trusted as its configuration is, and Java's test runtimes include their application's.
    const root = this.path.startsWith(paths.data + sep) ? parse(this.path).root : undefined;
    const first = Version.of({ version: 0, createdBy: AGENT_USER, created: clock.now() });
    const [stamps, templates] = [[] as Stamp[], [] as RootElement[]];
    const onFile = (file: string): void => void stamps.push(stampOf(file));
    for await (const batch of streamModelFile(this.path, { root, onWarning, onFile })) {
      for (const { element } of batch) {
        // An element that a file defines exists, whatever its version says.
        if (!element.version || element.version.deleted) element.version = first;
        if (isTemplateOrReport(element.freeze())) templates.push(element);
      }
      yield batch.map(({ element }) => element);
    }
    this.#extract = { stamps, templates };
  }

  get #memo(): string {
    return join(this.agent.paths.temp, `model-templates.${encodeURIComponent(this.settings.name)}.json`);
  }

  async #recall(): Promise<Extract | undefined> {
    try {
      const { stamps, templates } = JSON.parse(await readFile(this.#memo, 'utf8')) as Extract;
      if (!this.#isCurrent(stamps)) return undefined;
      return { stamps, templates: templates.map((json) => fromFullJson(json).freeze()) };
    } catch {
      // Whatever is wrong with it, the model file has the same.
      return undefined;
    }
  }

  async #save(extract: Extract): Promise<void> {
    const bytes = extract.stamps.reduce((sum, [, size = 0]) => sum + size, 0);
    if (extract === this.#saved || bytes < LEAST_REMEMBERED_BYTES) return;
    await mkdir(dirname(this.#memo), { recursive: true });
    await replaceFile(this.#memo, JSON.stringify(extract));
    this.#saved = extract;
  }

  #isCurrent(stamps: readonly Stamp[]): boolean {
    return stamps[0]?.[0] === this.path && stamps.every((stamp) => stampOf(stamp[0]).join() === stamp.join());
  }
}

/** Some builds give all files one time of modification, but cannot set that of the last change. */
function stampOf(file: string): Stamp {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(file);
    return [file, size, mtimeMs, ctimeMs];
  } catch {
    return [file];
  }
}

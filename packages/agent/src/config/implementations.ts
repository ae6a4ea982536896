import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ConfigurationError, didYouMean, messageOf, quote, type Position } from '@strolch/errors';
import { resolve as resolveModule } from 'import-meta-resolve';

/** Java's names for what a package implements. Each such package exports its table from `/internal` as `JAVA_NAMES`. */
export type JavaNames = Readonly<Record<string, unknown>>;

/** Which package's table to ask, by how a name goes on after `li.strolch.`. */
const PACKAGES: readonly (readonly [prefix: string, name: string])[] = [
  ['service.', '@strolch/service'],
  ['job.', '@strolch/service'],
  ['policy.Reload', '@strolch/service'],
  ['migrations.', '@strolch/service'],
  ['handler.operationslog.', '@strolch/service'],
  ['handler.mail.', '@strolch/mail'],
  ['execution.', '@strolch/execution'],
  ['report.', '@strolch/report'],
  ['rest.', '@strolch/rest'],
  ['persistence.postgresql.', '@strolch/persistence-postgres'],
  ['persistence.xml.', '@strolch/persistence-xml'],
];

/** Parts of Java Strolch that are not built here and that a runtime can do without, each with what is then lacking. */
export const NOT_BUILT: ReadonlyMap<string, string> = new Map([
  ['li.strolch.handler.audits.AuditHandler', 'calls of services, searches and routes are not audited'],
  ['li.strolch.policy.notifications.DefaultNotificationsPolicy', 'there are no notifications'],
  ['li.strolch.policy.DefaultConfigurationPolicy', 'policies are changed in their file, and not over REST'],
]);

const requireModule = createRequire(import.meta.url);
/** Under mocha, tsx turns this package into CommonJS. An import would then load a second copy of every class. */
const IS_REQUIRED = fileURLToPath(import.meta.url) in requireModule.cache;

/** Finds the components and policies that files name. */
export class Implementations {
  /** @internal */
  constructor(
    private readonly registered: Readonly<Record<string, unknown>>,
    private readonly builtIn: JavaNames,
    /** What `./file.js` is relative to, and where packages are looked for. */
    private readonly root: string,
  ) {}

  /**
   * Takes a name registered in code, `./file.js#Export`, `package#Export`, or Java's name for something built in.
   * Gives undefined for any other name.
   */
  async find(name: string, position?: Position): Promise<unknown> {
    if (Object.hasOwn(this.registered, name)) return this.registered[name];
    if (Object.hasOwn(this.builtIn, name)) return this.builtIn[name];
    const [, specifier, exported] = /^(.+)#([^#]+)$/.exec(name) ?? [];
    if (specifier && exported) {
      const module = await this.#load(specifier, name, position);
      if (module[exported] !== undefined) return module[exported];
      throw new ConfigurationError(
        `${specifier} does not export ${quote(exported)}.${didYouMean(exported, Object.keys(module))}`,
        { position },
      );
    }
    const owner = PACKAGES.find(([prefix]) => name.startsWith(`li.strolch.${prefix}`))?.[1];
    const table =
      owner && ((await this.#load(`${owner}/internal`, name, position)).JAVA_NAMES as JavaNames | undefined);
    return table ? table[name] : undefined;
  }

  /** As `find`, where a name without `#` may also be that of a module, which then stands for all its exports. */
  async findAll(name: string, position?: Position): Promise<unknown[]> {
    const found = await this.find(name, position);
    return found === undefined ? Object.values(await this.#load(name, name, position)) : [found];
  }

  /** The error for a name that `find` does not know. `what` is such as "The component Printer". */
  unknown(what: string, name: string, position?: Position): ConfigurationError {
    const remedy =
      didYouMean(name, [...Object.keys(this.registered), ...Object.keys(this.builtIn)]) ||
      ' If it is a Java class, port it and name it as ./file.js#Export, or register the port under this name in code.' +
        ' To go on without it, use --skip-unknown (in code, skipUnknown).';
    return new ConfigurationError(`${what} names ${name}, which is not known.${remedy}`, { position });
  }

  async #load(specifier: string, name: string, position: Position | undefined): Promise<Record<string, unknown>> {
    const url = this.#resolve(specifier.replaceAll('\\', '/'));
    if (url === undefined) {
      const needed = specifier.startsWith('.') ? specifier : packageOf(specifier);
      const remedy = specifier.startsWith('.') ? `It is looked for from ${this.root}` : `Run npm install ${needed}`;
      throw new ConfigurationError(
        `${name} needs ${specifier.endsWith('/internal') ? needed : specifier}, which was not found. ${remedy}.`,
        { position },
      );
    }
    try {
      return (IS_REQUIRED && url.startsWith('file:') ? requireModule(fileURLToPath(url)) : await import(url)) as Record<
        string,
        unknown
      >;
    } catch (cause) {
      const reason = isUntranslated(url, cause)
        ? `Node ${process.versions.node} cannot run this TypeScript by itself. Compile it and name the .js file, or ` +
          `start Node with --import tsx. It said: ${messageOf(cause)}`
        : messageOf(cause);
      throw new ConfigurationError(`${specifier} could not be loaded: ${reason}`, { position, cause });
    }
  }

  #resolve(specifier: string): string | undefined {
    const from = (folder: string): string => pathToFileURL(join(folder, 'index.js')).href;
    // Our own packages come from beside this one if they can, so that they extend the same classes.
    const parents = specifier.startsWith('.')
      ? [from(this.root)]
      : specifier.startsWith('@strolch/')
        ? [import.meta.url, from(this.root), from(process.cwd())]
        : [from(this.root), from(process.cwd()), import.meta.url];
    for (const parent of parents) {
      try {
        const url = resolveModule(specifier, parent);
        if (!url.startsWith('file:') || existsSync(new URL(url))) return url;
      } catch {
        continue;
      }
    }
    return undefined;
  }
}

/** Node 20 knows no TypeScript, and later ones only that whose types can simply be left out. */
function isUntranslated(url: string, cause: unknown): boolean {
  const code = (cause as NodeJS.ErrnoException | undefined)?.code ?? '';
  return /\.[cm]?tsx?$/.test(url) && /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_.*TYPE)/.test(code);
}

/** Without its subpath. */
function packageOf(specifier: string): string {
  return /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier;
}

import { mkdir } from 'node:fs/promises';
import {
  ConfigurationError,
  didYouMean,
  RuleError,
  UnavailableError,
  UsageError,
  type Position,
} from '@strolch/errors';
import type { Certificate, PrivilegeManager } from '@strolch/privilege';
import { SYSTEM_CLOCK, type Clock } from '../clock.js';
import type { Configuration, Language } from '../config/configuration.js';
import { NOT_BUILT, type Implementations, type JavaNames } from '../config/implementations.js';
import type { Properties } from '../config/properties.js';
import { readSetup, type AgentPaths, type Setup } from '../config/setup.js';
import { readTranslations, writeTranslations } from '../config/translations.js';
import { createLogger, warningsTo, type Logger } from '../logger.js';
import type { ComponentClass, ComponentType, LifeCycleState, StrolchComponent } from './component.js';
import { assertMayRun, Container, moveTo, type ComponentInfo } from './container.js';
import { createComponents, warnOfUnreadPolicies } from './creation.js';
import { fromDefinition, type AgentDefinition } from './definition.js';
import type { Realm } from './realm.js';
import { reloadSetup } from './reconfiguration.js';

export interface AgentOptions {
  /** Components and policies by the names that the files give them, such as those of a ported application's Java classes. */
  readonly register?: Readonly<Record<string, unknown>> | undefined;
  /** Leaves out components and policies whose names are unknown, with a warning, instead of failing. */
  readonly skipUnknown?: boolean | undefined;
  /** Added where the configuration has no component of the class. */
  readonly defaultComponents?: readonly ComponentClass[] | undefined;
  /** The folder for all that the agent writes, so that the runtime folder can be read-only. */
  readonly stateDir?: string | undefined;
  /** What `./file.js#Export` is relative to. Defaults to the runtime folder. */
  readonly moduleRoot?: string | undefined;
  /** For `${NAME}` in properties. Defaults to the environment. */
  readonly variables?: Readonly<Record<string, string | undefined>> | undefined;
  /** Leaves the templates of an existing store as they are at the start, as a tool that only looks at it must. */
  readonly keepTemplates?: boolean | undefined;
  readonly logger?: Logger | undefined;
  readonly clock?: Clock | undefined;
  /** Makes new password hashes weak, and so logins quick. */
  readonly hashIterationsForTests?: number | undefined;
}

/** @internal The components that an agent itself relies on. They build on it, so it is handed them. */
export interface BuiltIns {
  readonly RealmHandler: ComponentType<StrolchComponent & { getRealm(nameOrUser?: string | Certificate): Realm }>;
  readonly PrivilegeHandler: ComponentClass & ComponentType<StrolchComponent & { readonly manager: PrivilegeManager }>;
  readonly javaNames: JavaNames;
}

/** A running Strolch application: its configuration, and the components that it takes through their life cycle. */
export class Agent implements AsyncDisposable {
  readonly options: AgentOptions;
  readonly logger: Logger;
  readonly clock: Clock;
  readonly #builtIns: BuiltIns;
  #state: LifeCycleState = 'UNDEFINED';
  #setup: Setup | undefined;
  #container = new Container([]);
  readonly #byType = new Map<ComponentType, StrolchComponent>();
  #lastStep: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(options: AgentOptions, builtIns: BuiltIns) {
    this.options = options;
    this.#builtIns = builtIns;
    this.logger = options.logger ?? createLogger();
    this.clock = options.clock ?? SYSTEM_CLOCK;
  }

  /**
   * Reads an environment of `<runtime>/config/StrolchConfiguration.xml`, or takes a definition, and creates the
   * components. A `StrolchBootstrap.xml` in the runtime folder can point to other folders.
   */
  setup(environment: string, runtime: string | AgentDefinition): Promise<void> {
    return this.#step(async () => {
      assertMayRun('setup', this.#state);
      const { javaNames, PrivilegeHandler } = this.#builtIns;
      const given = typeof runtime === 'string' ? runtime : fromDefinition(runtime);
      const { configuration } = (this.#setup = await readSetup(
        environment,
        given,
        this.options,
        javaNames,
        this.logger,
      ));
      const defaults = [
        ...(configuration.privileges ? [PrivilegeHandler] : []),
        ...(this.options.defaultComponents ?? []),
      ];
      this.#container = new Container(await createComponents(this, configuration.components, defaults));
      warnOfUnreadPolicies(this);
      await this.#container.advance('setup');
      this.#state = 'SETUP';
    });
  }

  initialize(): Promise<void> {
    return this.#step(async () => {
      assertMayRun('initialize', this.#state);
      await this.#container.advance('initialize');
      this.#state = 'INITIALIZED';
    });
  }

  /** Initializes first if that has not been done. If a component fails to start, those that had started are stopped. */
  async start(): Promise<void> {
    if (this.#state === 'SETUP') await this.initialize();
    return this.#step(async () => {
      assertMayRun('start', this.#state);
      const firstStart = this.#state === 'INITIALIZED';
      try {
        if (this.options.stateDir) await mkdir(this.paths.state, { recursive: true });
        await this.#container.advance('start');
      } catch (error) {
        await this.#container.retreat('stop');
        this.#state = 'STOPPED';
        throw error;
      }
      this.#state = 'STARTED';
      if (firstStart)
        [this, ...this.components]
          .flatMap(({ properties }) => properties._unusedWarnings())
          .forEach(warningsTo(this.logger));
      this.logger.info(`${this.applicationName} has started in the environment ${this.environment}`);
    });
  }

  /** Waits for open transactions, and closes the stores. It does nothing unless the agent has started. */
  stop(): Promise<void> {
    return this.#step(async () => {
      if (this.#state !== 'STARTED') return;
      const failures = await this.#container.retreat('stop');
      this.#state = 'STOPPED';
      this.logger.info(`${this.applicationName} has stopped`);
      if (failures.length > 0) throw failures[0];
    });
  }

  /** Stops first if need be. */
  async destroy(): Promise<void> {
    try {
      await this.stop();
    } finally {
      await this.#step(async () => {
        await this.#container.retreat('destroy');
        this.#state = 'DESTROYED';
      });
    }
  }

  /**
   * Reads the configuration file again, gives the components their new properties, and calls their `reconfigure`. If
   * something fails, the properties stay as they were.
   */
  reloadConfiguration(): Promise<void> {
    return this.#whileStarted(async () => void (this.#setup = await reloadSetup(this, this.#ready)));
  }

  /** Takes one component a step through its life cycle, while the others run on. */
  setComponentState(name: string, state: LifeCycleState): Promise<void> {
    return this.#whileStarted(async () => {
      const component = this.getComponent(name);
      const vital = [
        this.findComponent(this.#builtIns.RealmHandler),
        this.findComponent(this.#builtIns.PrivilegeHandler),
      ];
      if (vital.some((other) => other === component || other?.startsAfter?.(component)))
        throw new RuleError(`${name} holds the agent's data or users, so it starts and stops only with the agent.`);
      await moveTo(component, state);
    });
  }

  /** The texts of `locales.json`, by language and key. */
  getTranslations(): Promise<Record<string, Record<string, string>>> {
    return readTranslations(this.paths, this.options.stateDir !== undefined);
  }

  setTranslations(texts: Readonly<Record<string, Readonly<Record<string, string>>>>): Promise<void> {
    return writeTranslations(this.paths, this.options.stateDir !== undefined, texts);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.destroy();
  }

  get state(): LifeCycleState {
    return this.#state;
  }

  get applicationName(): string {
    return this._configuration.applicationName;
  }

  get environment(): string {
    return this.#ready.environment;
  }

  get paths(): AgentPaths {
    return this.#ready.paths;
  }

  /** Those of the `<Runtime>`. */
  get properties(): Properties {
    return this.#ready.properties;
  }

  get locale(): string {
    return this.#ready.locale;
  }

  get languages(): readonly Language[] {
    return this._configuration.languages;
  }

  /** @internal */
  get _isDefinedInCode(): boolean {
    return this.#ready.inCode;
  }

  /** @internal */
  get _implementations(): Implementations {
    return this.#ready.implementations;
  }

  /** In the order in which they start. */
  get components(): StrolchComponent[] {
    return this.#container.members.map(({ component }) => component);
  }

  describeComponents(): readonly ComponentInfo[] {
    return this.#container.members;
  }

  /** The one component of a class, or the one with a name. */
  getComponent<C extends StrolchComponent = StrolchComponent>(typeOrName: ComponentType<C> | string): C {
    const found = this.findComponent(typeOrName);
    if (found) return found;
    const name = typeof typeOrName === 'string' ? typeOrName : (typeOrName.componentName ?? 'of this class');
    const hint = didYouMean(
      name,
      this.components.map((component) => component.name).filter((other) => other !== name),
    );
    throw new ConfigurationError(`The agent has no component ${name}.${hint || ' Add it to the configuration.'}`);
  }

  /** As `getComponent`, but undefined if there is none. */
  findComponent<C extends StrolchComponent = StrolchComponent>(typeOrName: ComponentType<C> | string): C | undefined {
    if (typeof typeOrName === 'string') return this.components.find(({ name }) => name === typeOrName) as C | undefined;
    const known = this.#byType.get(typeOrName);
    if (known) return known as C;
    const found = this.components.filter((component) => component instanceof typeOrName);
    if (found.length > 1)
      throw new ConfigurationError(
        `${found.map(({ name }) => name).join(' and ')} are of the same class. Ask for one by its name.`,
      );
    if (found[0]) this.#byType.set(typeOrName, found[0]);
    return found[0] as C | undefined;
  }

  /** By its name, or that of a user, or else the default realm. */
  getRealm(nameOrUser?: string | Certificate): Realm {
    return this.getComponent(this.#builtIns.RealmHandler).getRealm(nameOrUser);
  }

  /** Logins, sessions, system users and administration. Do not keep it: the first start may replace it. */
  get privileges(): PrivilegeManager {
    return this.getComponent(this.#builtIns.PrivilegeHandler).manager;
  }

  /** What a file names. An unknown name is an error, or under `skipUnknown` a warning and undefined. */
  async findImplementation(what: string, name: string, position?: Position): Promise<unknown> {
    const found = await this._implementations.find(name, position);
    if (found !== undefined) return found;
    const lack = NOT_BUILT.get(name);
    if (!lack && !this.options.skipUnknown) throw this._implementations.unknown(what, name, position);
    const cause = lack ? `is not built here: ${lack}` : 'is not known';
    warningsTo(this.logger)({ message: `${what} is left out, since ${name} ${cause}.`, position });
    return undefined;
  }

  /** @internal */
  get _configuration(): Configuration {
    return this.#ready.configuration;
  }

  get #ready(): Setup {
    if (this.#setup) return this.#setup;
    throw new UsageError('The agent has not been set up. Call setup() first.');
  }

  /** It looks before it waits too, since a component that calls it while starting would wait for itself. */
  async #whileStarted(work: () => Promise<void>): Promise<void> {
    const assertStarted = (): void => {
      if (this.#state !== 'STARTED') throw new UnavailableError(`The agent is ${this.#state}, and not STARTED.`);
    };
    assertStarted();
    return this.#step(async () => {
      assertStarted();
      await work();
    });
  }

  /** One step of the life cycle at a time: a signal to stop may come during the start. */
  #step(work: () => Promise<void>): Promise<void> {
    const done = this.#lastStep.then(work);
    this.#lastStep = done.catch(() => undefined);
    return done;
  }
}

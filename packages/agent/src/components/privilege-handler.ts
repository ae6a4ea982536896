import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { RealmStore } from '@strolch/engine';
import { ConfigurationError, UnavailableError, type Position } from '@strolch/errors';
import {
  DEFAULT_PRIVILEGE_SETTINGS,
  definePrivileges,
  FileSessionStore,
  MemoryPrivilegeStore,
} from '@strolch/privilege';
import { PrivilegeManager, readPrivilegeConfig, XmlPrivilegeStore } from '@strolch/privilege';
import type { HandlerReference, PrivilegePolicy, PrivilegeSettings, PrivilegeStore } from '@strolch/privilege';
import type { PrivilegeManagerOptions, SessionStore } from '@strolch/privilege';
import { StrolchComponent } from '../core/component.js';
import { warningsTo } from '../logger.js';
import { PersistenceHandler } from './persistence-handler.js';
import { RealmHandler } from './realm-handler.js';
import { SessionHandler } from './session-handler.js';
import { PRIVILEGE_REALM, SharedPrivileges } from './shared-privileges.js';

const SWEEP_MILLIS = 60_000;

export interface PrivilegeSetup {
  /** What the manager was made from, for tools that administer users without a login. */
  readonly managerOptions: PrivilegeManagerOptions;
  /** The classes that the privilege configuration names for password resets and for single sign-on. */
  readonly challengeHandler: HandlerReference | undefined;
  readonly ssoHandler: HandlerReference | undefined;
}

/** Loads the agent's users and sessions, which are then at `agent.privileges`. */
export class PrivilegeHandler extends StrolchComponent {
  static override readonly componentName: string = 'PrivilegeHandler';

  #challengeHandler: HandlerReference | undefined;
  #ssoHandler: HandlerReference | undefined;
  #source: { settings: PrivilegeSettings; store: PrivilegeStore; persistSessions: boolean } | undefined;
  #manager: PrivilegeManager | undefined;
  #managerOptions: PrivilegeManagerOptions | undefined;
  #shared: SharedPrivileges | undefined;
  #sweeper: NodeJS.Timeout | undefined;

  override startsAfter(other: StrolchComponent): boolean {
    return other instanceof PersistenceHandler;
  }

  override async initialize(): Promise<void> {
    const { agent } = this;
    const definitions = agent._configuration.privileges;
    const onWarning = warningsTo(this.logger);
    if (definitions) {
      const settings = this.#complete(DEFAULT_PRIVILEGE_SETTINGS);
      this.#source = {
        settings,
        store: new MemoryPrivilegeStore(await definePrivileges(definitions, settings)),
        persistSessions: false,
      };
    } else {
      const file = resolve(agent.paths.config, this.properties.getString('privilegeConfigFile', 'PrivilegeConfig.xml'));
      const config = await readPrivilegeConfig(file, {
        onWarning,
        loadPolicy: (name, position) => this.#loadPolicy(name, position),
      });
      ({ challengeHandler: this.#challengeHandler, ssoHandler: this.#ssoHandler } = config);
      const store = await XmlPrivilegeStore.open({ ...config, writeTo: agent.options.stateDir && agent.paths.state });
      this.#source = { settings: this.#complete(config.settings), store, persistSessions: config.persistSessions };
    }
    this.#use(this.#source.store);
  }

  override async start(): Promise<void> {
    const { store: files, persistSessions } = this.#source!;
    const sharedStore = await this.#openSharedStore();
    if (sharedStore) {
      const shared = this.#shared ?? new SharedPrivileges(this.agent, this.logger);
      await shared.start(sharedStore, files.model);
      if (!this.#shared) this.#use((this.#shared = shared), shared.sessions);
    } else if (persistSessions && this.state === 'INITIALIZED') {
      const { temp } = this.agent.paths;
      await mkdir(temp, { recursive: true });
      this.#use(files, await FileSessionStore.open(join(temp, 'sessions.json')));
    }
    const sweep = (): void =>
      void this.manager.sweep().catch((err: unknown) => this.logger.warn({ err }, 'Expired sessions were not removed'));
    this.#sweeper = setInterval(sweep, SWEEP_MILLIS).unref();
  }

  override stop(): void | Promise<void> {
    clearInterval(this.#sweeper);
    return this.#shared?.stop();
  }

  /** What `agent.privileges` gives. A subclass can put another in its place. */
  get manager(): PrivilegeManager {
    if (this.#manager) return this.#manager;
    throw new UnavailableError(`${this.name} has not been initialized.`);
  }

  /** @internal */
  get _setup(): PrivilegeSetup {
    if (this.#managerOptions)
      return {
        managerOptions: this.#managerOptions,
        challengeHandler: this.#challengeHandler,
        ssoHandler: this.#ssoHandler,
      };
    throw new UnavailableError(`${this.name} has not been initialized.`);
  }

  /** Beside the first realm whose store other agents can use. */
  async #openSharedStore(): Promise<RealmStore | undefined> {
    const realms = this.agent.findComponent(RealmHandler);
    const realm = realms?.realms.find((candidate) => realms.persistenceHandlerOf(candidate)?.isShared);
    if (!realms || !realm || !this.properties.getBoolean('shareUsers', true)) return undefined;
    return realms.persistenceHandlerOf(realm)!.openStore(realm.name, PRIVILEGE_REALM);
  }

  #use(store: PrivilegeStore, sessionStore?: SessionStore): void {
    const { settings } = this.#source!;
    const now = (): number => this.agent.clock.now();
    this.#managerOptions = { settings, store, sessionStore, now, onWarning: warningsTo(this.logger) };
    this.#manager = new PrivilegeManager(this.#managerOptions);
  }

  #complete(settings: PrivilegeSettings): PrivilegeSettings {
    const { agent } = this;
    const iterations = agent.options.hashIterationsForTests;
    return {
      ...settings,
      ...agent.findComponent(SessionHandler)?._lengths,
      defaultLocale: agent.locale,
      hashing: iterations ? { ...settings.hashing, newIterations: iterations } : settings.hashing,
    };
  }

  async #loadPolicy(name: string, position: Position): Promise<PrivilegePolicy | undefined> {
    const policy = await this.agent.findImplementation('A privilege policy', name, position);
    if (policy === undefined || (typeof policy === 'function' && !/^class\b/.test(String(policy))))
      return policy as PrivilegePolicy | undefined;
    throw new ConfigurationError(`The privilege policy ${name} must be a function that takes the check.`, { position });
  }
}

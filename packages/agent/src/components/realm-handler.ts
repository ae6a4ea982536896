import { NotFoundError, quote } from '@strolch/errors';
import type { TemplateDefinition } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { loadDefinitions } from '../config/templates.js';
import { StrolchComponent } from '../core/component.js';
import { Realm, realmsOf } from '../core/realm.js';
import { DEFAULT_REALM, readRealmSettings, realmKey } from '../realm/settings.js';
import { PersistenceHandler } from './persistence-handler.js';
import { PrivilegeHandler } from './privilege-handler.js';

/** Opens and closes the agent's realms. */
export class RealmHandler extends StrolchComponent {
  static override readonly componentName: string = 'RealmHandler';

  readonly #realms = new Map<string, Realm>();
  readonly #handlers = new Map<Realm, PersistenceHandler>();

  override startsAfter(other: StrolchComponent): boolean {
    return other instanceof PrivilegeHandler || other instanceof PersistenceHandler;
  }

  override initialize(): void {
    const privileges = this.agent.getComponent(PrivilegeHandler);
    for (const name of this.properties.getList('realms', [DEFAULT_REALM])) {
      const settings = readRealmSettings(this.properties, name);
      const realm = new Realm(
        this.agent,
        settings,
        (certificate) => privileges.manager.validate(certificate),
        this.logger,
      );
      this.#realms.set(name, realm);
      if (realm.mode === 'CACHED' || realm.mode === 'TRANSACTIONAL')
        this.#handlers.set(realm, this.#chooseHandler(realm));
      this.#handlers.get(realm)?.configure?.(name);
    }
  }

  override async start(): Promise<void> {
    try {
      for (const realm of this.realms) {
        await this.definitionsOf(realm);
        await realm._start(await this.#handlers.get(realm)?.openStore(realm.name));
        if (!this.agent.options.keepTemplates) await realm._applyTemplates();
      }
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  override async stop(): Promise<void> {
    const outcomes = await Promise.allSettled(this.realms.map((realm) => realm._stop()));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  get realms(): Realm[] {
    return [...this.#realms.values()];
  }

  /** By its name, or that of a user, or else the default realm. If there is only one, it is the default. */
  getRealm(nameOrUser?: string | Certificate): Realm {
    const realm = this.findRealm(nameOrUser);
    if (realm) return realm;
    const name = nameOf(nameOrUser) ?? DEFAULT_REALM;
    throw new NotFoundError(`There is no realm ${quote(name)}.`);
  }

  /** As `getRealm`, but undefined if there is none. */
  findRealm(nameOrUser?: string | Certificate): Realm | undefined {
    const name = nameOf(nameOrUser);
    return (
      this.#realms.get(name ?? DEFAULT_REALM) ??
      (name === undefined && this.#realms.size === 1 ? this.realms[0] : undefined)
    );
  }

  /** The templates that are defined in code for a realm: the agent's, and those of the modules in its property `templates`. */
  async definitionsOf(realm: Realm): Promise<readonly TemplateDefinition[]> {
    const { _configuration: configuration, _implementations: implementations } = this.agent;
    const key = realmKey('templates', realm.name);
    const modules = this.properties.find(key) === undefined ? [] : this.properties.getList(key);
    return (realm._definitions = await loadDefinitions(configuration.templates ?? [], modules, implementations));
  }

  /** The handler that keeps a realm's store; undefined if the realm lives in memory. */
  persistenceHandlerOf(realm: Realm): PersistenceHandler | undefined {
    return this.#handlers.get(realm);
  }

  #chooseHandler({ name, mode }: Realm): PersistenceHandler {
    const key = realmKey('persistenceHandler', name);
    const handlers = this.agent.components.filter((component) => component instanceof PersistenceHandler);
    if (handlers.length === 0) {
      const remedy = 'Add one, such as @strolch/persistence-sqlite#SqlitePersistenceHandler';
      throw this.properties.error(
        realmKey('dataStoreMode', name),
        `is ${mode}, which needs a persistence handler. ${remedy}`,
      );
    }
    const only = handlers.length === 1 && this.properties.find(key) === undefined;
    const chosen = only
      ? handlers[0]!.name
      : this.properties.getChoice(
          key,
          handlers.map((handler) => handler.name),
        );
    return handlers.find((handler) => handler.name === chosen)!;
  }
}

function nameOf(nameOrUser: string | Certificate | undefined): string | undefined {
  if (typeof nameOrUser !== 'object') return nameOrUser;
  return nameOrUser.properties.realm ? realmsOf(nameOrUser)[0] : undefined;
}

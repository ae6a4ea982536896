import type { RealmStore, Seed } from '@strolch/engine';
import { StoreError } from '@strolch/errors';
import { StrolchComponent } from '../core/component.js';
import { realmKey } from '../realm/settings.js';

/** Gives CACHED and TRANSACTIONAL realms their stores. It contacts none until a realm asks. */
export abstract class PersistenceHandler extends StrolchComponent {
  static override readonly componentName: string = 'PersistenceHandler';

  /** Whether several agents can use its stores. Users and sessions are then kept there too. */
  readonly isShared: boolean = false;

  /** Reads and checks the properties for a realm that will use it, while the agent initializes. */
  configure?(realm: string): void;

  /**
   * The realm closes the store when it stops. Undefined means that the realm is kept in memory only. A shared handler is
   * also asked for a store beside a realm's, which is `storedAs` another name.
   */
  abstract openStore(realm: string, storedAs?: string): Promise<RealmStore | undefined>;

  /**
   * The elements, the history and the audits of a realm as they are at one moment, also while an agent runs on it. It
   * takes no lock and changes nothing, and the handler need only be initialized. A store that does not exist yet is a
   * `NotFoundError`.
   */
  abstract readStore(realm: string): AsyncIterable<Seed>;

  /** The key of a property for one realm. */
  protected realmKey(key: string, realm: string): string {
    return realmKey(key, realm);
  }
}

/** What Java's early releases used for tests: CACHED and TRANSACTIONAL realms that are not stored. */
export class InMemoryPersistenceHandler extends PersistenceHandler {
  async openStore(): Promise<undefined> {
    return undefined;
  }

  readStore(realm: string): never {
    throw new StoreError(`The realm ${realm} is kept in memory only, and so has no store to read.`);
  }
}

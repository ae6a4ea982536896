import type { RealmStore } from '../engine/store-contract.js';
import { realmKey } from '../realm/settings.js';
import { StrolchComponent } from './component.js';

/** Gives CACHED and TRANSACTIONAL realms their stores. It contacts none until a realm asks. */
export abstract class PersistenceHandler extends StrolchComponent {
  static override readonly componentName: string = 'PersistenceHandler';

  /** The realm closes the store when it stops. Undefined means that the realm is kept in memory only. */
  abstract openStore(realm: string): Promise<RealmStore | undefined>;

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
}

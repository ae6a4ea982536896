import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { PrivilegeHandler, RealmHandler, SessionHandler, type StrolchAgent } from '@strolch/agent';
import { privilegeSetupOf } from '@strolch/agent/internal';
import { PersistenceHandler } from '@strolch/agent/store';
import { definePrivileges, PrivilegeManager } from '@strolch/privilege';
import type { Administration, Certificate, PrivilegeModel, PrivilegeStore } from '@strolch/privilege';
import type { RuntimeOptions } from '../options.js';
import { withAgent } from '../runtime/open.js';

export interface Administrator {
  readonly agent: StrolchAgent;
  readonly admin: Administration;
  readonly certificate: Certificate;
  /** The runtime's own users, roles and groups. */
  readonly model: PrivilegeModel;
}

const PRIVILEGES = ['SystemAction', 'PrivilegeAddUser', 'PrivilegeAddRoleToUser', 'PrivilegeSetUserPassword'];

/** Runs work on a runtime's users, in its files or in the database that its agents share. No realm is loaded. */
export function withAdministrator<T>(
  folder: string,
  options: RuntimeOptions,
  work: (administrator: Administrator) => Promise<T>,
): Promise<T> {
  const kept = [PrivilegeHandler, SessionHandler, RealmHandler, PersistenceHandler];
  const administer = async (agent: StrolchAgent): Promise<T> => {
    const handler = agent.getComponent(PrivilegeHandler);
    const realms = agent.getComponent(RealmHandler);
    const isShared = realms.realms.some((realm) => realms.persistenceHandlerOf(realm)?.isShared);
    try {
      // Without a shared store, a start would only open the session file, which belongs to the agent.
      if (isShared) await handler.start();
      const { store, ...rest } = privilegeSetupOf(agent).managerOptions;
      const name = randomUUID();
      const roles = { [name]: Object.fromEntries(PRIVILEGES.map((privilege) => [privilege, true as const])) };
      const owner = await definePrivileges({ users: [{ username: name, state: 'SYSTEM', roles: [name] }], roles });
      const manager = new PrivilegeManager({
        ...rest,
        onWarning: undefined,
        store: new StoreWithOwner(store, owner, name, options.stateDir),
      });
      return await manager.runAs(name, (certificate) =>
        work({ agent, admin: manager.admin, certificate, model: store.model }),
      );
    } finally {
      await handler.stop();
    }
  };
  return withAgent(folder, options, administer, kept);
}

/** Shows one more user and role, and saves neither: whoever can write the users needs no login to change them. */
class StoreWithOwner implements PrivilegeStore {
  readonly #extended = new WeakMap<PrivilegeModel, PrivilegeModel>();

  constructor(
    private readonly store: PrivilegeStore,
    private readonly owner: PrivilegeModel,
    private readonly name: string,
    private readonly stateDir: string | undefined,
  ) {}

  get model(): PrivilegeModel {
    return this.#extend(this.store.model);
  }

  async update(change: (model: PrivilegeModel) => PrivilegeModel): Promise<void> {
    if (this.stateDir) await mkdir(this.stateDir, { recursive: true });
    await this.store.update((model) => ({
      ...model,
      users: change(this.#extend(model)).users.filter(({ username }) => username !== this.name),
    }));
  }

  #extend(model: PrivilegeModel): PrivilegeModel {
    const extended = this.#extended.get(model) ?? {
      ...model,
      users: [...model.users, ...this.owner.users.filter(({ username }) => username === this.name)],
      roles: [...model.roles, ...this.owner.roles.filter(({ name }) => name === this.name)],
    };
    this.#extended.set(model, extended);
    return extended;
  }
}

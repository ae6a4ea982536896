import { PrivilegeHandler } from '@strolch/agent';
import { OBJECT_TYPES } from '@strolch/model';
import { definePrivileges, MemoryPrivilegeStore, PrivilegeManager } from '@strolch/privilege';
import { AGENT_USER } from '@strolch/privilege/internal';

const PRIVILEGES = [
  ...['SystemAction', 'Service', 'Search'],
  ...['Get', 'Add', 'Update', 'Remove'].flatMap((operation) => OBJECT_TYPES.map((kind) => operation + kind)),
];

/**
 * Stands in for the runtime's users while a command works on its data. Whoever can open the stores needs no login,
 * and the users and sessions of an agent that is running are left alone.
 */
export class OwnerPrivileges extends PrivilegeHandler {
  #manager: PrivilegeManager | undefined;

  override async initialize(): Promise<void> {
    this.properties.ignore(...this.properties.keys);
    const roles = { [AGENT_USER]: Object.fromEntries(PRIVILEGES.map((name) => [name, true as const])) };
    const model = await definePrivileges({ users: [], roles });
    this.#manager = new PrivilegeManager({ store: new MemoryPrivilegeStore(model) });
  }

  override async start(): Promise<void> {}

  override stop(): void {}

  override get manager(): PrivilegeManager {
    return this.#manager ?? super.manager;
  }
}

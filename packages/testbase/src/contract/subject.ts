import { RealmHandler, type StrolchAgent } from '@strolch/agent';
import type {
  AgentDefinition,
  ComponentClass,
  ComponentDefinition,
  OpenTransaction,
  PropertyValues,
  ReadTransaction,
  Transaction,
} from '@strolch/agent';
import { Resource, type ElementKey } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { RuntimeMock } from '../runtime-mock.js';

export interface StoreContractOptions {
  readonly mode: 'CACHED' | 'TRANSACTIONAL';
  /** The persistence handler, set up for a new and empty store on each call. A relative path is in a temporary folder. */
  readonly handler: () => ComponentClass | ComponentDefinition | Promise<ComponentClass | ComponentDefinition>;
}

export interface ContractCase {
  readonly name: string;
  /** The realm's properties, beside its mode. */
  readonly realm?: PropertyValues;
  readonly check: (subject: Subject) => Promise<void>;
}

/** An agent on the store under test, with a user who is logged in. */
export class Subject {
  private constructor(
    readonly runtime: RuntimeMock,
    private user: Certificate,
  ) {}

  static async start({ mode, handler }: StoreContractOptions, realm: PropertyValues = {}): Promise<Subject> {
    const definition: AgentDefinition = {
      applicationName: 'Store contract',
      privileges: {
        users: [{ username: 'clerk', password: 'clerk', firstname: 'Test', lastname: 'Clerk', roles: ['Clerk'] }],
        roles: { Clerk: { Search: true } },
      },
      components: [{ impl: RealmHandler, properties: { dataStoreMode: mode, ...realm } }, await handler()],
    };
    const runtime = await RuntimeMock.start(definition);
    return new Subject(runtime, await runtime.login('clerk'));
  }

  get agent(): StrolchAgent {
    return this.runtime.agent;
  }

  read<T>(work: (tx: ReadTransaction) => T | PromiseLike<T>): Promise<T> {
    return this.runtime.read(this.user, work);
  }

  write<T>(work: (tx: Transaction) => T | PromiseLike<T>, action?: string): Promise<T> {
    return this.runtime.getRealm().transaction(this.user, work, { action });
  }

  open(): OpenTransaction {
    return this.runtime.openTx(this.user);
  }

  async restart(): Promise<void> {
    await this.runtime.restart();
    this.user = await this.runtime.login('clerk');
  }

  /** Checks now, and again with a new agent that has only the store to go by. */
  async beforeAndAfterRestart(check: (tx: ReadTransaction) => Promise<void>): Promise<void> {
    await this.read(check);
    await this.restart();
    await this.read(check);
  }
}

export function item(id: string, count = 0, type = 'Item'): Resource {
  return new Resource({ id, name: 'Item', type }).setInteger('count', count);
}

export function itemKey(id: string): ElementKey<'Resource'> {
  return { objectType: 'Resource', type: 'Item', id };
}

/** `id=count` of all items, sorted. */
export async function listItems(tx: ReadTransaction): Promise<string[]> {
  const items: string[] = [];
  for await (const element of tx.stream('Resource', 'Item')) items.push(`${element.id}=${element.getInteger('count')}`);
  return items.sort();
}

export async function increment(tx: Transaction, id: string): Promise<void> {
  const element = await tx.getResourceBy('Item', id, true);
  tx.update(element.setInteger('count', element.getInteger('count') + 1));
}

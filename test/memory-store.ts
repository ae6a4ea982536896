import { setImmediate as nextTurn } from 'node:timers/promises';
import { createLogger, RealmHandler, StrolchAgent, type Audit, type PropertyValues } from '@strolch/agent';
import { compareCodePoints, PersistenceHandler, supersededBy, type Batch, type RealmStore } from '@strolch/agent/store';
import type { ElementKey, RootElement } from '@strolch/model';
import { PRIVILEGES } from '../test-support/runtime.js';

const keyOf = ({ objectType, type, id }: ElementKey) => JSON.stringify([objectType, type, id]);

/** A store as someone else might write it, with only the members that the contract requires. Tests reach into it. */
export class MemoryStore implements RealmStore {
  readonly description = 'a Map';
  cluster: RealmStore['cluster'];
  /** The first fills it. */
  batches: Batch[] = [];
  elements = new Map<string, RootElement>();
  /** Awaited before each commit and each scan. */
  hooks: { commit?: (batch: Batch) => unknown; scan?: () => unknown } = {};
  #history = new Map<string, { element: RootElement; sequence: number }[]>();
  #audits: { audit: Audit; sequence: number }[] = [];
  #unlocked: Promise<void> = Promise.resolve();
  isLocked = false;

  /** Lets several agents use it. They get no hints, and each leads whatever it asks for. */
  share(logLength = Infinity): this {
    this.cluster = {
      changesSince: async (sequence) =>
        this.batches.length - sequence > logLength ? undefined : this.batches.slice(sequence),
      watch: () => undefined,
      tryLead: async () => async () => undefined,
      lockWrites: async () => {
        const before = this.#unlocked;
        let unlock!: () => void;
        this.#unlocked = new Promise((resolve) => (unlock = resolve));
        await before;
        this.isLocked = true;
        return async () => ((this.isLocked = false), unlock());
      },
    };
    return this;
  }

  /** Takes the last batches back. */
  rewind(count: number): void {
    for (const { commits } of this.batches.splice(-count).reverse()) {
      for (const change of commits.flatMap(({ changes }) => changes).reverse()) this.#put(change, change.before);
    }
  }

  content() {
    const history = [...this.#history.values()].flat().map(({ element }) => element);
    return { elements: [...this.elements.values()], history, audits: this.#audits.map(({ audit }) => audit) };
  }

  async initialize(seed): Promise<boolean> {
    if (this.batches.length > 0) return false;
    const parts = [];
    for await (const part of seed()) parts.push(part);
    for (const { elements = [], history = [], audits = [] } of parts) {
      for (const element of elements) this.#put(element, element);
      this.#archive(history, audits, 1);
    }
    return this.batches.push({ sequence: 1, id: 'first', commits: [] }) > 0;
  }

  async sequence() {
    return this.batches.length;
  }

  async get(keys) {
    return this.#reading(keys.flatMap((key) => this.elements.get(keyOf(key)) ?? []));
  }

  async scan({ objectType, type, after, limit }) {
    await this.hooks.scan?.();
    const all = [...this.elements.values()].filter(
      (element) => element.objectType === objectType && element.type === type,
    );
    const rest = all.filter(({ id }) => after === undefined || compareCodePoints(id, after) > 0);
    return this.#reading(rest.sort((a, b) => compareCodePoints(a.id, b.id)).slice(0, limit));
  }

  async count(kind) {
    const counts = new Map<string, number>();
    for (const { objectType, type } of this.elements.values())
      if (objectType === kind) counts.set(type, (counts.get(type) ?? 0) + 1);
    return this.#reading(counts);
  }

  async commit(batch: Batch, keepHistory: boolean): Promise<boolean> {
    await (this.hooks.commit?.(batch) ?? nextTurn());
    if (batch.sequence !== this.batches.length + 1) return false;
    for (const { changes, audits } of batch.commits) {
      for (const change of changes) this.#put(change, change.after);
      this.#archive(keepHistory ? changes.flatMap(supersededBy) : [], audits, batch.sequence);
    }
    return this.batches.push(batch) > 0;
  }

  async history(key, upTo) {
    return (this.#history.get(keyOf(key)) ?? [])
      .filter(({ sequence }) => sequence <= upTo)
      .map(({ element }) => element);
  }

  async lastVersions(keys) {
    return keys.map((key) => this.#history.get(keyOf(key))?.at(-1)?.element.version?.version);
  }

  async audits({ from, to, offset = 0, limit = Infinity, ...fields }: any, upTo) {
    const matches = (audit: Audit) =>
      !(from > audit.date || to < audit.date) &&
      Object.entries(fields).every(([field, value]) => value === undefined || audit[field] === value);
    const found = this.#audits.filter(({ audit, sequence }) => sequence <= upTo && matches(audit)).reverse();
    return { audits: found.slice(offset, offset + limit).map(({ audit }) => audit), size: found.length };
  }

  async close() {}

  #reading<T>(value: T) {
    return { value, sequence: this.batches.length };
  }

  #put(key: ElementKey, element: RootElement | undefined): void {
    if (element) this.elements.set(keyOf(key), element);
    else this.elements.delete(keyOf(key));
  }

  #archive(history: readonly RootElement[], audits: readonly Audit[], sequence: number): void {
    for (const element of history)
      this.#history.set(keyOf(element), [...(this.#history.get(keyOf(element)) ?? []), { element, sequence }]);
    for (const audit of audits) this.#audits.push({ audit, sequence });
  }
}

export function handlerOf(store: MemoryStore) {
  return class extends PersistenceHandler {
    openStore = async () => store;
    async *readStore() {
      yield store.content();
    }
  };
}

const running: StrolchAgent[] = [];
export const destroyAgents = () => Promise.all(running.splice(0).map((agent) => agent.destroy()));

/** An agent that asks a shared store for news only when it has to. Without a store, its realm is in memory. */
export async function startOn(
  store: MemoryStore | undefined,
  realmProperties: PropertyValues = {},
  components = [],
  options = {},
) {
  const warnings: string[] = [];
  const logger = createLogger({ level: 'warn', stream: { write: (line) => void warnings.push(JSON.parse(line).msg) } });
  const agent = new StrolchAgent({ logger, hashIterationsForTests: 10, ...options });
  const properties = { dataStoreMode: store ? 'CACHED' : 'EMPTY', pollIntervalMs: 3_600_000, ...realmProperties };
  running.push(agent);
  await agent.setup('dev', {
    applicationName: 'Faults',
    privileges: PRIVILEGES,
    components: [{ impl: RealmHandler, properties }, ...(store ? [handlerOf(store)] : []), ...components],
  });
  await agent.start();
  const [realm, admin] = [agent.getRealm(), await agent.privileges.authenticate('admin', 'admin')];
  const write = (work, action?: string): Promise<any> => realm.transaction(admin, work, { action });
  const read = (work): Promise<any> => realm.read(admin, work);
  return {
    ...{ agent, realm, admin, warnings, write, read },
    add: (...elements) => write((tx) => elements.forEach((element) => tx.add(element))),
    quantityOf: (id: string) => read(async (tx) => (await tx.getResourceBy('Book', id))?.getInteger('quantity')),
    increment: (id: string, by = 1) => write((tx) => increment(tx, id, by)),
  };
}

export async function increment(tx, id: string, by = 1) {
  const book = await tx.getResourceBy('Book', id, true);
  tx.update(book.setInteger('quantity', book.getInteger('quantity') + by));
}

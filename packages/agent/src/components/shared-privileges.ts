import { setTimeout as sleep } from 'node:timers/promises';
import type { Change, RealmStore } from '@strolch/engine';
import type { PrivilegeModel, PrivilegeStore, SessionRecord, SessionStore } from '@strolch/privilege';
import type { Agent } from '../core/agent.js';
import { OWN_CERTIFICATE } from '../realm/own-certificate.js';
import { Realm } from '../core/realm.js';
import type { Transaction } from '../core/transaction.js';
import type { Logger } from '../logger.js';
import { runInScope } from '../nesting.js';
import type { RealmSettings } from '../realm/settings.js';
import {
  mergeFiles,
  modelOf,
  readModel,
  SECTIONS,
  toElement,
  valueOf,
  writeModel,
  type Entry,
  type Section,
} from './privilege-elements.js';

/** The name under which users and sessions are stored beside the application's realms. */
export const PRIVILEGE_REALM = '$privileges';

const POLL_MILLIS = 100;
/** Taking something away returns only after the other agents have had two polls to learn of it. */
const SPREAD_MILLIS = 250;

const SETTINGS: RealmSettings = {
  name: PRIVILEGE_REALM,
  mode: 'CACHED',
  modelFile: undefined,
  indexes: [],
  versioning: false,
  audit: false,
  auditReads: false,
  observers: false,
  lockTimeoutMillis: 10_000,
  idleTimeoutMillis: 60_000,
  pollMillis: POLL_MILLIS,
};

/**
 * Users, roles, groups and sessions in a store that several agents share. They are elements of a realm of their own,
 * so they are cached, followed and changed as safely as any other.
 */
export class SharedPrivileges implements PrivilegeStore {
  readonly sessions: SessionStore;
  readonly #realm: Realm;
  readonly #entries: Record<Section, Map<string, Entry>> = { users: new Map(), roles: new Map(), groups: new Map() };
  readonly #sessions = new Map<string, SessionRecord>();
  #model: PrivilegeModel | undefined;

  constructor(agent: Agent, logger: Logger) {
    this.#realm = new Realm(agent, SETTINGS, () => undefined, logger);
    this.sessions = {
      get: (tokenHash) => this.#sessions.get(tokenHash),
      list: () => [...this.#sessions.values()],
      add: (record) => this.#write((tx) => tx.add(toElement('sessions', record.tokenHash, record))),
      amend: (tokenHash, changes) =>
        this.#write(async (tx) => {
          const stored = await tx.getResourceBy('sessions', tokenHash);
          if (stored) tx.update(toElement('sessions', tokenHash, { ...valueOf<SessionRecord>(stored), ...changes }));
        }),
      remove: async (tokenHashes) => {
        await this.#write(async (tx) => {
          for (const id of tokenHashes)
            if (await tx.getResourceBy('sessions', id)) tx.remove({ objectType: 'Resource', type: 'sessions', id });
        });
        await sleep(SPREAD_MILLIS);
      },
      refresh: () => this.refresh(),
    };
  }

  get model(): PrivilegeModel {
    return (this.#model ??= modelOf((section) => [...this.#entries[section].values()]));
  }

  /** Takes in what has changed in the files since an agent last started; all else stays as the store has it. */
  async start(store: RealmStore, files: PrivilegeModel): Promise<void> {
    let missed: Change[] | undefined = [];
    await this.#realm._start(store, ({ changes }) =>
      changes.forEach((change) => (missed ? missed.push(change) : this.#apply(change))),
    );
    try {
      for (const entries of [...Object.values(this.#entries), this.#sessions]) entries.clear();
      await this.#realm.read(OWN_CERTIFICATE, async (tx) => {
        for await (const element of tx.stream('Resource'))
          this.#apply({ type: element.type, id: element.id, after: element });
      });
      for (const change of missed) this.#apply(change);
      missed = undefined;
      await this.#write((tx) => mergeFiles(tx, files));
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  stop(): Promise<void> {
    return this.#realm._stop();
  }

  async update(change: (model: PrivilegeModel) => PrivilegeModel, incidental = false): Promise<void> {
    await this.#write(async (tx) => {
      const before = await readModel(tx);
      writeModel(tx, before, change(before));
    });
    if (!incidental) await sleep(SPREAD_MILLIS);
  }

  /** With the store out of reach nothing can have changed, and what is known here still holds. */
  refresh(): Promise<void> {
    return this.#realm.sync().catch(() => undefined);
  }

  /** A session is touched from inside the application's transactions, which this one is no part of. */
  #write(work: (tx: Transaction) => void | Promise<void>): Promise<void> {
    return runInScope(undefined, (own) => this.#realm.transaction(OWN_CERTIFICATE, own), work);
  }

  #apply({ type, id, after }: Pick<Change, 'type' | 'id' | 'after'>): void {
    const section = SECTIONS.find((known) => known === type);
    const target: Map<string, unknown> | undefined = section
      ? this.#entries[section]
      : type === 'sessions'
        ? this.#sessions
        : undefined;
    if (after) target?.set(id, valueOf(after));
    else target?.delete(id);
    if (section) this.#model = undefined;
  }
}

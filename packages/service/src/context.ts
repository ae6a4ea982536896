import type { Logger, ReadTransaction, Realm, StrolchAgent, Transaction } from '@strolch/agent';
import { tellingOfStorage } from '@strolch/agent/internal';
import type { Certificate } from '@strolch/privilege';
import type { ServiceContext } from './service.js';

export class Context implements ServiceContext {
  /** Whether one of its transactions has stored a change. */
  committed = false;

  constructor(
    readonly agent: StrolchAgent,
    readonly certificate: Certificate,
    readonly logger: Logger,
    private readonly action: string,
    private readonly realmName: string | undefined,
  ) {}

  get realm(): Realm {
    return this.agent.getRealm(this.realmName ?? this.certificate);
  }

  // Fields, so that a service can destructure its context.
  readonly transaction = <T>(work: (tx: Transaction) => T | PromiseLike<T>): Promise<T> =>
    this.realm.transaction(
      this.certificate,
      tellingOfStorage(work, () => (this.committed = true)),
      { action: this.action },
    );

  readonly read = <T>(work: (tx: ReadTransaction) => T | PromiseLike<T>): Promise<T> =>
    this.realm.read(this.certificate, work, { action: this.action });
}

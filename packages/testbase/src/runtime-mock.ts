import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createLogger, RealmHandler, StrolchAgent } from '@strolch/agent';
import type {
  AgentDefinition,
  AgentOptions,
  ComponentType,
  OpenTransaction,
  ReadTransaction,
  Realm,
} from '@strolch/agent';
import type { StrolchComponent, Transaction } from '@strolch/agent';
import { ConfigurationError, UsageError } from '@strolch/errors';
import type { Duration } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { ServiceHandler, type Service, type ServiceCall, type ServiceResult } from '@strolch/service';
import { ManualClock } from './manual-clock.js';
import { copyRuntime } from './runtime-copy.js';

export interface RuntimeMockOptions extends AgentOptions {
  /** Defaults to `dev`. */
  readonly environment?: string | undefined;
}

/** An agent on a temporary copy of a runtime. It needs no particular test runner, and logs nothing unless asked. */
export class RuntimeMock implements AsyncDisposable {
  #agent: StrolchAgent;

  private constructor(
    /** The copy, which is removed at the end. */
    readonly root: string,
    private readonly runtime: string | AgentDefinition,
    private readonly options: RuntimeMockOptions,
  ) {
    this.#agent = new StrolchAgent(options);
  }

  /**
   * Takes a runtime folder, or a definition whose `root`, if it has one, is copied. One without `components`, such as
   * `{ templates: [Article] }`, gets an empty realm in memory and a `ServiceHandler`.
   */
  static async start(
    runtime: string | Partial<AgentDefinition>,
    options: RuntimeMockOptions = {},
  ): Promise<RuntimeMock> {
    const source = typeof runtime === 'string' ? runtime : runtime.root;
    if (source !== undefined && !existsSync(source))
      throw new ConfigurationError(`The runtime folder ${resolve(source)} does not exist.`);
    const root = await mkdtemp(join(tmpdir(), 'strolch-runtime-'));
    const mock = new RuntimeMock(root, typeof runtime === 'string' ? root : completed(runtime, root), {
      logger: createLogger({ level: process.env.STROLCH_LOG_LEVEL ?? 'silent', pretty: true }),
      hashIterationsForTests: 1000,
      moduleRoot: source,
      ...options,
    });
    try {
      if (source !== undefined) await copyRuntime(source, root);
      await mock.#start();
    } catch (error) {
      await mock.destroy();
      throw error;
    }
    return mock;
  }

  get agent(): StrolchAgent {
    return this.#agent;
  }

  getComponent<C extends StrolchComponent>(typeOrName: ComponentType<C> | string): C {
    return this.#agent.getComponent(typeOrName);
  }

  getRealm(nameOrUser?: string | Certificate): Realm {
    return this.#agent.getRealm(nameOrUser);
  }

  /** The password defaults to the username. */
  login(username: string, password = username): Promise<Certificate> {
    return this.#agent.privileges.authenticate(username, password, { source: 'internal' });
  }

  logout(certificate: Certificate): Promise<void> {
    return this.#agent.privileges.invalidate(certificate);
  }

  runAsAgent<T>(work: (certificate: Certificate) => T | Promise<T>): Promise<T> {
    return this.#agent.privileges.runAsAgent(work);
  }

  /** In the user's realm, as are `transaction` and `openTx`. */
  read<T>(certificate: Certificate, work: (tx: ReadTransaction) => T | PromiseLike<T>): Promise<T> {
    return this.getRealm(certificate).read(certificate, work);
  }

  transaction<T>(certificate: Certificate, work: (tx: Transaction) => T | PromiseLike<T>): Promise<T> {
    return this.getRealm(certificate).transaction(certificate, work);
  }

  openTx(certificate: Certificate): OpenTransaction {
    return this.getRealm(certificate).openTx(certificate);
  }

  doService<A, R>(
    certificate: Certificate,
    service: Service<A, R>,
    ...call: ServiceCall<NoInfer<A>>
  ): Promise<ServiceResult<R>> {
    return this.getComponent(ServiceHandler).doService(certificate, service, ...call);
  }

  /** Gives the service's value, and throws its error. */
  async doServiceAssertResult<A, R>(
    certificate: Certificate,
    service: Service<A, R>,
    ...call: ServiceCall<NoInfer<A>>
  ): Promise<R> {
    return (await this.doService(certificate, service, ...call)).orThrow();
  }

  /** Gives the service's error, and throws if there is none. */
  async doServiceAssertResultFailed<A, R>(
    certificate: Certificate,
    service: Service<A, R>,
    ...call: ServiceCall<NoInfer<A>>
  ): Promise<Error> {
    const result = await this.doService(certificate, service, ...call);
    if (result.ok) throw new Error(`The service ${service.name} should have failed, but succeeded.`);
    return result.error;
  }

  /** Resolves when all observers have heard of all commits, and no component has work that is due. */
  async settle(): Promise<void> {
    const realms = this.#agent.findComponent(RealmHandler)?.realms ?? [];
    const progress = (): string => realms.map((realm) => realm.sequence).join();
    for (let before; before !== progress();) {
      before = progress();
      for (const realm of realms) await realm.observersIdle();
      for (const component of this.#agent.components) await component.settled?.();
    }
  }

  /** Needs the option `clock: new ManualClock()`. */
  async advance(by: Duration | number): Promise<void> {
    const { clock } = this.#agent;
    if (!(clock instanceof ManualClock))
      throw new UsageError('Start the RuntimeMock with { clock: new ManualClock() } to advance time.');
    await clock.advance(by, () => this.settle());
  }

  /** Replaces the agent with a new one on the same files. Only what was stored is still there. */
  async restart(): Promise<void> {
    await this.#agent.destroy();
    this.#agent = new StrolchAgent(this.options);
    await this.#start();
  }

  async destroy(): Promise<void> {
    try {
      await this.#agent.destroy();
    } finally {
      await rm(this.root, { recursive: true, force: true });
    }
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.destroy();
  }

  async #start(): Promise<void> {
    await this.#agent.setup(this.options.environment ?? 'dev', this.runtime);
    await this.#agent.start();
  }
}

function completed(given: Partial<AgentDefinition>, root: string): AgentDefinition {
  const {
    applicationName = 'Test',
    components,
    privileges = components ? undefined : { roles: {}, users: [] },
  } = given;
  const usual = [{ impl: RealmHandler, properties: { dataStoreMode: 'EMPTY' } }, ServiceHandler];
  return { ...given, applicationName, components: components ?? usual, privileges, root };
}

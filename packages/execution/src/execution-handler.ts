import { PostInitializer, RealmHandler, StrolchComponent, type Realm, type Transaction } from '@strolch/agent';
import type { Activity, State } from '@strolch/model';
import { StrolchJobsHandler } from '@strolch/service';
import { archiveExecutedActivitiesJob } from './archive-job.js';
import { adoptActivities, keepGoing, withdrawAllActivities, type ActivityKey } from './commands/activities.js';
import { Dispatcher } from './engine/dispatcher.js';
import { requestActionState } from './engine/request.js';
import { getExecutionState, setExecutionState, triggerExecution, type ExecutionState } from './handler-state.js';

export interface ExecutionStatistics {
  /** Whether this agent leads the realm's execution. */
  readonly leading: boolean;
  /** How many activities are in execution; 0 unless it leads. */
  readonly activities: number;
  /** How often this agent has looked at an activity. */
  readonly runs: number;
}

/**
 * Runs the activities of all realms. Of several agents on one store, one leads each realm. The methods work on any of
 * them, as the system user `agent`, each in a transaction of its own; `realm` defaults to the default realm. Machines
 * repeat their signals, so unlike the commands they accept a change that has already been made, and do nothing.
 */
export class ExecutionHandler extends StrolchComponent {
  static override readonly componentName: string = 'ExecutionHandler';

  readonly #dispatchers = new Map<Realm, Dispatcher>();
  readonly #runs = new Map<Realm, number>();
  #withdrawals: (() => Promise<void>)[] = [];
  #restart: boolean | undefined;
  #concurrency = 0;

  /** Policies may use any component, from the first moment on. */
  override startsAfter(other: StrolchComponent): boolean {
    return !(other instanceof PostInitializer);
  }

  override initialize(): void {
    const { properties } = this;
    properties.ignore('lockRetries');
    this.#restart = properties.find('restartExecution') ? properties.getBoolean('restartExecution') : undefined;
    this.#concurrency = properties.getInteger('concurrency', 200, 1);
    this.agent.findComponent(StrolchJobsHandler)?.provide(archiveExecutedActivitiesJob);
  }

  override async start(): Promise<void> {
    const { realms } = this.agent.getComponent(RealmHandler);
    for (const realm of realms) await this.#transact(realm.name, (tx) => this.#prepare(tx));
    await Promise.all(realms.map((realm) => this.#stand(realm)));
  }

  override async stop(): Promise<void> {
    await Promise.all(this.#withdrawals.splice(0).map((withdraw) => withdraw()));
  }

  /** Resolves when all that is due by the clock has been done, in the realms that this agent leads. */
  override async settled(): Promise<void> {
    for (;;) {
      for (const realm of this.#dispatchers.keys()) await realm.observersIdle();
      const busy = [...this.#dispatchers.values()].find(({ isIdle }) => !isIdle);
      if (!busy) return;
      await busy.idle();
    }
  }

  getStatistics(realm?: string): ExecutionStatistics {
    const found = this.agent.getRealm(realm);
    const dispatcher = this.#dispatchers.get(found);
    return { leading: dispatcher !== undefined, activities: dispatcher?.size ?? 0, runs: this.#runs.get(found) ?? 0 };
  }

  getExecutionState(realm?: string): Promise<ExecutionState> {
    return this.#transact(realm, getExecutionState);
  }

  setExecutionState(state: ExecutionState, realm?: string): Promise<void> {
    return this.#transact(realm, (tx) => setExecutionState(tx, state));
  }

  triggerExecution(realm?: string): Promise<void> {
    return this.#transact(realm, triggerExecution);
  }

  /** Starts a stored activity. */
  toExecution({ type, id }: ActivityKey, realm?: string): Promise<Activity> {
    return this.#transact(realm, async (tx) => keepGoing(tx, await tx.getActivityBy(type, id, true)));
  }

  toExecuted(actionLocator: string, realm?: string): Promise<void> {
    return this.#request(realm, actionLocator, 'Executed');
  }

  toWarning(actionLocator: string, realm?: string): Promise<void> {
    return this.#request(realm, actionLocator, 'Warning');
  }

  toStopped(actionLocator: string, realm?: string): Promise<void> {
    return this.#request(realm, actionLocator, 'Stopped');
  }

  toError(actionLocator: string, reason?: string, realm?: string): Promise<void> {
    return this.#request(realm, actionLocator, 'Error', reason);
  }

  async #prepare(tx: Transaction): Promise<void> {
    if (this.#restart) await adoptActivities(tx);
    // Where other agents may be at work, one that starts must not take it from them.
    if (this.#restart !== false || tx.realm.isShared) return;
    const count = await withdrawAllActivities(tx);
    if (count > 0)
      tx.afterCommit(() => this.logger.warn(`${count} activities are not resumed, since restartExecution is false`));
  }

  /** Resolves once it leads, unless other agents may be doing so. */
  #stand(realm: Realm): Promise<void> {
    const { agent, logger } = this;
    const onRun = (): void => void this.#runs.set(realm, (this.#runs.get(realm) ?? 0) + 1);
    return new Promise((resolve) => {
      const lead = async (term: AbortSignal): Promise<void> => {
        const dispatcher = new Dispatcher({ agent, realm, logger, concurrency: this.#concurrency, onRun }, term);
        this.#dispatchers.set(realm, dispatcher);
        if (realm.isShared) logger.info(`This agent leads execution in the realm ${realm.name}`);
        resolve();
        await dispatcher.serve().finally(() => this.#dispatchers.delete(realm));
      };
      this.#withdrawals.push(realm.lead('execution', lead));
      if (realm.isShared) resolve();
    });
  }

  #request(realm: string | undefined, locator: string, state: State, reason?: string): Promise<void> {
    return requestActionState((work) => this.#transact(realm, work), locator, state, { reason, mayRepeat: true });
  }

  #transact<T>(realm: string | undefined, work: (tx: Transaction) => Promise<T>): Promise<T> {
    const { agent } = this;
    return agent.privileges.runAsAgent((certificate) =>
      agent.getRealm(realm).transaction(certificate, work, { action: 'strolch.Execution' }),
    );
  }
}

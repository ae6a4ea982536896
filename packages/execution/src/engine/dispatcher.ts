import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger, Realm, StrolchAgent } from '@strolch/agent';
import { OBJECT_TYPES, type Activity, type ElementKey, type RootElement } from '@strolch/model';
import { activitiesInExecution, locatorOf } from '../elements.js';
import { HANDLER_KEY } from '../handler-state.js';
import { isInExecution, registeredSince } from '../marks.js';
import { isUnderWay, JobCounts, jobsTopic } from '../waiting/job-counts.js';
import { Queue } from '../waiting/queue.js';
import { topicsOfChange, Waits } from '../waiting/waits.js';
import { runActivity, type Outcome, type RunContext } from './run.js';

/** What the leader knows of one activity. All of it can be learned again from the realm. */
interface Controller extends ElementKey<'Activity'> {
  running: boolean;
  /** It was woken while it ran. */
  again: boolean;
  /** The version that its last run left. */
  version: number | undefined;
  /** The version that was last heard of while it ran. */
  heard: number | undefined;
  failures: number;
  cancelTimer: (() => void) | undefined;
}

export interface DispatcherOptions {
  readonly agent: StrolchAgent;
  readonly realm: Realm;
  readonly logger: Logger;
  readonly concurrency: number;
  readonly onRun: () => void;
}

const FIRST_RETRY_MILLIS = 1000;
const LONGEST_RETRY_MILLIS = 60_000;
const STOP_GRACE_MILLIS = 10_000;

/** Decides when each activity of a realm runs, for one term of leadership. */
export class Dispatcher {
  readonly #controllers = new Map<string, Controller>();
  readonly #ready = new Queue<Controller>();
  readonly #waits = new Waits<Controller>((controller) => this.#wake(controller));
  readonly #context: RunContext;
  #running = 0;
  #loading = true;
  #pumping = false;
  #onIdle: (() => void)[] = [];

  constructor(
    private readonly options: DispatcherOptions,
    private readonly term: AbortSignal,
  ) {
    this.#context = { agent: options.agent, realm: options.realm, jobs: new JobCounts(), term };
  }

  /** How many activities are in execution. */
  get size(): number {
    return this.#controllers.size;
  }

  get isIdle(): boolean {
    return this.#running === 0 && !this.#loading && (this.term.aborted || !this.#ready.first);
  }

  idle(): Promise<void> {
    return new Promise((resolve) => (this.isIdle ? resolve() : this.#onIdle.push(resolve)));
  }

  /** Resolves when the term is over and its runs have ended. */
  async serve(): Promise<void> {
    const { realm } = this.options;
    const unfollow = OBJECT_TYPES.map((objectType) =>
      realm.follow(objectType, {
        add: (elements) => this.#hear(elements, false),
        update: (elements) => this.#hear(elements, true),
        remove: (elements) => this.#hear(elements, false),
      }),
    );
    try {
      await this.#load();
      if (!this.term.aborted) await once(this.term, 'abort');
    } finally {
      for (const stop of unfollow) stop();
      for (const { cancelTimer } of this.#controllers.values()) cancelTimer?.();
      this.#loading = false;
      this.#announceIdle();
    }
    await Promise.race([this.idle(), sleep(STOP_GRACE_MILLIS, undefined, { ref: false })]);
  }

  async #load(): Promise<void> {
    const { agent, realm } = this.options;
    const activities = await agent.privileges.runAsAgent((certificate) =>
      realm.read(certificate, activitiesInExecution),
    );
    const oldestFirst = activities.map((root) => ({ root, since: registeredSince(root) ?? 0 }));
    for (const { root } of oldestFirst.sort((a, b) => a.since - b.since)) {
      if (isUnderWay(root)) this.#context.jobs.add(root);
      this.#wake(this.#controllerOf(root));
    }
    this.#loading = false;
    this.#pumpSoon();
  }

  #hear(elements: readonly RootElement[], updated: boolean): void {
    for (const element of elements) {
      if (this.#waits.listening) for (const topic of topicsOfChange(element)) this.#waits.changed(topic);
      if (element.objectType === 'Activity') this.#hearOf(element, updated);
      else if (isHandlerState(element)) for (const controller of this.#controllers.values()) this.#wake(controller);
    }
  }

  #hearOf(root: Activity, updated: boolean): void {
    const controller = isInExecution(root) ? this.#controllerOf(root) : this.#controllers.get(root.locator);
    if (!controller) return;
    const version = root.version?.version;
    // The leader hears of its own commits too, and those need no further run.
    if (updated && controller.running) controller.heard = version;
    else if (!updated || version !== controller.version) this.#wake(controller);
  }

  #controllerOf({ objectType, type, id, locator }: Activity): Controller {
    let controller = this.#controllers.get(locator);
    if (!controller) {
      const unknown = { version: undefined, heard: undefined, cancelTimer: undefined };
      controller = { objectType, type, id, running: false, again: false, failures: 0, ...unknown };
      this.#controllers.set(locator, controller);
    }
    return controller;
  }

  #wake(controller: Controller): void {
    if (controller.running) controller.again = true;
    else {
      this.#ready.add(controller);
      this.#pumpSoon();
    }
  }

  /** In a later turn of the event loop, so that requests are served between the runs. */
  #pumpSoon(): void {
    if (this.#pumping) return;
    this.#pumping = true;
    setImmediate(() => {
      this.#pumping = false;
      while (!this.#loading && !this.term.aborted && this.#running < this.options.concurrency) {
        const next = this.#ready.first;
        if (!next) break;
        this.#ready.delete(next);
        void this.#run(next);
      }
      this.#announceIdle();
    });
  }

  async #run(controller: Controller): Promise<void> {
    const { agent, logger, onRun } = this.options;
    controller.cancelTimer?.();
    Object.assign(controller, { running: true, again: false, heard: undefined, cancelTimer: undefined });
    this.#running++;
    onRun();
    const waitFor = this.#waits.begin(controller);
    try {
      const outcome = await runActivity(this.#context, controller);
      waitFor(outcome?.waits ?? []);
      this.#conclude(controller, outcome);
    } catch (err) {
      waitFor([]);
      const millis = Math.min(FIRST_RETRY_MILLIS * 2 ** controller.failures++, LONGEST_RETRY_MILLIS);
      if (!this.term.aborted) logger.error({ err }, `${locatorOf(controller)} could not run. Next try in ${millis} ms`);
      controller.running = false;
      this.#wakeAt(controller, agent.clock.now() + millis);
    } finally {
      this.#running--;
      this.#pumpSoon();
    }
  }

  #conclude(controller: Controller, outcome: Outcome | undefined): void {
    const { jobs } = this.#context;
    if (outcome && isUnderWay(outcome.root)) jobs.add(controller);
    else if (jobs.delete(controller)) this.#waits.changed(jobsTopic(controller.type));
    Object.assign(controller, { running: false, failures: 0, version: outcome?.root.version?.version });
    const missed = controller.heard !== undefined && controller.heard !== controller.version;
    if (controller.again || missed) this.#wake(controller);
    else if (outcome) this.#wakeAt(controller, outcome.dueAt);
    else this.#controllers.delete(locatorOf(controller));
  }

  #wakeAt(controller: Controller, time: number): void {
    const { clock } = this.options.agent;
    if (this.term.aborted || time === Infinity) return;
    if (time <= clock.now()) this.#wake(controller);
    else controller.cancelTimer = clock.schedule(time, () => this.#wake(controller));
  }

  #announceIdle(): void {
    if (this.isIdle) for (const resolve of this.#onIdle.splice(0)) resolve();
  }
}

function isHandlerState({ objectType, type, id }: ElementKey): boolean {
  return id === HANDLER_KEY.id && type === HANDLER_KEY.type && objectType === HANDLER_KEY.objectType;
}

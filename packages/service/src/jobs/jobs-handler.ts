import { setMaxListeners } from 'node:events';
import { PostInitializer, RealmHandler, StrolchComponent, type Realm } from '@strolch/agent';
import { implementationsOf } from '@strolch/agent/internal';
import { AlreadyExistsError, ConfigurationError, didYouMean, messageOf, NotFoundError, quote } from '@strolch/errors';
import { UnavailableError, ValidationError } from '@strolch/errors';
import type { Resource } from '@strolch/model';
import { compareText } from '@strolch/query';
import { Background, withGrace } from '../background.js';
import { exclusively } from './exclusive.js';
import { defineJob, isJob, type Job } from './job.js';
import { classNameOf, scheduleOf, STROLCH_JOB } from './model-jobs.js';
import { isNewlyScheduled } from './record.js';
import { reloadPoliciesJob, reloadPrivilegesJob } from './reload-jobs.js';
import { Schedule, type JobTiming } from './schedule.js';
import { ScheduledJob, type JobEntry, type JobStatus, type TakeTurn } from './scheduled-job.js';

export interface JobOptions extends JobTiming {
  /** Defaults to the job's name. Give one to schedule a job twice. */
  readonly id?: string | undefined;
  /** Defaults to the default realm. */
  readonly realm?: string | undefined;
}

/** Runs jobs, from code and from the model. Its methods check no privilege. */
export class StrolchJobsHandler extends StrolchComponent {
  static override readonly componentName: string = 'StrolchJobsHandler';

  readonly #background = new Background();
  /** What the model may name. */
  readonly #provided = new Map<string, Job>();
  readonly #jobs = new Map<string, ScheduledJob>();
  /** The last piece of work in each line. */
  readonly #lines = new Map<string, Promise<unknown>>();
  /** Set while it runs. */
  #stopping: AbortController | undefined;

  /** A job may use any other component. */
  override startsAfter(other: StrolchComponent): boolean {
    return !(other instanceof PostInitializer || other instanceof StrolchJobsHandler);
  }

  override async initialize(): Promise<void> {
    for (const job of [reloadJobsJob, reloadPoliciesJob, reloadPrivilegesJob]) this.provide(job);
    for (const name of this.properties.getList('jobs', [])) {
      const found = await this.agent.findImplementation('A job', name);
      if (isJob(found)) this.provide(found);
      else if (found !== undefined) throw this.properties.error('jobs', `names ${name}, which is not from defineJob`);
    }
  }

  override async start(): Promise<void> {
    const { signal } = (this.#stopping = new AbortController());
    setMaxListeners(0, signal);
    try {
      for (const job of this.#jobs.values()) job.start();
      for (const realm of this.#realms) this.#follow(realm, signal);
      await this.reloadJobs();
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  override stop(): Promise<void> {
    for (const job of this.#jobs.values()) job.stop();
    this.#stopping?.abort();
    this.#stopping = undefined;
    return withGrace(this.#background.idle());
  }

  /** Lets the model name a job, without scheduling it. */
  provide(job: Job): void {
    for (const name of [job.name, ...(job.aliases ?? [])]) this.#provided.set(name, job);
  }

  /** Schedules a job. Each agent of a cluster registers the same ones. It can be called before this component starts. */
  register(job: Job, { id = job.name, realm: realmName, ...timing }: JobOptions = {}): void {
    const realm = this.agent.getRealm(realmName);
    if (this.#jobs.has(keyOf(realm, id)))
      throw new AlreadyExistsError(`The realm ${realm.name} already has a job ${quote(id)}. Give this one an id.`);
    const [checked, schedule] = [defineJob(job), new Schedule(timing)];
    const findJob = async (): Promise<Job> => checked;
    this.provide(checked);
    this.#put({ id, name: id, realm, configureMethod: 'Programmatic', className: job.name, schedule, findJob });
  }

  /** By name. */
  async getJobs(): Promise<JobStatus[]> {
    const all = await Promise.all([...this.#jobs.values()].map((job) => job.status()));
    return all.sort((a, b) => compareText(a.name, b.name));
  }

  /** By its id or its name, as in the methods below. The realm is needed only if several have such a job. */
  async getJob(name: string, realm?: string): Promise<JobStatus> {
    return this.#find(name, realm).status();
  }

  /** Waits for a run that is under way, runs the job, and throws what it throws. */
  async runNow(name: string, realm?: string): Promise<void> {
    return this.#find(name, realm).runNow();
  }

  /** Keeps the job from running by itself, on all agents and after a restart. A run that is under way goes on. */
  async cancel(name: string, realm?: string): Promise<void> {
    return this.#find(name, realm).setCancelled(true);
  }

  /** Takes back `cancel`, and lets a job of the mode `Once` run once more. */
  async schedule(name: string, realm?: string): Promise<void> {
    return this.#find(name, realm).setCancelled(false);
  }

  /** Reads the model's jobs again. This also happens by itself when they change. */
  reloadJobs(): Promise<void> {
    return this.#inLine('reload', async () => {
      for (const realm of this.#realms) this.#load(realm, await this.#readModel(realm));
    });
  }

  get #realms(): Realm[] {
    return this.agent.getComponent(RealmHandler).realms;
  }

  #follow(realm: Realm, stopped: AbortSignal): void {
    const changed = async (resources: readonly Resource[]): Promise<void> => {
      for (const { id } of resources.filter(isNewlyScheduled)) this.#jobs.get(keyOf(realm, id))?.start();
      if (resources.some(({ type }) => type === STROLCH_JOB)) await this.reloadJobs();
    };
    const onReload = (): Promise<void> => this.reloadJobs();
    stopped.addEventListener(
      'abort',
      realm.follow('Resource', { add: changed, update: changed, remove: changed, onReload }),
    );
  }

  #readModel(realm: Realm): Promise<Resource[]> {
    return this.agent.privileges.runAsAgent((agent) =>
      realm.read(agent, async (tx) => {
        tx.suppressAudits();
        const resources: Resource[] = [];
        for await (const resource of tx.stream('Resource', STROLCH_JOB)) resources.push(resource);
        return resources;
      }),
    );
  }

  #load(realm: Realm, resources: readonly Resource[]): void {
    const ids = new Set(resources.map(({ id }) => id));
    for (const [key, job] of this.#jobs) {
      if (job.entry.realm !== realm || job.entry.configureMethod !== 'Model' || ids.has(job.entry.id)) continue;
      job.stop();
      this.#jobs.delete(key);
    }
    for (const resource of resources) {
      if (this.#jobs.get(keyOf(realm, resource.id))?.entry.configureMethod === 'Programmatic')
        this.logger.error(`${resource.locator} is left out, since a job from code has its id`);
      else this.#put(this.#entryOf(realm, resource));
    }
  }

  /** Users edit the model, so a fault in it must not stop the agent: the job is listed with it, and does not run. */
  #entryOf(realm: Realm, resource: Resource): JobEntry {
    const { id, name, locator } = resource;
    const entry = { id, name, realm, configureMethod: 'Model', className: classNameOf(resource) } as const;
    try {
      return { ...entry, schedule: scheduleOf(resource), findJob: () => this.#resolve(entry.className, locator) };
    } catch (error) {
      const fault = new ValidationError(`${locator}: ${messageOf(error)}`);
      this.logger.error(fault.message);
      return { ...entry, schedule: new Schedule({}), findJob: () => Promise.reject(fault) };
    }
  }

  /** For the same reason, the model cannot have a module loaded. */
  async #resolve(className: string, locator: string): Promise<Job> {
    const found =
      this.#provided.get(className) ??
      (className.includes('#') ? undefined : await implementationsOf(this.agent).find(className));
    if (isJob(found)) return found;
    const hint =
      didYouMean(className, this.#provided.keys()) ||
      (className.startsWith('li.strolch.')
        ? ' This job of Java Strolch is not built here.'
        : ` List it in the property jobs of ${this.name}.`);
    throw new ConfigurationError(`${locator}: className: No job has the name ${quote(className)}.${hint}`);
  }

  #put(entry: JobEntry): void {
    const key = keyOf(entry.realm, entry.id);
    const known = this.#jobs.get(key);
    const keepsTiming = JSON.stringify(known?.entry.schedule) === JSON.stringify(entry.schedule);
    const takeTurn: TakeTurn = (work) =>
      this.#inLine(key, async () => {
        if (!this.#stopping) throw new UnavailableError(`${this.name} is not running.`);
        await exclusively(entry.realm, `Job/${entry.id}`, this.#stopping.signal, work);
      });
    const job = known ?? new ScheduledJob(entry, this, takeTurn);
    job.entry = entry;
    this.#jobs.set(key, job);
    if (this.#stopping && !keepsTiming) job.start();
  }

  #inLine(line: string, work: () => Promise<void>): Promise<void> {
    const result = this.#background.run(() => Promise.resolve(this.#lines.get(line)).then(work));
    this.#lines.set(
      line,
      result.catch(() => undefined),
    );
    return result;
  }

  #find(name: string, realm: string | undefined): ScheduledJob {
    const jobs = [...this.#jobs.values()].filter(({ entry }) => realm === undefined || entry.realm.name === realm);
    const byId = jobs.filter(({ entry }) => entry.id === name);
    const [found, other] = byId.length > 0 ? byId : jobs.filter(({ entry }) => entry.name === name);
    if (other) throw new ValidationError(`Several jobs are called ${quote(name)}. Give its id and its realm.`);
    if (found) return found;
    const known = jobs.map(({ entry }) => entry.name);
    throw new NotFoundError(`There is no job ${quote(name)}.${didYouMean(name, known)}`);
  }
}

/** It is never needed, but models from Java name it. */
export const reloadJobsJob: Job = defineJob({
  name: 'strolch.ReloadJobs',
  aliases: ['li.strolch.job.ReloadJobsJob'],
  run: ({ agent }) => agent.getComponent(StrolchJobsHandler).reloadJobs(),
});

function keyOf(realm: Realm, id: string): string {
  return JSON.stringify([realm.name, id]);
}

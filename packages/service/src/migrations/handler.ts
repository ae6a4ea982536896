import { RealmHandler, StrolchComponent, type Transaction } from '@strolch/agent';
import { ConfigurationError, messageOf } from '@strolch/errors';
import { readProgress, writeProgress, type MigrationVersions } from './progress.js';
import { migrationsInCode, migrationsInFiles, warnOfUnknownRealms } from './sources.js';
import type { CodeMigration, Migration, MigrationInfo } from './sources.js';
import { compareVersions, NO_VERSION } from './versions.js';

/** Runs each migration once in each realm, in one transaction with the record that it has run. */
export class MigrationsHandler extends StrolchComponent {
  static override readonly componentName: string = 'MigrationsHandler';

  #configured: readonly CodeMigration[] = [];
  #onStart = false;
  #pollMillis: number | undefined;
  #cancelPoll: (() => void) | undefined;
  #polling: Promise<unknown> | undefined;

  override startsAfter(other: StrolchComponent): boolean {
    return other instanceof RealmHandler;
  }

  override async initialize(): Promise<void> {
    const { properties } = this;
    this.#onStart = properties.getBoolean('runMigrationsOnStart', false);
    const minutes = properties.getInteger('pollWait', 5, 1);
    this.#pollMillis = properties.getBoolean('pollMigrations', false) ? minutes * 60_000 : undefined;
    const name = properties.find('codeMigrations');
    const found = name && (await this.agent.findImplementation(`The property codeMigrations of ${this.name}`, name));
    if (found === undefined) return;
    if (!Array.isArray(found)) throw properties.error('codeMigrations', 'must name a list of migrations');
    this.#configured = found as CodeMigration[];
  }

  override async start(): Promise<void> {
    warnOfUnknownRealms(this);
    if (this.#onStart) await this.runMigrations();
    else {
      const waiting = (await this.getPendingMigrations()).map(({ realm, version }) => `${version} of ${realm}`);
      if (waiting.length > 0) this.logger.warn(`These migrations have not run yet: ${waiting.join(', ')}`);
    }
    this.#schedulePoll();
  }

  override async stop(): Promise<void> {
    this.#cancelPoll?.();
    this.#cancelPoll = undefined;
    await this.#polling;
  }

  /** In the default realm, unless one is named. */
  async getCurrentVersions(realmName?: string): Promise<MigrationVersions> {
    const realm = this.agent.getRealm(realmName);
    await realm.sync();
    return this.agent.privileges.runAsAgent((agent) => realm.read(agent, readProgress));
  }

  /** What `runMigrations` would run, in order. */
  async getPendingMigrations(): Promise<MigrationInfo[]> {
    return (await this.#pending(this.#all())).map(infoOf);
  }

  /** Runs the files and the configured code migrations that are due, and gives those that this call ran. */
  async runMigrations(): Promise<MigrationInfo[]> {
    return this.#run(this.#all());
  }

  /** Runs those of these that are due, and gives the ones that this call ran. */
  async runCodeMigrations(migrations: readonly CodeMigration[]): Promise<MigrationInfo[]> {
    return this.#run(migrationsInCode(this.agent, migrations));
  }

  #all(): Migration[] {
    const { realms } = this.agent.getComponent(RealmHandler);
    return [
      ...realms.flatMap(({ name }) => migrationsInFiles(this, name)),
      ...migrationsInCode(this.agent, this.#configured),
    ];
  }

  /** The sort is stable, so a file comes before the code of the same version. */
  async #pending(migrations: readonly Migration[]): Promise<Migration[]> {
    checkVersions(migrations);
    const pending: Migration[] = [];
    for (const name of new Set(migrations.map(({ realm }) => realm))) {
      const current = await this.getCurrentVersions(name);
      const due = migrations.filter((migration) => migration.realm === name && isDue(migration, current));
      pending.push(...due.sort((a, b) => compareVersions(a.version, b.version)));
    }
    return pending;
  }

  async #run(migrations: readonly Migration[]): Promise<MigrationInfo[]> {
    const ran: MigrationInfo[] = [];
    for (const migration of await this.#pending(migrations)) {
      const label = `The ${migration.kind} migration ${migration.version} of the realm ${migration.realm}`;
      const didRun = await this.#apply(migration).catch((error: unknown) => {
        this.logger.error(`${label} failed, and later ones were not run: ${messageOf(error)}`);
        throw error;
      });
      if (!didRun) continue;
      this.logger.info(`${label} has run`);
      ran.push(infoOf(migration));
    }
    return ran;
  }

  /** Gives false if another agent or call was first. */
  async #apply(migration: Migration): Promise<boolean> {
    const { realm, kind, version } = migration;
    const migrate = await migration.prepare();
    const work = async (tx: Transaction): Promise<boolean> => {
      const current = await readProgress(tx);
      if (!isDue(migration, current)) return false;
      await migrate(tx);
      await tx.flush();
      // Last, since a file that was exported from a realm holds that realm's record.
      await writeProgress(tx, { ...current, [kind]: version });
      return true;
    };
    const action = `strolch.Migration ${kind} ${version}`;
    return this.agent.privileges.runAsAgent((agent) => this.agent.getRealm(realm).transaction(agent, work, { action }));
  }

  #schedulePoll(): void {
    if (this.#pollMillis === undefined) return;
    const { clock } = this.agent;
    this.#cancelPoll = clock.schedule(clock.now() + this.#pollMillis, async () => {
      await (this.#polling = this.runMigrations().catch((error: unknown) =>
        this.logger.warn(`The migrations are tried again at the next poll: ${messageOf(error)}`),
      ));
      if (this.#cancelPoll) this.#schedulePoll();
    });
  }
}

function isDue({ kind, version }: Migration, current: MigrationVersions): boolean {
  return compareVersions(version, current[kind]) > 0;
}

/** Refuses those that would never run. */
function checkVersions(migrations: readonly Migration[]): void {
  const sources = new Map<string, string>();
  for (const { realm, kind, version, source } of migrations) {
    if (version === NO_VERSION) throw new ConfigurationError(`${source} needs a version above ${NO_VERSION}.`);
    const other = sources.get(`${realm}/${kind}/${version}`);
    if (other) throw new ConfigurationError(`${other} and ${source} both have the version ${version}. Change one.`);
    sources.set(`${realm}/${kind}/${version}`, source);
  }
}

function infoOf({ realm, kind, version }: Migration): MigrationInfo {
  return { realm, kind, version };
}

import { mkdir, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf, StoreError, type ParseError, type WarningListener } from '@strolch/errors';
import { replaceFile, syncFolder } from '@strolch/xml/internal';
import { Directory } from '../directory.js';
import { differencesInJava } from '../java-roles.js';
import type { PrivilegeModel, PrivilegeStore, Role, StoredUser } from '../model.js';
import { BUILT_IN_POLICIES } from '../policies.js';
import type { PrivilegeSettings } from '../settings.js';
import { ListLayout, type FileChange, type Layout, type PrivilegeFiles } from './layout.js';
import { ModelReader } from './model-reader.js';
import { PerElementLayout, type PrivilegeFolders } from './per-element-layout.js';
import { listPolicies } from './policy-list.js';

export interface XmlPrivilegeStoreOptions {
  readonly files: PrivilegeFiles;
  /** If set, each user, role and group has a file of its own there, and `files` is not used. */
  readonly folders?: PrivilegeFolders | undefined;
  /** Whether Java uses these files too. Then a saved role that it would take otherwise brings a warning. */
  readonly forJava?: boolean | undefined;
  /** With `forJava`, a built-in policy that a saved role names is listed in this file. */
  readonly configFile?: string | undefined;
  readonly settings: PrivilegeSettings;
  /** Whether a login, with its time and upgraded hash, rewrites the users file. */
  readonly persistLogins: boolean;
  /** If set, changed files are written to this folder, and read from there from then on. */
  readonly writeTo?: string | undefined;
  readonly onWarning?: WarningListener | undefined;
  /** For checking files: a faulty entry is reported here and left out. Such a store must not be updated. */
  readonly onError?: ((error: ParseError) => void) | undefined;
}

/**
 * Users, roles and groups in Java's files. Only a file whose content changes is rewritten, and atomically. What others
 * write to the files is taken in at the next login or change.
 */
export class XmlPrivilegeStore implements PrivilegeStore {
  #queue: Promise<unknown> = Promise.resolve();
  /** Why the files, as they are now, cannot be read. */
  #fault: unknown;

  private constructor(
    private readonly options: XmlPrivilegeStoreOptions,
    private readonly layout: Layout,
    private stamp: string,
    public model: PrivilegeModel,
  ) {}

  static async open(options: XmlPrivilegeStoreOptions): Promise<XmlPrivilegeStore> {
    const layout = layoutOf(options);
    return new XmlPrivilegeStore(options, layout, await stampOf(layout), await readModel(layout, options));
  }

  update(change: (model: PrivilegeModel) => PrivilegeModel, incidental = false): Promise<void> {
    return this.#inTurn(async () => {
      await this.#reload();
      const model = change(this.model);
      if (!incidental || this.options.persistLogins) await this.#save(model);
      this.model = model;
    });
  }

  refresh(): Promise<void> {
    return this.#inTurn(() => this.#reload());
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  async #reload(): Promise<void> {
    const stamp = await stampOf(this.layout);
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    try {
      const model = await readModel(this.layout, this.options);
      // The files lack the roles of remote users, who may be logged in.
      const remote = new Map(this.model.users.filter(isRemote).map((user) => [user.username, user]));
      const users = model.users.map((user) => (isRemote(user) && remote.get(user.username)) || user);
      const stored = new Set(users.map(({ username }) => username));
      users.push(
        ...[...remote.values()].filter(({ username }) => !stored.has(username) && !this.options.persistLogins),
      );
      this.model = new Directory({ ...model, users }, this.options.settings).verify().model;
      this.#fault = undefined;
    } catch (error) {
      this.#fault = error;
      this.options.onWarning?.({ message: `The users and roles stay as they were: ${messageOf(error)}` });
    }
  }

  async #save(model: PrivilegeModel): Promise<void> {
    const refusal = (what: string, cause: unknown): Error =>
      new StoreError(`${what} could not be written: ${messageOf(cause)}`, { cause });
    const changes = await this.layout
      .changes(this.model, model)
      .catch((cause: unknown) => Promise.reject(refusal('The users and roles', cause)));
    for (const change of changes) {
      // Somebody is editing the files, and would lose their work.
      if (this.#fault) throw refusal(change[0], this.#fault);
      await apply(change).catch((cause: unknown) => Promise.reject(refusal(change[0], cause)));
    }
    if (changes.length > 0) this.stamp = await stampOf(this.layout);
    if (this.options.forJava) await this.#fitToJava(model);
  }

  async #fitToJava({ roles }: PrivilegeModel): Promise<void> {
    const { settings, onWarning } = this.options;
    const unchanged = new Set(this.model.roles);
    const saved = roles.filter((each) => !unchanged.has(each));
    const added = (await this.#listPoliciesOf(saved)).map((name) => [name, name] as const);
    const classes = { ...settings.policyClasses, ...Object.fromEntries(added) };
    for (const role of saved) for (const message of differencesInJava(role, classes)) onWarning?.({ message });
  }

  /** Gives those that it has listed. The others get a warning with the line to add. */
  async #listPoliciesOf(roles: readonly Role[]): Promise<string[]> {
    const { configFile, writeTo, settings } = this.options;
    const named = new Set(roles.flatMap(({ privileges }) => privileges.map(({ policy }) => policy)));
    const missing = [...named].filter((name) => BUILT_IN_POLICIES.has(name) && !settings.policyClasses[name]);
    if (missing.length === 0 || configFile === undefined || writeTo !== undefined) return [];
    return listPolicies(configFile, missing).then(
      () => missing,
      () => [],
    );
  }
}

export function layoutOf({ files, folders, writeTo, onWarning }: XmlPrivilegeStoreOptions): Layout {
  return folders ? new PerElementLayout(folders, writeTo, onWarning) : new ListLayout(files, writeTo);
}

function readModel(
  layout: Layout,
  { settings, onWarning, onError }: XmlPrivilegeStoreOptions,
): Promise<PrivilegeModel> {
  return layout.read(new ModelReader(settings, onWarning, onError));
}

async function apply([file, text]: FileChange): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  if (text !== undefined) return replaceFile(file, text, 0o600);
  await rm(file, { force: true });
  await syncFolder(dirname(file));
}

/** Differs whenever one of the files does. */
async function stampOf(layout: Layout): Promise<string> {
  const stamps = (await layout.sources().catch(() => [])).map((file) =>
    stat(file).then(
      ({ ino, size, mtimeMs }) => `${file} ${ino} ${size} ${mtimeMs}`,
      () => 'missing',
    ),
  );
  return (await Promise.all(stamps)).join();
}

function isRemote({ state }: StoredUser): boolean {
  return state === 'REMOTE';
}

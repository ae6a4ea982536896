import { readFile } from 'node:fs/promises';
import { ConfigurationError } from '@strolch/errors';
import { replaceFile } from '@strolch/xml/internal';

/** `single` serves one request; `set-password` can do nothing but that. */
export type Usage = 'any' | 'single' | 'set-password';

/** A session as stores keep it: with a hash of its token, so that a stolen store holds no way in. */
export interface SessionRecord {
  readonly sessionId: string;
  readonly tokenHash: string;
  readonly username: string;
  readonly usage: Usage;
  /** The client's address, `unknown` or `internal`. */
  readonly source: string;
  readonly keepAlive: boolean;
  readonly locale?: string | undefined;
  readonly loginTime: number;
  readonly lastAccess: number;
}

export interface SessionStore {
  get(tokenHash: string): SessionRecord | undefined;
  list(): SessionRecord[];
  add(record: SessionRecord): Promise<void>;
  /** Does nothing if the session has ended. */
  amend(tokenHash: string, changes: Partial<Pick<SessionRecord, 'lastAccess' | 'locale'>>): Promise<void>;
  remove(tokenHashes: readonly string[]): Promise<void>;
  /** Takes in what other agents have changed. */
  refresh?(): Promise<void>;
}

/** Sessions that end with the process. */
export class MemorySessionStore implements SessionStore {
  protected readonly records = new Map<string, SessionRecord>();

  get(tokenHash: string): SessionRecord | undefined {
    return this.records.get(tokenHash);
  }

  list(): SessionRecord[] {
    return [...this.records.values()];
  }

  async add(record: SessionRecord): Promise<void> {
    this.records.set(record.tokenHash, record);
    await this.changed();
  }

  async amend(tokenHash: string, changes: Partial<SessionRecord>): Promise<void> {
    const record = this.records.get(tokenHash);
    if (record) await this.add({ ...record, ...changes });
  }

  async remove(tokenHashes: readonly string[]): Promise<void> {
    if (tokenHashes.filter((hash) => this.records.delete(hash)).length > 0) await this.changed();
  }

  protected changed(): Promise<void> | void {}
}

const FORMAT = 1;

/** Sessions that outlast a restart, in a file that only its owner can read. */
export class FileSessionStore extends MemorySessionStore {
  #writing: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;

  private constructor(private readonly file: string) {
    super();
  }

  /** A file that is missing or damaged gives no sessions: their users log in again. */
  static async open(file: string): Promise<FileSessionStore> {
    const store = new FileSessionStore(file);
    const saved = await readFile(file, 'utf8')
      .then((text) => JSON.parse(text) as { format?: number; sessions?: SessionRecord[] } | null)
      .catch(() => undefined);
    if ((saved?.format ?? 0) > FORMAT) {
      throw new ConfigurationError(
        `${file} was written by a newer release. Upgrade, or delete it to end its sessions.`,
      );
    }
    for (const record of Array.isArray(saved?.sessions) ? saved.sessions : [])
      store.records.set(record.tokenHash, record);
    return store;
  }

  /** All changes that arrive during one write share the next. */
  protected override changed(): Promise<void> {
    return (this.#next ??= this.#writing =
      this.#writing
        .catch(() => undefined)
        .then(() => {
          this.#next = undefined;
          const sessions = this.list().filter((record) => record.usage === 'any');
          return replaceFile(this.file, JSON.stringify({ format: FORMAT, sessions }), 0o600);
        }));
  }
}

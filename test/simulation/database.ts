import type { RootElement } from '@strolch/model';
import { BatchRejectedError, type Batch, type Head } from '../../packages/engine/src/index.js';
import type { Process, World } from './world.js';

export type Content = ReadonlyMap<string, RootElement>;

/** A value that the database refuses. */
export const POISON = 'poison';

const LOCK_IDLE_MILLIS = 10_000;

export const itemsOf = (list: RootElement | undefined): readonly string[] => list?.getStringList('items') ?? [];

/** The server that the agents share. It behaves as the contract says, and remembers all for the judge. */
export class Database {
  /** By sequence. */
  readonly history: { batch: Batch; content: Content }[] = [
    { batch: { sequence: 0, id: 'empty', commits: [] }, content: new Map() },
  ];
  /** Also those that a rewind has taken back. */
  readonly contents: Content[] = [this.content];
  /** The appends that a rewind has taken back. */
  readonly rewound = new Set<string>();
  /** It rises with each rewind, which ends all connections. */
  generation = 0;
  readonly watchers = new Map<Process, () => void>();
  #prunedUpTo = 0;
  #fenced = new Set<string>();
  #holder: Process | undefined;
  #queue: { process: Process; go: () => void; abort: () => void }[] = [];

  constructor(
    private readonly world: World,
    private readonly logLength: number,
  ) {}

  get head(): Head {
    const { sequence, id } = this.history.at(-1)!.batch;
    return { sequence, id };
  }

  get content(): Content {
    return this.history.at(-1)!.content;
  }

  commit({ sequence, id, previous, commits }: Batch, from: Process): boolean {
    const { head } = this;
    if (sequence !== head.sequence + 1 || (previous ?? head.id) !== head.id || this.#fenced.has(id)) return false;
    const content = new Map(this.content);
    for (const { id, after } of commits.flatMap(({ changes }) => changes)) {
      if (itemsOf(after).some((value) => value.startsWith(POISON))) throw new BatchRejectedError(POISON);
      content.set(id, after!);
    }
    const logged = commits.map(({ changes, silent }) => ({ changes, silent, audits: [] }));
    this.history.push({ batch: { sequence, id, previous, commits: logged }, content });
    this.contents.push(content);
    this.#fenced.clear();
    this.prune(this.logLength);
    this.world.note(`batch ${sequence} is ${id}`);
    for (const [process, onHint] of this.watchers)
      if (process !== from && this.world.chance(0.7)) process.after(this.world.between(0.5, 20), onHint);
    return true;
  }

  fence({ id }: Batch): Head {
    this.#fenced.add(id);
    return this.head;
  }

  changesSince(sequence: number, most: number): Batch[] | undefined {
    if (sequence < this.#prunedUpTo) return undefined;
    return this.history.slice(sequence + 1, sequence + 1 + most).map(({ batch }) => batch);
  }

  prune(keep: number): void {
    this.#prunedUpTo = Math.max(this.#prunedUpTo, this.head.sequence - keep);
  }

  /** As the promotion of a standby that is so many batches behind. */
  rewind(batches: number): void {
    for (const { batch } of this.history.splice(Math.max(this.history.length - batches, 1))) {
      for (const { before, after } of batch.commits.flatMap(({ changes }) => changes))
        for (const value of itemsOf(after).slice(itemsOf(before).length)) this.rewound.add(value);
    }
    this.#prunedUpTo = Math.min(this.#prunedUpTo, this.head.sequence);
    this.generation++;
    this.#fenced.clear();
    this.#holder = undefined;
    for (const { abort } of this.#queue.splice(0)) abort();
  }

  /** Runs the work once no other process has the write lock. */
  whenUnlocked(process: Process, go: () => void, abort: () => void): void {
    if ((this.#holder ?? process) === process) go();
    else this.#queue.push({ process, go, abort });
  }

  /** The lock goes when its holder is no longer heard from. */
  lock(process: Process): () => void {
    this.#holder = process;
    const check = () => {
      const isSilent = process.isDead || Math.max(process.frozenUntil, process.cutUntil) > this.world.time;
      if (isSilent) this.unlock(process);
      else if (this.#holder === process) cancel = this.world.after(LOCK_IDLE_MILLIS, check);
    };
    let cancel = this.world.after(LOCK_IDLE_MILLIS, check);
    return () => {
      cancel();
      this.unlock(process);
    };
  }

  unlock(process: Process): void {
    if (this.#holder !== process) return;
    this.#holder = undefined;
    while (!this.#holder && this.#queue.length > 0) this.#queue.shift()!.go();
  }
}

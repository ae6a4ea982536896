import type { Transaction } from '@strolch/agent';
import { readsOf } from '@strolch/agent/internal';
import { toLocator, type ElementKey } from '@strolch/model';
import { locatorOf } from '../elements.js';
import { Queue } from './queue.js';

/** Waits with the same name and topics form one line: if its first member cannot go on, neither can the others. */
export interface Wait {
  readonly name: string;
  /** What must change for the wait to end: an element, a type, a kind, or a count of jobs. */
  readonly topics: readonly string[];
}

interface Line<W> extends Wait {
  readonly key: string;
  readonly members: Queue<W>;
}

/** Bounds the memory for a run that never ends. A run that is older than all that is remembered is simply repeated. */
const MOST_REMEMBERED = 100_000;

export function topicsOfChange(element: ElementKey): string[] {
  return [locatorOf(element), toLocator(element.objectType, element.type), element.objectType];
}

export function topicsRead(tx: Transaction): string[] {
  const reads = readsOf(tx);
  const ranges = reads.ranges.flatMap(({ objectType, types }) =>
    types.length === 0 ? objectType : types.map((type) => toLocator(objectType, type)),
  );
  return [...reads.keys.map(locatorOf), ...ranges];
}

/** Who waits for what, so that a change wakes only those whom it may help. */
export class Waits<W> {
  readonly #lines = new Map<string, Line<W>>();
  readonly #byTopic = new Map<string, Set<Line<W>>>();
  readonly #byWaiter = new Map<W, Line<W>[]>();
  /** A change can come between a run's reading and its saying what it waits for. */
  readonly #changedAt = new Map<string, number>();
  #moment = 0;
  #forgottenAt = 0;
  #runs = 0;

  constructor(private readonly wake: (waiter: W) => void) {}

  /** Whether a change could concern anyone. */
  get listening(): boolean {
    return this.#runs > 0 || this.#lines.size > 0;
  }

  changed(topic: string): void {
    if (this.#runs > 0) {
      if (this.#changedAt.size >= MOST_REMEMBERED) this.#forget();
      this.#changedAt.set(topic, ++this.#moment);
    }
    for (const line of this.#byTopic.get(topic) ?? []) this.wake(line.members.first!);
  }

  /** Called before a run reads. Gives the function that takes what the run has found to wait for. */
  begin(waiter: W): (waits: readonly Wait[]) => void {
    const began = this.#moment;
    this.#runs++;
    return (waits) => {
      const lines = [...new Set(waits.map((wait) => this.#lineFor(wait)))];
      for (const line of lines) line.members.add(waiter);
      for (const line of this.#byWaiter.get(waiter) ?? []) if (!lines.includes(line)) this.#leave(line, waiter);
      if (lines.length > 0) this.#byWaiter.set(waiter, lines);
      else this.#byWaiter.delete(waiter);

      const missed = (topic: string): boolean => (this.#changedAt.get(topic) ?? this.#forgottenAt) > began;
      for (const { topics, members } of lines) if (topics.some(missed)) this.wake(members.first!);
      if (--this.#runs === 0) this.#forget();
    };
  }

  #forget(): void {
    this.#changedAt.clear();
    this.#forgottenAt = this.#moment;
  }

  #lineFor({ name, topics }: Wait): Line<W> {
    const key = JSON.stringify([name, topics]);
    let line = this.#lines.get(key);
    if (line) return line;
    this.#lines.set(key, (line = { key, name, topics, members: new Queue<W>() }));
    for (const topic of topics) this.#byTopic.set(topic, (this.#byTopic.get(topic) ?? new Set<Line<W>>()).add(line));
    return line;
  }

  #leave(line: Line<W>, waiter: W): void {
    const wasFirst = line.members.first === waiter;
    line.members.delete(waiter);
    const next = line.members.first;
    if (next !== undefined) return wasFirst ? this.wake(next) : undefined;
    this.#lines.delete(line.key);
    for (const topic of line.topics) {
      const lines = this.#byTopic.get(topic);
      if (lines?.delete(line) && lines.size === 0) this.#byTopic.delete(topic);
    }
  }
}

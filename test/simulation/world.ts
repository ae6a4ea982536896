import type { EngineClock } from '../../packages/engine/src/internal.js';

interface Event {
  time: number;
  order: number;
  task: (() => void) | undefined;
  owner: Process | undefined;
}

/** One life of an agent. Nothing of it runs while it is frozen, or after it has died. */
export class Process implements EngineClock {
  isDead = false;
  frozenUntil = 0;
  cutUntil = 0;

  constructor(
    readonly name: string,
    private readonly world: World,
  ) {}

  now(): number {
    return this.world.time;
  }

  after(millis: number, task: () => void): () => void {
    return this.world.after(millis, task, this);
  }

  nextTurn(): Promise<void> {
    return this.sleep(0.01);
  }

  sleep(millis: number): Promise<void> {
    return new Promise((resolve) => this.after(millis, resolve));
  }
}

/** Virtual time and chance. All that happens follows from the seed. */
export class World {
  time = 0;
  readonly trace: string[] = [];
  /** The latest first. */
  readonly #events: Event[] = [];
  #order = 0;
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** From 0 to below 1. */
  random(): number {
    let mixed = (this.#state = (this.#state + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.random() * choices.length)];
  }

  /** Each order of magnitude is as likely. */
  between(least: number, most: number): number {
    return least * (most / least) ** this.random();
  }

  note(what: string): void {
    this.trace.push(`${Math.round(this.time * 100) / 100} ${what}`);
  }

  after(millis: number, task: () => void, owner?: Process): () => void {
    const event = { time: this.time + millis, order: this.#order++, task, owner };
    this.#insert(event);
    return () => (event.task = undefined);
  }

  /** Gives false if the time or the events run out first. */
  async runUntil(isDone: () => boolean, mostMillis: number): Promise<boolean> {
    for (const end = this.time + mostMillis; ;) {
      // A tick that is asked for from a microtask comes after all of them.
      await Promise.resolve().then(() => new Promise((resolve) => process.nextTick(resolve)));
      if (isDone()) return true;
      const event = this.#next();
      if (!event || event.time > end) return false;
      this.time = event.time;
      event.task!();
    }
  }

  #next(): Event | undefined {
    for (let event; (event = this.#events.pop());) {
      if (!event.task || event.owner?.isDead) continue;
      if (event.time >= (event.owner?.frozenUntil ?? 0)) return event;
      event.time = event.owner!.frozenUntil;
      this.#insert(event);
    }
    return undefined;
  }

  #insert(event: Event): void {
    const isLater = ({ time, order }: Event) => time > event.time || (time === event.time && order > event.order);
    this.#events.splice(this.#events.findLastIndex(isLater) + 1, 0, event);
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Change, Commit } from '@strolch/engine';
import type { ObjectType, RootElement, RootElements } from '@strolch/model';
import type { Logger } from '../logger.js';
import { runInScope } from '../transaction/nesting.js';

/** Hears of each durable commit, in order, with read-only elements. A call that returns a promise delays the next. */
export interface Observer<K extends ObjectType = ObjectType> {
  add?(elements: readonly RootElements[K][]): unknown;
  update?(elements: readonly RootElements[K][]): unknown;
  /** Gets the elements as they last were. */
  remove?(elements: readonly RootElements[K][]): unknown;
}

interface Registration {
  readonly objectType: ObjectType;
  readonly observer: Observer;
  readonly evenSilent: boolean;
  /** Its own, so that a slow observer delays no other. */
  queue: Change[][];
  draining: Promise<void> | undefined;
}

export class Observers {
  readonly #registrations = new Set<Registration>();

  constructor(private readonly logger: Logger) {}

  register(objectType: ObjectType, observer: Observer, evenSilent: boolean): () => void {
    const registration: Registration = { objectType, observer, evenSilent, queue: [], draining: undefined };
    this.#registrations.add(registration);
    return () => void this.#registrations.delete(registration);
  }

  notify({ changes, silent }: Commit): void {
    if (this.#registrations.size === 0) return;
    for (const registration of this.#registrations) {
      if (silent && !registration.evenSilent) continue;
      const own = changes.filter(({ objectType }) => objectType === registration.objectType);
      if (own.length === 0) continue;
      registration.queue.push(own);
      registration.draining ??= runInScope(undefined, (started) => this.#drain(started), registration);
    }
  }

  /** Resolves when all observers have heard of all commits so far. */
  async idle(): Promise<void> {
    for (let busy; (busy = [...this.#registrations].find(({ draining }) => draining !== undefined));)
      await busy.draining;
  }

  async #drain(registration: Registration): Promise<void> {
    do {
      await nextTurn();
      for (const changes of registration.queue.splice(0)) {
        await this.#call(
          registration,
          'add',
          changes.flatMap(({ before, after }) => (before ? [] : after!)),
        );
        await this.#call(
          registration,
          'update',
          changes.flatMap(({ before, after }) => (before && after) ?? []),
        );
        await this.#call(
          registration,
          'remove',
          changes.flatMap(({ before, after }) => (after ? [] : before!)),
        );
      }
    } while (registration.queue.length > 0);
    registration.draining = undefined;
  }

  async #call(registration: Registration, event: keyof Observer, elements: RootElement[]): Promise<void> {
    if (elements.length === 0 || !this.#registrations.has(registration)) return;
    try {
      await registration.observer[event]?.(elements);
    } catch (err) {
      this.logger.error({ err }, `An observer of ${registration.objectType} failed in ${event}`);
    }
  }
}

import type { Change, Commit, Reload } from '@strolch/engine';
import type { ObjectType, RootElement, RootElements } from '@strolch/model';
import type { Logger } from '../logger.js';
import { runInScope } from '../nesting.js';
import { Backlog } from './backlog.js';

/** Hears of each durable commit, in order, with read-only elements. A call that returns a promise delays the next. */
export interface Observer<K extends ObjectType = ObjectType> {
  add?(elements: readonly RootElements[K][]): unknown;
  update?(elements: readonly RootElements[K][]): unknown;
  /** Gets the elements as they last were. */
  remove?(elements: readonly RootElements[K][]): unknown;
  /** The realm has been read from its store again. Unless the reload is `complete`, changes have gone unheard. */
  onReload?(reload: Reload): unknown;
}

interface Registration {
  readonly objectType: ObjectType;
  readonly observer: Observer;
  readonly evenSilent: boolean;
  /** Its own, so that a slow observer delays no other. */
  readonly backlog: Backlog;
  reload: Reload | undefined;
  draining: Promise<void> | undefined;
  /** Ends the wait for the next turn of the event loop. */
  hurry: (() => void) | undefined;
}

const EVENTS: readonly (readonly ['add' | 'update' | 'remove', (change: Change) => RootElement | never[]])[] = [
  ['add', ({ before, after }) => (before ? [] : after!)],
  ['update', ({ before, after }) => (before && after) ?? []],
  ['remove', ({ before, after }) => (after ? [] : before!)],
];

export class Observers {
  readonly #registrations = new Set<Registration>();

  constructor(private readonly logger: Logger) {}

  register(objectType: ObjectType, observer: Observer, evenSilent: boolean): () => void {
    const backlog = new Backlog(() =>
      this.logger.warn(`An observer of ${objectType} is far behind, and will hear only the latest of each element`),
    );
    const idle = { reload: undefined, draining: undefined, hurry: undefined };
    const registration: Registration = { objectType, observer, evenSilent, backlog, ...idle };
    this.#registrations.add(registration);
    return () => void this.#registrations.delete(registration);
  }

  notify({ changes, silent }: Commit): void {
    for (const registration of this.#registrations) {
      const { observer, backlog } = registration;
      if ((silent && !registration.evenSilent) || !EVENTS.some(([event]) => event in observer)) continue;
      const own = changes.filter(({ objectType }) => objectType === registration.objectType);
      if (own.length === 0) continue;
      backlog.add(own);
      this.#wake(registration);
      // Commits in memory can follow one another without the event loop ever turning.
      if (backlog.isLong) registration.hurry?.();
    }
  }

  notifyOfReload(reload: Reload): void {
    for (const registration of this.#registrations) {
      registration.reload = registration.reload?.cause === 'diverged' ? registration.reload : reload;
      this.#wake(registration);
    }
  }

  /** Resolves when all observers have heard of all commits so far. */
  async idle(): Promise<void> {
    for (let busy; (busy = [...this.#registrations].find(({ draining }) => draining !== undefined));)
      await busy.draining;
  }

  #wake(registration: Registration): void {
    registration.draining ??= runInScope(undefined, (started) => this.#drain(started), registration);
  }

  async #drain(registration: Registration): Promise<void> {
    const { observer, backlog } = registration;
    do {
      await new Promise<void>((resolve) => setImmediate((registration.hurry = resolve)));
      const { reload } = registration;
      registration.reload = undefined;
      for (const changes of backlog.take()) {
        for (const [event, elementOf] of EVENTS) {
          const elements = changes.flatMap(elementOf);
          const heard = elements.length > 0 && this.#call(registration, event, () => observer[event]?.(elements));
          if (heard) await heard;
        }
      }
      if (reload) await this.#call(registration, 'onReload', () => observer.onReload?.(reload));
    } while (!backlog.isEmpty || registration.reload);
    registration.draining = undefined;
  }

  /** Gives nothing to wait for unless the observer does, so one that keeps up cannot be outrun. */
  #call(registration: Registration, event: keyof Observer, call: () => unknown): Promise<unknown> | undefined {
    const report = (err: unknown): void =>
      this.logger.error({ err }, `An observer of ${registration.objectType} failed in ${event}`);
    try {
      const result = this.#registrations.has(registration) ? call() : undefined;
      return isThenable(result) ? Promise.resolve(result).catch(report) : undefined;
    } catch (error) {
      return void report(error);
    }
  }
}

function isThenable(value: unknown): boolean {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}

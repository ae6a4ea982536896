import type { Realm, Reload } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { Type, type Static } from '@strolch/service';
import { keyJson } from '../envelopes.js';
import type { Feed } from './feeds.js';
import type { Letter } from './outbox.js';

const flag = Type.Optional(Type.Boolean());
export const Params = Type.Object({ flat: flag, withLocator: flag, withVersion: flag, keysOnly: flag });
export type Params = Static<typeof Params>;

export const ALL_TYPES = '*';
const FRAME_ELEMENTS = 500;

/** What one client wants to hear of one feed in one realm. */
export class Subscription {
  /** By the type of element. */
  readonly wishes = new Map<string, Params>();
  #stop: (() => void) | undefined;

  constructor(
    private readonly realm: Realm,
    private readonly objectType: string,
    private readonly feed: Feed,
    private readonly certificate: Certificate,
  ) {}

  /** `onMissed` is called when changes have gone unheard. */
  async start(post: (letter: Letter) => void, onMissed: () => void): Promise<void> {
    const as = (msgType: string) => (elements: readonly RootElement[]) => {
      if (elements.some(({ type }) => this.#wishFor(type))) post(() => this.#frames(msgType, elements));
    };
    const observer = {
      add: as('ObserverAdd'),
      update: as('ObserverUpdate'),
      remove: as('ObserverRemove'),
      onReload: ({ complete }: Reload) => complete || onMissed(),
    };
    this.#stop = await this.feed.observe(observer);
  }

  stop(): void {
    this.wishes.clear();
    this.#stop?.();
  }

  #wishFor(type: string): Params | undefined {
    return this.wishes.get(type) ?? this.wishes.get(ALL_TYPES);
  }

  /** The session, its realm and its privileges count as they are when a frame leaves, not when it was asked for. */
  async *#frames(msgType: string, elements: readonly RootElement[]): AsyncGenerator<object> {
    const { realm, objectType, feed } = this;
    for (const [type, all] of byType(elements)) {
      for (let start = 0; start < all.length; start += FRAME_ELEMENTS) {
        const wish = this.#wishFor(type);
        const audible = wish ? all.slice(start, start + FRAME_ELEMENTS).filter((element) => feed.mayHear(element)) : [];
        if (!wish || audible.length === 0 || !realm.admits(this.certificate)) continue;
        const header = { realm: realm.name, objectType, type };
        try {
          yield { msg: '-', msgType, ...header, data: await this.#toJson(audible, wish) };
        } catch (error) {
          if (!(error instanceof ValidationError)) throw error;
          yield { msg: error.message, msgType: 'Error', ...header };
        }
      }
    }
  }

  async #toJson(elements: readonly RootElement[], wish: Params): Promise<object[]> {
    const { flat = false, withLocator, withVersion = true, keysOnly } = wish;
    if (!keysOnly)
      return this.feed.toJson(elements, {
        flat,
        withLocator,
        distinctKeys: true,
        without: withVersion ? ['indexKeys'] : ['indexKeys', 'version'],
      });
    return elements.map(keyJson);
  }
}

function byType(elements: readonly RootElement[]): Map<string, RootElement[]> {
  const groups = new Map<string, RootElement[]>();
  for (const element of elements) if (!groups.get(element.type)?.push(element)) groups.set(element.type, [element]);
  return groups;
}

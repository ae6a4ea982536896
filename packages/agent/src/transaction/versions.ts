import { describeKey, KeyMap } from '@strolch/engine/internal';
import { StaleVersionError } from '@strolch/errors';
import type { ElementKey, Version } from '@strolch/model';

const MOST_REMEMBERED = 100_000;

/**
 * Throws unless a change that is based on one version may replace the stored one. The number alone does not tell: it
 * starts again when an element is added anew, and a failover can give it out twice. A client may send only the number,
 * so times count only where they show such a case.
 */
export function assertCurrent(key: ElementKey, basedOn: Version, stored: Version): void {
  const cause = staleness(basedOn, stored);
  if (cause) throw new StaleVersionError(`${describeKey(key)} ${cause}. Load it again.`, { field: 'version' });
}

function staleness({ version, createdTime, updatedTime }: Version, stored: Version): string | undefined {
  if (version !== stored.version)
    return `is at version ${stored.version}, but this change is based on version ${version}`;
  if (createdTime > 0 && createdTime < stored.createdTime)
    return 'has been removed and added again since the version that this change is based on';
  if (createdTime === stored.createdTime && updatedTime !== createdTime && updatedTime !== stored.updatedTime)
    return `is at another version ${version} than the one that this change is based on`;
  return undefined;
}

/** Gives an element that is added again a later time of creation than it had, also within one millisecond. */
export class Births {
  /** Those of removed elements, while the clock has not passed them. */
  #recent = new KeyMap<number>();
  #count = 0;
  #latest = -Infinity;

  noteRemoval(key: ElementKey, { createdTime }: Version, now: number): void {
    if (createdTime < now) return;
    if (now > this.#latest || this.#count >= MOST_REMEMBERED) [this.#recent, this.#count] = [new KeyMap(), 0];
    this.#recent.set(key, createdTime);
    this.#count++;
    this.#latest = Math.max(this.#latest, createdTime);
  }

  timeFor(key: ElementKey, now: number): number {
    return now > this.#latest ? now : Math.max(now, (this.#recent.at(key) ?? -Infinity) + 1);
  }
}

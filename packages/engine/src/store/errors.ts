import { StoreError } from '@strolch/errors';
import type { ElementKey } from '@strolch/model';
import { describeKey } from '../keys.js';

/** A store has refused something that a batch holds. The engine finds the commit at fault, and writes the others. */
export class BatchRejectedError extends StoreError {}

/** A batch updates or removes an element that its store does not have. The realm reloads, since it is not the store's equal. */
export class MissingRowError extends StoreError {
  readonly key: ElementKey;

  constructor(store: string, { objectType, type, id }: ElementKey) {
    super(
      `The commit to ${store} failed, and nothing was applied: ${describeKey({ objectType, type, id })} is not there.`,
    );
    this.key = { objectType, type, id };
  }
}

import { messageOf, type WarningListener } from '@strolch/errors';
import { Directory } from './directory.js';
import type { PrivilegeStore } from './model.js';
import type { PrivilegeSettings } from './settings.js';

/** What sessions need from the manager. */
export class SessionContext {
  #directory: Directory;

  constructor(
    readonly settings: PrivilegeSettings,
    private readonly store: PrivilegeStore,
    readonly now: () => number,
    private readonly onWarning: WarningListener | undefined,
  ) {
    this.#directory = new Directory(store.model, settings).verify();
  }

  /** Follows the store. */
  get directory(): Directory {
    const { model } = this.store;
    if (this.#directory.model !== model) this.#directory = new Directory(model, this.settings);
    return this.#directory;
  }

  /** For failures of work that no caller waits for. */
  report(error: unknown): void {
    this.onWarning?.({ message: `A change to a user or session was not saved: ${messageOf(error)}` });
  }
}

import type { Privilege } from './model.js';
import type { PrivilegePolicy } from './policies.js';

/** One privilege of a user, merged from all the roles that hold it. */
export class Grant {
  readonly #allow = new Set<string>();
  readonly #deny = new Set<string>();
  /** What each AllAllowed element denies itself. */
  readonly #exceptions: Set<string>[] = [];
  /** What an element allows and does not itself deny. */
  readonly #allowedOutright = new Set<string>();

  constructor(readonly policy: PrivilegePolicy) {}

  add({ allAllowed, allow, deny }: Privilege): void {
    const denied = new Set(deny);
    if (allAllowed) this.#exceptions.push(denied);
    for (const value of deny) this.#deny.add(value);
    for (const value of allow) {
      this.#allow.add(value);
      if (!denied.has(value)) this.#allowedOutright.add(value);
    }
  }

  /**
   * `names` are the names of one thing. A Deny holds against the AllAllowed beside it and against every Allow. As in
   * Java, once one role has AllAllowed, the Deny of one role no longer takes away what another gives.
   */
  allows(names: readonly string[]): boolean {
    const anyIn = (set: Set<string>): boolean => set.size > 0 && names.some((name) => set.has(name));
    if (this.#exceptions.length === 0) return anyIn(this.#allow) && !anyIn(this.#deny);
    return this.#exceptions.some((denied) => !anyIn(denied)) || anyIn(this.#allowedOutright);
  }
}

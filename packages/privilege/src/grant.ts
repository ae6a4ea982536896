import type { Privilege } from './model.js';
import type { Principal, PrivilegePolicy } from './policies.js';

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

  get allowsAny(): boolean {
    return this.#exceptions.length > 0 || this.#allowedOutright.size > 0;
  }

  /** The policy decides, or else the lists do. */
  decide(caller: Principal, privilege: string, value: string | readonly string[], subject: unknown): boolean {
    const names = typeof value === 'string' ? [value] : value;
    return this.policy({ caller, privilege, value: names[0] ?? '', subject }) ?? this.#allows(names);
  }

  /**
   * `names` are the names of one thing. A Deny holds against the AllAllowed beside it and against every Allow. As in
   * Java, once one role has AllAllowed, the Deny of one role no longer takes away what another gives.
   */
  #allows(names: readonly string[]): boolean {
    const anyIn = (set: Set<string>): boolean => set.size > 0 && names.some((name) => set.has(name));
    if (this.#exceptions.length === 0) return anyIn(this.#allow) && !anyIn(this.#deny);
    return this.#exceptions.some((denied) => !anyIn(denied)) || anyIn(this.#allowedOutright);
  }
}

/** For display: privileges of one name as one. `Grant` decides. */
export function unite(privileges: readonly Privilege[]): Privilege[] {
  const byName = new Map<string, Privilege[]>();
  for (const privilege of privileges)
    if (!byName.get(privilege.name)?.push(privilege)) byName.set(privilege.name, [privilege]);
  return [...byName.values()].map((copies) => {
    if (copies.length === 1) return copies[0]!;
    const allAllowed = copies.some((copy) => copy.allAllowed);
    const union = (list: 'allow' | 'deny'): string[] =>
      allAllowed ? [] : [...new Set(copies.flatMap((copy) => copy[list]))];
    return { ...copies[0]!, allAllowed, allow: union('allow'), deny: union('deny') };
  });
}

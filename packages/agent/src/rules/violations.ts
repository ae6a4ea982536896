import { AlreadyExistsError, quote, RuleError, ValidationError, StrolchError, type Violation } from '@strolch/errors';

export const MOST_LISTED = 1000;
const MOST_IN_MESSAGE = 10;

/** Collects what a transaction has broken, for one error that names it all. */
export class Violations {
  readonly #listed: Violation[] = [];
  #count = 0;

  add(violation: Violation): void {
    if (this.#count++ < MOST_LISTED) this.#listed.push(violation);
  }

  addAll(violations: readonly Violation[]): void {
    for (const violation of violations) this.add(violation);
  }

  throwAny(): void {
    if (this.#count > 0) throw this.#error();
  }

  /** A value that is wrong in itself counts before a duplicate, and that before a refused removal. */
  #error(): StrolchError {
    const rank = ({ rule }: Violation): number => ['unique', 'onRemove'].indexOf(rule) + 1;
    const violations = this.#listed.toSorted((a, b) => rank(a) - rank(b));
    const told = violations.slice(0, MOST_IN_MESSAGE).map(describeViolation);
    if (this.#count > told.length) told.push(`There are ${this.#count - told.length} more.`);
    const Kind = [ValidationError, AlreadyExistsError, RuleError][rank(violations[0]!)]!;
    return new Kind(told.join(' '), { field: violations[0]!.field, violations });
  }
}

export function describeViolation({ locator, field, rule, value, message }: Violation): string {
  const held = value === undefined ? '' : value === null ? ', which is unset,' : `, which is ${quote(value)},`;
  return `${locator}: ${field}${held} breaks the rule ${rule}. ${message}`;
}

/** None if it succeeds. A failure that is no broken rule is thrown on. */
export async function violationsOf(attempt: Promise<unknown>): Promise<readonly Violation[]> {
  try {
    await attempt;
    return [];
  } catch (error) {
    if (error instanceof StrolchError && error.violations) return error.violations;
    throw error;
  }
}

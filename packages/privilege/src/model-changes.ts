import { AlreadyExistsError, NotFoundError, quote, RuleError, ValidationError } from '@strolch/errors';
import { toUser, type UserInit } from './definitions.js';
import type { Group, Role, StoredUser, User } from './model.js';

export function put<T extends Role | Group>(all: readonly T[], entry: T, verb: 'Add' | 'Modify', kind: string): T[] {
  const old = all.find(({ name }) => name === entry.name);
  if (verb === 'Modify') return all.with(all.indexOf(existing(old, kind, entry.name)), entry);
  if (old) throw new AlreadyExistsError(`The ${kind} ${quote(entry.name)} already exists.`);
  return [...all, entry];
}

export function existing<T>(found: T | undefined, kind: string, name: string): T {
  if (found === undefined) throw new NotFoundError(`There is no ${kind} ${quote(name)}.`);
  return found;
}

export function stillAssigned(kind: string, name: string): RuleError {
  return new RuleError(`The ${kind} ${quote(name)} is still assigned, and so cannot be removed.`);
}

/** The user with what is given in place of what they had. */
export function amended(old: StoredUser, init: UserInit): StoredUser {
  const { userId, username, history, passwordChangeRequested } = old;
  if (init.userId && init.userId !== userId)
    throw new ValidationError(`userId: That of ${quote(username)} is ${quote(userId)}, and cannot change.`, {
      field: 'userId',
    });
  const given = Object.fromEntries(Object.entries(init).filter(([, value]) => value !== undefined));
  return { ...old, ...toUser({ ...old, ...given }), username, history, passwordChangeRequested };
}

export function assertMayHavePassword({ state }: User): void {
  if (state === 'SYSTEM') throw new RuleError('A system user cannot have a password.');
}

import { AccessDeniedError, quote, ValidationError } from '@strolch/errors';
import type { Certificate } from '../certificate.js';
import type { Directory } from '../directory.js';
import type { User } from '../model.js';

type RoleHolder = Pick<User, 'roles'> & Partial<Pick<User, 'groups'>>;

/**
 * `PrivilegeAddRoleToUser` decides for those who have it. Role files since Java's 2.1 lack it; then a role may be given
 * by those who hold it or may change it.
 */
export function mayAssign(giver: Pick<Certificate, 'isAllowed'>, role: string, holdsIt: boolean): boolean {
  if (giver.isAllowed('PrivilegeAddRoleToUser')) return giver.isAllowed('PrivilegeAddRoleToUser', role);
  return holdsIt || giver.isAllowed('PrivilegeModifyRole', role);
}

/** For the roles that a user or group gains, also through new groups. */
export function assertMayAssign(
  caller: Certificate,
  directory: Directory,
  holder: RoleHolder,
  before?: RoleHolder,
): void {
  const unknown = (kind: string, name: string): Error =>
    new ValidationError(`There is no ${kind} ${quote(name)}.`, { field: `${kind}s` });
  const roles = gained(holder.roles, before?.roles);
  for (const name of roles) if (!directory.roles.has(name)) throw unknown('role', name);
  for (const name of gained(holder.groups, before?.groups)) {
    const group = directory.groups.get(name);
    if (!group) throw unknown('group', name);
    for (const role of group.roles) roles.add(role);
  }
  const held = new Set(caller.roles);
  for (const role of roles) {
    if (!mayAssign(caller, role, held.has(role)))
      throw new AccessDeniedError(`The user ${caller.username} may not assign the role ${quote(role)}.`);
  }
}

function gained(now: readonly string[] | undefined, before: readonly string[] | undefined): Set<string> {
  const names = new Set(now);
  for (const name of before ?? []) names.delete(name);
  return names;
}

import { AccessDeniedError, quote } from '@strolch/errors';
import type { Access, Directory } from '../directory.js';
import { EXEMPT_ROLE, isOrganisationPolicy, organisationsOf, sharesOrganisation } from '../policies.js';

/**
 * Keeps an administrator whom a policy confines to their organisations from reaching beyond them, whether the change
 * is to a user, a group or a role: it compares what each user adds up to, before and after.
 */
export function assertWithinOrganisation(caller: Access, before: Directory, after: Directory): void {
  const confined = confinedPrivileges(caller);
  if (confined.length === 0) return;
  const own = organisationsOf(caller);

  for (const user of after.model.users) {
    const stored = before.user(user.username);
    const right = stored ? 'PrivilegeModifyUser' : 'PrivilegeAddUser';
    if (caller.grants.has(right) && !confined.includes(right)) continue;
    const [was, will] = [stored && before.accessOf(stored), after.accessOf(user)];
    // The user is not named, since the caller may not be allowed to know of them.
    const refusal = (what: string): Error =>
      new AccessDeniedError(
        `The user ${caller.username} administers only their own organisation, and may not ${what}.`,
      );

    if (was?.properties.organisation !== will.properties.organisation) {
      if (was && !sharesOrganisation(own, was)) throw refusal('move a user of another');
      if (!sharesOrganisation(own, will)) throw refusal('leave a user outside it');
      const had = organisationsOf(was);
      const foreign = [...organisationsOf(will)].find((name) => !own.has(name) && !had.has(name));
      if (foreign !== undefined) throw refusal(`put a user into ${quote(foreign)}`);
    }
    if (will.roles.includes(EXEMPT_ROLE) && !was?.roles.includes(EXEMPT_ROLE))
      throw refusal(`give the role ${EXEMPT_ROLE}`);
    const freed = confined.find((name) => reachesAll(will, name) && !(was && reachesAll(was, name)));
    if (freed) throw refusal(`give ${freed} for all organisations`);
  }
}

/** For a privilege that takes no value, and so never asks its policy. */
export function assertColleague(caller: Access, privilege: string, user: Access | undefined): void {
  const confined = confinedPrivileges(caller).some((name) => name === privilege || name === 'PrivilegeModifyUser');
  if (confined && !sharesOrganisation(organisationsOf(caller), user))
    throw new AccessDeniedError(`The user ${caller.username} has ${privilege} only for their own organisation.`);
}

/** Those that the user holds only for their own organisations. */
export function confinedPrivileges({ roles, grants }: Access): string[] {
  if (roles.includes(EXEMPT_ROLE)) return [];
  return [...grants].filter(([, { policy }]) => isOrganisationPolicy(policy)).map(([name]) => name);
}

function reachesAll({ grants }: Access, privilege: string): boolean {
  const grant = grants.get(privilege);
  return grant !== undefined && grant.allowsAny && !isOrganisationPolicy(grant.policy);
}

import { AccessDeniedError } from '@strolch/errors';

/** Someone who asks, or is asked about. */
export interface Principal {
  readonly username: string;
  readonly roles: readonly string[];
  readonly properties: Readonly<Record<string, string>>;
}

export interface PrivilegeCheck {
  readonly caller: Principal;
  readonly privilege: string;
  /** What Allow and Deny are compared with: a service's name, an element's type, a username. */
  readonly value: string;
  /** What the value was taken from, if there is such a thing: the element, or the `Principal` concerned. */
  readonly subject: unknown;
}

/** Decides a check outright with true or false, or leaves it to AllAllowed, Allow and Deny with undefined. */
export type PrivilegePolicy = (check: PrivilegeCheck) => boolean | undefined;

const byLists: PrivilegePolicy = () => undefined;

/** Whether its answer is the same for every subject. Of an application's own policy that cannot be known. */
export function ignoresSubject(policy: PrivilegePolicy): boolean {
  return policy === byLists;
}

const userAccess: PrivilegePolicy = ({ caller, privilege, value }) => {
  const concernsOwnSettings = privilege === 'PrivilegeSetUserPassword' || privilege === 'PrivilegeSetUserLocale';
  return concernsOwnSettings && value === caller.username ? true : undefined;
};

/** Its holders are not confined to their organisations. */
export const EXEMPT_ROLE = 'StrolchAdmin';

function withinOrganisation(policy: PrivilegePolicy): PrivilegePolicy {
  return (check) => {
    const { caller, subject } = check;
    if (caller.roles.includes(EXEMPT_ROLE)) return policy(check);
    const own = organisationsOf(caller);
    if (own.size === 0) throw new AccessDeniedError(`The user ${caller.username} has no organisation.`);
    return sharesOrganisation(own, subject as Partial<Principal> | undefined) ? policy(check) : false;
  };
}

const colleagueAccess = withinOrganisation(userAccess);
const colleaguesByLists = withinOrganisation(byLists);

export function isOrganisationPolicy(policy: PrivilegePolicy): boolean {
  return policy === colleagueAccess || policy === colleaguesByLists;
}

export function organisationsOf(principal: Partial<Principal> | undefined): Set<string> {
  const names = principal?.properties?.organisation?.split(',') ?? [];
  return new Set(names.map((name) => name.trim()).filter((name) => name !== ''));
}

export function sharesOrganisation(own: ReadonlySet<string>, other: Partial<Principal> | undefined): boolean {
  return [...organisationsOf(other)].some((name) => own.has(name));
}

/** Those that differ in Java only by how they turn an object into text are one and the same here. */
export const BUILT_IN_POLICIES: ReadonlyMap<string, PrivilegePolicy> = new Map([
  ['DefaultPrivilege', byLists],
  ['ModelPrivilege', byLists],
  ['RoleAccessPrivilege', byLists],
  ['GroupAccessPrivilege', byLists],
  ['UsernameFromCertificatePrivilege', byLists],
  ['UserSessionAccessPrivilege', byLists],
  ['UserAccessPrivilege', userAccess],
  ['UserAccessWithSameOrganisationPrivilege', colleagueAccess],
  ['UsernameFromCertificateWithSameOrganisationPrivilege', colleaguesByLists],
]);

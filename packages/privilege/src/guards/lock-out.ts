import { quote, RuleError } from '@strolch/errors';
import type { Access, Directory } from '../directory.js';
import { administrationService, SERVICE_PRIVILEGE } from '../names.js';
import { mayAssign } from './assignment.js';
import { confinedPrivileges } from './organisation.js';

/** Something that cannot be given back once nobody is left who can do it. */
interface Power {
  readonly what: string;
  /** What REST asks for besides. */
  readonly service: string;
  readonly isHeldBy: (user: Access) => boolean;
}

const changesUsers = (user: Access): boolean => allows(user, 'PrivilegeModifyUser', user.username, user);

const POWERS: readonly Power[] = [
  { what: 'change users', service: 'UpdateUser', isHeldBy: changesUsers },
  {
    what: 'change the users of all organisations',
    service: 'UpdateUser',
    isHeldBy: (user) => changesUsers(user) && !confinedPrivileges(user).includes('PrivilegeModifyUser'),
  },
  {
    what: 'change roles',
    service: 'UpdateRole',
    isHeldBy: (user) =>
      user.grants.has('PrivilegeModifyRole') && user.roles.some((role) => allows(user, 'PrivilegeModifyRole', role)),
  },
];

/** Refuses a change that takes the last administrator away. The application's own code, which can undo it, may. */
export function assertNoLockOut(caller: Access, before: Directory, after: Directory): void {
  if (caller.user.state === 'SYSTEM') return;
  const remaining = after.user(caller.username);
  const kept = new Set(remaining && canLogIn(after.accessOf(remaining)) ? after.accessOf(remaining).roles : []);
  const givenUp = caller.roles.filter(
    (role) => !kept.has(role) && after.roles.get(role)?.privileges.some(({ name }) => name === 'PrivilegeModifyUser'),
  );
  const [were, willBe] = [administratorsOf(before), administratorsOf(after)];

  for (const { what, service, isHeldBy } of [...POWERS, ...givenUp.map(powerToAssign)]) {
    const names = administrationService(service);
    const overRest = (user: Access): boolean => isHeldBy(user) && allows(user, SERVICE_PRIVILEGE, names);
    if ([isHeldBy, overRest].some((holds) => !willBe.some(holds) && were.some(holds)))
      throw new RuleError(`Nobody who can log in would be left to ${what}. Make another user an administrator first.`);
  }
}

function powerToAssign(role: string): Power {
  return {
    what: `assign the role ${quote(role)}`,
    service: 'UpdateUser',
    isHeldBy: (user) =>
      changesUsers(user) &&
      mayAssign({ isAllowed: (privilege, value) => allows(user, privilege, value) }, role, user.roles.includes(role)),
  };
}

function administratorsOf(directory: Directory): Access[] {
  return directory.model.users
    .map((user) => directory.accessOf(user))
    .filter(({ grants }) => grants.has('PrivilegeModifyUser') || grants.has('PrivilegeModifyRole'))
    .filter(canLogIn);
}

function canLogIn(access: Access): boolean {
  const { state, passwordHash, passwordChangeRequested, username } = access.user;
  if (state !== 'ENABLED' || passwordHash === undefined) return state === 'REMOTE';
  return !passwordChangeRequested || allows(access, 'PrivilegeSetUserPassword', username, access);
}

/** What `Certificate.isAllowed` would say if the user were logged in. A policy may refuse by throwing. */
function allows(user: Access, privilege: string, value?: string | readonly string[], subject?: unknown): boolean {
  const grant = user.grants.get(privilege);
  if (!grant || value === undefined) return grant !== undefined;
  try {
    return grant.decide(user, privilege, value, subject);
  } catch {
    return false;
  }
}

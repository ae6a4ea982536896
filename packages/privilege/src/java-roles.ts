import { quote } from '@strolch/errors';
import { unite } from './grant.js';
import type { Privilege, Role } from './model.js';
import { canonicalName, JAVA_RUN_AS_ACTIONS, javaNameOf, RUN_AS_ACTION } from './names.js';
import { SEARCH_PRIVILEGE, SERVICE_PRIVILEGE, SYSTEM_ACTION_PRIVILEGE } from './names.js';

/** Java checks these with an object, which its `DefaultPrivilege` refuses. */
const NEEDED_POLICIES: readonly [privileges: RegExp, policy: string][] = [
  [/^(Get|Add|Update|Remove)(Resource|Order|Activity)$/, 'ModelPrivilege'],
  [/^Privilege((Get|Add|Modify|Remove)User|SetUser\w+)$/, 'UserAccessPrivilege'],
  [/^Privilege(Get|Add|Modify|Remove)(Role|Group)$/, 'RoleAccessPrivilege'],
  [/^(Get|Invalidate)Session$/, 'UserSessionAccessPrivilege'],
];
const CLASS_NAME = /^(?!strolch\.)[\w$]+(\.[\w$]+)+$/;

/** For strolchjs, which looks a privilege up by Java's name. Ours stay beside them. */
export function withJavaNames(privileges: readonly Privilege[]): Privilege[] {
  const twins = privileges.flatMap((privilege) => {
    const name = javaNameOf(privilege.name);
    return name ? [{ ...privilege, name }] : [];
  });
  return unite([...privileges, ...twins]);
}

/** A sentence for each way in which Java would take the role otherwise, given the policies that are declared. */
export function differencesInJava(role: Role, policyClasses: Readonly<Record<string, string>>): string[] {
  const names = new Set(role.privileges.map(({ name }) => name));
  return role.privileges.flatMap((privilege) => {
    const twin = javaNameOf(privilege.name);
    const ignored = twin && names.has(twin) ? [`beside ${twin}, which alone counts in Java. Join the two.`] : [];
    return [...ignored, ...differencesOf(privilege, policyClasses)].map(
      (difference) => `The role ${quote(role.name)} has ${privilege.name} ${difference}`,
    );
  });
}

function* differencesOf(privilege: Privilege, policyClasses: Readonly<Record<string, string>>): Generator<string> {
  const { name, policy, allAllowed, allow, deny } = privilege;
  if (!Object.hasOwn(policyClasses, policy)) {
    yield (
      `with the policy ${policy}, which the privilege configuration does not list, so Java would not start. ` +
      `Add <Policy name="${policy}" class="${javaClassOf(policy)}"/> to its <Policies>.`
    );
  }
  const needed = NEEDED_POLICIES.find(([privileges]) => privileges.test(name))?.[1];
  if (needed && canonicalName(policyClasses[policy] ?? policy) === 'DefaultPrivilege')
    yield `with the policy ${policy}, under which Java grants nothing. Use ${needed}.`;
  if (allAllowed && deny.length > 0) yield `with a Deny beside AllAllowed. Java allows ${quote(deny[0])} too.`;
  if (allAllowed) return;

  const ours = canonicalName(name);
  if (ours === SYSTEM_ACTION_PRIVILEGE && allow.includes(RUN_AS_ACTION) && !allow.includes(JAVA_RUN_AS_ACTIONS[0]!))
    yield `for ${RUN_AS_ACTION}, which Java does not know. Allow ${JAVA_RUN_AS_ACTIONS.slice(0, 2).join(' and ')} too.`;
  if (ours !== SERVICE_PRIVILEGE && ours !== SEARCH_PRIVILEGE) return;
  const unknown = [...allow, ...deny].find((value) => value !== 'internal' && !CLASS_NAME.test(value));
  if (unknown !== undefined) yield `for ${quote(unknown)}, which means nothing in Java. Name its Java class instead.`;
}

export function javaClassOf(policy: string): string {
  if (policy === 'ModelPrivilege') return 'li.strolch.runtime.privilege.ModelPrivilege';
  const name = policy === 'UserSessionAccessPrivilege' ? 'UsernameFromCertificatePrivilege' : policy;
  return `li.strolch.privilege.policy.${name}`;
}

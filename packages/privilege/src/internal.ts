// For the other Strolch packages, not for applications.
import { Certificate } from './certificate.js';
import type { PrivilegeManager } from './manager.js';
import { canonicalName } from './names.js';
import { ignoresSubject } from './policies.js';
import { layoutOf, type XmlPrivilegeStoreOptions } from './xml/xml-store.js';

export { parseLocale } from './definitions.js';
export { differencesInJava, withJavaNames } from './java-roles.js';
export { administrationService, AGENT_USER, javaNameOf, SEARCH_PRIVILEGE, SERVICE_PRIVILEGE } from './names.js';

/** `resolveToken`, but without a promise for a live session that this agent knows. It may throw at once. */
export function resolveTokenQuickly(
  manager: PrivilegeManager,
  token: string,
  source?: string,
  passive?: boolean,
): Certificate | Promise<Certificate> {
  return manager._resolveKnownToken(token, source, passive) ?? manager.resolveToken(token, source);
}

/** A certificate of the same session, for work that its user did not ask for just now: it keeps no idle session alive. */
export function passiveOf(certificate: Certificate): Certificate {
  const session = Certificate.sessionOf(certificate);
  return session ? new Certificate(session, true) : certificate;
}

/** Whether the user's policy for a privilege may answer differently for two subjects with the same value. */
export function dependsOnSubject(certificate: Certificate, privilege: string): boolean {
  const grants = Certificate.sessionOf(certificate)?.access.grants;
  const grant = grants?.get(privilege) ?? grants?.get(canonicalName(privilege));
  return !grant || !ignoresSubject(grant.policy);
}

/** The files that a store with these options reads. */
export function privilegeFilesOf(options: XmlPrivilegeStoreOptions): Promise<string[]> {
  return layoutOf(options).sources();
}

// For the other Strolch packages, not for applications.
import type { Certificate } from './certificate.js';
import type { PrivilegeManager } from './manager.js';

export { parseLocale } from './definitions.js';
export { AGENT_USER, SEARCH_PRIVILEGE, SERVICE_PRIVILEGE } from './names.js';

/** `resolveToken`, but without a promise for a live session that this agent knows. It may throw at once. */
export function resolveTokenQuickly(
  manager: PrivilegeManager,
  token: string,
  source?: string,
): Certificate | Promise<Certificate> {
  return manager._resolveKnownToken(token, source) ?? manager.resolveToken(token, source);
}

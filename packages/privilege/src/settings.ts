import type { HashSettings } from './passwords.js';
import { BUILT_IN_POLICIES, type PrivilegePolicy } from './policies.js';
import type { PasswordRules } from './strength.js';

export interface PrivilegeSettings {
  readonly hashing: HashSettings;
  readonly passwordRules: PasswordRules;
  /** By the names that roles use. */
  readonly policies: ReadonlyMap<string, PrivilegePolicy>;
  /** What the configuration gives as the class of each policy that it declares. */
  readonly policyClasses: Readonly<Record<string, string>>;
  /** What happens when several of a user's roles hold the same privilege: they are merged, or it is an error. */
  readonly conflictResolution: 'MERGE' | 'STRICT';
  readonly caseInsensitiveUsername: boolean;
  /** Whether a login may ask for a keep-alive session, which can be refreshed. */
  readonly allowSessionRefresh: boolean;
  /** Whether a user can get a code with which to set a new password. */
  readonly allowPasswordReset: boolean;
  /** Whether a session ends when its token is presented from another address. */
  readonly disallowSourceChange: boolean;
  /** A session ends when it has been idle for so long. */
  readonly sessionTtlMinutes: number;
  /** A keep-alive session ends so long after its login instead. */
  readonly maxKeepAliveMinutes: number;
  /** For users who have none. */
  readonly defaultLocale: string;
}

export const DEFAULT_PRIVILEGE_SETTINGS: PrivilegeSettings = {
  hashing: { digest: 'sha512', iterations: 200_000, keyBits: 256, unsaltedDigest: 'sha256' },
  passwordRules: { minLength: 3, maxLength: 1024, needs: [] },
  policies: BUILT_IN_POLICIES,
  policyClasses: {},
  conflictResolution: 'MERGE',
  caseInsensitiveUsername: true,
  allowSessionRefresh: false,
  allowPasswordReset: true,
  disallowSourceChange: false,
  sessionTtlMinutes: 30,
  maxKeepAliveMinutes: 30,
  defaultLocale: 'en',
};

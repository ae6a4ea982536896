import {
  DEFAULT_PRIVILEGE_SETTINGS,
  definePrivileges,
  MemoryPrivilegeStore,
  PrivilegeManager,
} from '@strolch/privilege';

export const QUICK_HASHING = { ...DEFAULT_PRIVILEGE_SETTINGS.hashing, newIterations: 10 };
export const user = (username: string, roles: string[], rest = {}) => ({
  username,
  password: `${username}-pw`,
  roles,
  ...rest,
});

export async function managerOf(definitions, changed = {}, options = {}) {
  const settings = { ...DEFAULT_PRIVILEGE_SETTINGS, hashing: QUICK_HASHING, ...changed };
  const store = new MemoryPrivilegeStore(await definePrivileges(definitions, settings));
  let now = 1e12;
  const manager = new PrivilegeManager({ store, settings, now: () => now, ...options });
  return {
    manager,
    store,
    admin: manager.admin,
    login: (username: string, loginOptions = {}) => manager.authenticate(username, `${username}-pw`, loginOptions),
    wait: (minutes: number) => (now += minutes * 60_000),
  };
}

export type { Administration, SessionInfo } from './administration.js';
export type { Certificate } from './certificate.js';
export { definePrivileges, type PrivilegeDefinitions, type PrivilegeShorthand } from './define.js';
export type { Defaulted, GroupInit, PrivilegeInit, RoleInit, UserInit } from './definitions.js';
export { PrivilegeManager, type LoginOptions, type PasswordReset, type PrivilegeManagerOptions } from './manager.js';
export { MemoryPrivilegeStore, USER_STATES } from './model.js';
export type {
  Group,
  Privilege,
  PrivilegeModel,
  PrivilegeStore,
  PublicUser,
  ResetCode,
  Role,
  StoredUser,
  User,
  UserHistory,
  UserState,
} from './model.js';
export { hashPassword, type HashSettings } from './passwords.js';
export type { Principal, PrivilegeCheck, PrivilegePolicy } from './policies.js';
export {
  FileSessionStore,
  MemorySessionStore,
  type SessionRecord,
  type SessionStore,
  type Usage,
} from './session-store.js';
export { DEFAULT_PRIVILEGE_SETTINGS, type PrivilegeSettings } from './settings.js';
export type { CharacterClass, PasswordRules } from './strength.js';
export { readPrivilegeConfig, type PrivilegeConfig, type PrivilegeConfigOptions } from './xml/config-reader.js';
export type { HandlerReference } from './xml/section.js';
export type { PrivilegeFiles } from './xml/layout.js';
export type { PrivilegeFolders } from './xml/per-element-layout.js';
export { XmlPrivilegeStore, type XmlPrivilegeStoreOptions } from './xml/xml-store.js';

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Position, WarningListener } from '@strolch/errors';
import type { XmlNode } from '@strolch/xml';
import { readXmlFile } from '@strolch/xml/node';
import { canonicalName } from '../names.js';
import { digestOf, type HashSettings } from '../passwords.js';
import { BUILT_IN_POLICIES, type PrivilegePolicy } from '../policies.js';
import { DEFAULT_PRIVILEGE_SETTINGS, type PrivilegeSettings } from '../settings.js';
import type { CharacterClass, PasswordRules } from '../strength.js';
import { warnOfTokens } from './java-tokens.js';
import { PerElementLayout, type PrivilegeFolders } from './per-element-layout.js';
import { Section, type HandlerReference } from './section.js';
import type { XmlPrivilegeStoreOptions } from './xml-store.js';

export interface PrivilegeConfigOptions {
  /** Finds a policy that is not built in. Undefined leaves it out, and it then denies everything. */
  readonly loadPolicy?: ((name: string, position: Position) => Promise<PrivilegePolicy | undefined>) | undefined;
  readonly onWarning?: WarningListener | undefined;
}

export interface PrivilegeConfig extends XmlPrivilegeStoreOptions {
  readonly persistSessions: boolean;
  readonly challengeHandler?: HandlerReference | undefined;
  readonly ssoHandler?: HandlerReference | undefined;
}

const PER_ELEMENT = 'PerElementXmlPersistenceHandler';

const HANDLERS = [
  'EncryptionHandler',
  'PersistenceHandler',
  'UserChallengeHandler',
  'PasswordStrengthHandler',
  'SsoHandler',
  'PrivilegeHandler',
];

/** Reads `PrivilegeConfig.xml`. The files that it names lie beside it. */
export async function readPrivilegeConfig(
  file: string,
  options: PrivilegeConfigOptions = {},
): Promise<PrivilegeConfig> {
  const root = await readXmlFile(file, ['Privilege']);
  root.expectChildren(['Container', 'Policies']);
  const container = root.child('Container');
  container?.expectChildren(['Parameters', ...HANDLERS]);
  const handler = (tag: string, ...classes: string[]): Section =>
    new Section(container?.child(tag)).expectClass(classes);
  const general = new Section(container);
  const encryption = handler('EncryptionHandler', 'DefaultEncryptionHandler');
  const persistence = handler('PersistenceHandler', 'XmlPersistenceHandler', PER_ELEMENT);
  const strength = handler('PasswordStrengthHandler', 'SimplePasswordStrengthHandler', 'BasicPasswordStrengthHandler');
  handler('PrivilegeHandler', 'DefaultPrivilegeHandler');

  const settings: PrivilegeSettings = {
    ...DEFAULT_PRIVILEGE_SETTINGS,
    hashing: readHashing(encryption),
    passwordRules:
      strength.className === 'BasicPasswordStrengthHandler'
        ? readRules(strength)
        : DEFAULT_PRIVILEGE_SETTINGS.passwordRules,
    ...(await readPolicies(root.child('Policies'), options)),
    conflictResolution: general.choice('privilegeConflictResolution', ['MERGE', 'STRICT']),
    caseInsensitiveUsername: persistence.flag('caseInsensitiveUsername', true),
    allowSessionRefresh: general.flag('allowSessionRefresh'),
    allowPasswordReset: general.flag('allowPasswordReset', true),
    disallowSourceChange: general.flag('disallowSourceChange'),
  };
  const config: PrivilegeConfig = {
    configFile: file,
    settings,
    ...(persistence.className === PER_ELEMENT
      ? await readFolders(persistence, dirname(file))
      : { files: readFiles(persistence, dirname(file)) }),
    forJava: persistence.namesJavaClass,
    persistLogins: general.flag('autoPersistOnUserChangesData'),
    persistSessions: general.flag('persistSessions'),
    challengeHandler: new Section(container?.child('UserChallengeHandler')).reference(),
    ssoHandler: new Section(container?.child('SsoHandler')).reference(),
    onWarning: options.onWarning,
  };
  const tokens = persistence.read('tokensXmlFile', (name) => name.replaceAll('\\', '/')) ?? 'PrivilegeTokens.xml';
  await warnOfTokens(resolve(dirname(file), tokens), config.folders?.model, options.onWarning);
  for (const section of [general, encryption, persistence, strength]) section.warnOfUnread(options.onWarning);
  return config;
}

function readHashing(section: Section): HashSettings {
  const defaults = DEFAULT_PRIVILEGE_SETTINGS.hashing;
  const digest = (key: string): string | undefined => section.read(key, digestOf);
  // Up to 1.5, hashAlgorithm named the one unsalted digest.
  const isPbkdf2 = section.read('hashAlgorithm', (name) => /^pbkdf2/i.test(name)) ?? true;
  return {
    ...defaults,
    digest: (isPbkdf2 ? digest('hashAlgorithm') : undefined) ?? defaults.digest,
    unsaltedDigest: digest('hashAlgorithmNonSalt') ?? (isPbkdf2 ? defaults.unsaltedDigest : digest('hashAlgorithm')!),
    iterations: section.number('hashIterations', defaults.iterations, 1, 50_000_000),
    keyBits: 8 * Math.ceil(section.number('hashKeyLength', defaults.keyBits, 128, 4096) / 8),
  };
}

function readRules(section: Section): PasswordRules {
  const wanted: [CharacterClass, boolean][] = [
    ['digit', section.flag('needsNumbers', true)],
    ['lower-case letter', section.flag('needsLowerCase', true)],
    ['upper-case letter', section.flag('needsUpperCase', true)],
    ['special character', section.flag('needsSpecialChars')],
  ];
  const minLength = section.number('minLength', 8, 8, 1024);
  const maxLength = section.number('maxLength', 1024, minLength, 1024);
  return { minLength, maxLength, needs: wanted.filter(([, needed]) => needed).map(([name]) => name) };
}

function readFiles(section: Section, folder: string): XmlPrivilegeStoreOptions['files'] {
  const path = (key: string): string | undefined =>
    section.read(key, (name) => resolve(folder, name.replaceAll('\\', '/')));
  const groups = path('groupsXmlFile') ?? join(folder, 'PrivilegeGroups.xml');
  const users = path('usersXmlFile') ?? join(folder, 'PrivilegeUsers.xml');
  const roles = path('rolesXmlFile') ?? join(folder, 'PrivilegeRoles.xml');
  const usersAndRoles = path('modelXmlFile') ?? join(folder, 'PrivilegeModel.xml');
  return !existsSync(users) && existsSync(usersAndRoles) ? { usersAndRoles, groups } : { users, roles, groups };
}

/** Until Java has spread the lists over files of their own, which it does at its first start, the lists count. */
async function readFolders(section: Section, config: string): Promise<Pick<PrivilegeConfig, 'files' | 'folders'>> {
  const text = (key: string, usual: string): string => section.read(key, (name) => name.replaceAll('\\', '/')) ?? usual;
  const [basePath, model, state] = [text('basePath', '.'), text('modelDir', 'model'), text('stateDir', 'state')];
  const migrates = section.flag('autoMigrateMonolithic', true);
  const bases = [config, resolve(config, basePath), resolve(config, '..', basePath)];
  const foldersIn = (base: string): PrivilegeFolders => ({ model: resolve(base, model), state: resolve(base, state) });
  const lists = bases.map((base) => readFiles(section, base));
  const files = lists.find((list) => Object.values(list).some((file) => existsSync(file)));
  for (const folders of bases.map(foldersIn))
    if ((await new PerElementLayout(folders, undefined).sources()).length > 0) return { files: lists[0]!, folders };
  return migrates ? { files: files ?? lists[0]! } : { files: lists[0]!, folders: foldersIn(config) };
}

async function readPolicies(
  list: XmlNode | undefined,
  { loadPolicy }: PrivilegeConfigOptions,
): Promise<Pick<PrivilegeSettings, 'policies' | 'policyClasses'>> {
  const policies = new Map(BUILT_IN_POLICIES);
  const classes = new Map<string, string>();
  list?.expectChildren(['Policy']);
  for (const node of list?.children ?? []) {
    const name = node.requiredAttribute('class').trim();
    const builtIn = BUILT_IN_POLICIES.get(canonicalName(name));
    if (!builtIn && !loadPolicy) throw node.error(`The policy class ${name} is unknown.`);
    const policy = builtIn ?? (await loadPolicy?.(name, node.position)) ?? ((): boolean => false);
    const alias = node.requiredAttribute('name').trim();
    policies.set(alias, policy);
    classes.set(alias, name);
  }
  return { policies, policyClasses: Object.fromEntries(classes) };
}

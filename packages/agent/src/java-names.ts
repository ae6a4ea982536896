import { EnumHandler } from './components/enum-handler.js';
import { InMemoryPersistenceHandler } from './components/persistence-handler.js';
import { PolicyHandler } from './components/policy-handler.js';
import { PrivilegeHandler } from './components/privilege-handler.js';
import { RealmHandler } from './components/realm-handler.js';
import { SessionHandler } from './components/session-handler.js';
import type { JavaNames } from './config/implementations.js';
import { PostInitializer } from './core/component.js';

export const JAVA_NAMES: JavaNames = {
  'li.strolch.runtime.privilege.DefaultStrolchPrivilegeHandler': PrivilegeHandler,
  'li.strolch.agent.impl.DefaultRealmHandler': RealmHandler,
  'li.strolch.policy.DefaultPolicyHandler': PolicyHandler,
  'li.strolch.runtime.query.enums.DefaultEnumHandler': EnumHandler,
  'li.strolch.rest.DefaultStrolchSessionHandler': SessionHandler,
  'li.strolch.runtime.sessions.DefaultStrolchSessionHandler': SessionHandler,
  'li.strolch.agent.impl.SimplePostInitializer': PostInitializer,
  'li.strolch.persistence.inmemory.InMemoryPersistenceHandler': InMemoryPersistenceHandler,
  'li.strolch.runtime.query.inmemory.InMemoryPersistenceHandler': InMemoryPersistenceHandler,
};

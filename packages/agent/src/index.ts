export { StrolchAgent } from './agent.js';
export type { Agent, AgentOptions } from './core/agent.js';
export type { Clock } from './clock.js';
export { PostInitializer, StrolchComponent } from './core/component.js';
export type { ComponentClass, ComponentContext, ComponentType, LifeCycleState } from './core/component.js';
export type { ComponentInfo } from './core/container.js';
export { EnumHandler, type EnumOptions, type StrolchEnum } from './components/enum-handler.js';
export {
  getPolicy,
  PolicyHandler,
  StrolchPolicy,
  type PolicyClass,
  type PolicyType,
} from './components/policy-handler.js';
export { PrivilegeHandler } from './components/privilege-handler.js';
export { RealmHandler } from './components/realm-handler.js';
export { SessionHandler } from './components/session-handler.js';
export type { Language } from './config/configuration.js';
export type { AgentDefinition, ComponentDefinition, PropertyValues } from './core/definition.js';
export type { Properties, PropertyInfo } from './config/properties.js';
export type {
  AccessType,
  Audit,
  AuditPage,
  AuditQuery,
  IndexDefinition,
  LeadOptions,
  Reload,
  ReloadCause,
} from '@strolch/engine';
export { createLogger, type Logger, type LoggerOptions } from './logger.js';
export type { Leader } from './realm/leadership.js';
export type { Observer } from './realm/observers.js';
export type { Realm, TransactionOptions } from './core/realm.js';
export { DEFAULT_REALM, type DataStoreMode, type RealmSettings } from './realm/settings.js';
export {
  allOf,
  anyOf,
  date,
  extract,
  id,
  name,
  param,
  paramNull,
  paramOnBagType,
  predicate,
  relation,
  relationName,
  relationNull,
  relationParam,
  state,
  textQuery,
  wordsOf,
} from '@strolch/query';
export type {
  Condition,
  Expression,
  Filter,
  FilterField,
  Operand,
  Operands,
  TextRange,
  ValueRange,
} from '@strolch/query';
export { findReferrers, type Referrer } from './search/referrers.js';
export { pageOf, type Paging } from './search/paging.js';
export type { SearchResult } from './search/result.js';
export {
  ActivitySearch,
  OrderSearch,
  ResourceSearch,
  RootElementSearch,
  StrolchSearch,
  type StatefulSearch,
} from './search/search.js';
export type { RealmStatistics } from './transaction/context.js';
export type { Operation, ReadTransaction } from './core/read-transaction.js';
export type { OpenTransaction } from './core/open-transaction.js';
export type { Work } from './core/run.js';
export type { Command, Transaction } from './core/transaction.js';
export type { AgentPaths } from './config/setup.js';

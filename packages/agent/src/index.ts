export { StrolchAgent, type AgentOptions } from './agent.js';
export type { Clock } from './clock.js';
export { PostInitializer, StrolchComponent } from './components/component.js';
export type { ComponentClass, ComponentContext, ComponentType, LifeCycleState } from './components/component.js';
export type { ComponentInfo } from './components/container.js';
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
export type { AgentDefinition, ComponentDefinition, Language, PropertyValues } from './config/configuration.js';
export type { Properties, PropertyInfo } from './config/properties.js';
export type { AccessType, Audit, AuditPage, AuditQuery, IndexDefinition } from '@strolch/engine';
export { createLogger, type Logger, type LoggerOptions } from './logger.js';
export type { Leader } from './realm/leadership.js';
export type { Observer } from './realm/observers.js';
export type { Realm, TransactionOptions } from './realm/realm.js';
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
export type { Operation, ReadTransaction } from './transaction/read-transaction.js';
export type { OpenTransaction, Work } from './transaction/run.js';
export type { Command, Transaction } from './transaction/transaction.js';
export type { AgentPaths } from './setup.js';

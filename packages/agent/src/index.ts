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
  filter,
  id,
  name,
  param,
  paramNull,
  paramOnBagType,
  parseFilter,
  predicate,
  referredBy,
  relation,
  relationName,
  relationNull,
  relationParam,
  state,
  textQuery,
  textSearch,
  wordsOf,
} from '@strolch/query';
export type {
  Condition,
  Expression,
  Filter,
  FilterField,
  Operand,
  Operands,
  TextFilter,
  TextRange,
  ValueRange,
  Where,
} from '@strolch/query';
export { findReferrers, type Referrer } from './search/referrers.js';
export type { Explanation } from './finding/execution.js';
export type { Finding, Grouping } from './finding/finding.js';
export { pageOf, type CursorPage, type Paging } from './finding/paging.js';
export type { SearchResult } from './finding/result.js';
export type * from './finding/types.js';
export {
  ActivitySearch,
  OrderSearch,
  ResourceSearch,
  RootElementSearch,
  StrolchSearch,
  TemplateSearch,
  type StatefulSearch,
} from './search/search.js';
export type { RealmStatistics } from './transaction/context.js';
export type { Operation, ReadTransaction } from './core/read-transaction.js';
export type { OpenTransaction } from './core/open-transaction.js';
export type { Work } from './core/run.js';
export type { Command, Transaction } from './core/transaction.js';
export type { AgentPaths } from './config/setup.js';

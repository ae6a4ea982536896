/** The privileges that guard services, searches and work done as a system user. */
export const SERVICE_PRIVILEGE = 'Service';
export const SEARCH_PRIVILEGE = 'Search';
export const SYSTEM_ACTION_PRIVILEGE = 'SystemAction';

/** The system user that the framework's own work runs as. */
export const AGENT_USER = 'agent';

/** The value of `SystemAction` that lets a system user run the framework's and the application's own work. */
export const RUN_AS_ACTION = 'RunAs';

/** Java's names for privileges, for their values, and for classes, after `li.strolch.`. The newest comes first. */
const JAVA_NAMES = new Map([
  ['service.api.Service', SERVICE_PRIVILEGE],
  ['search.StrolchSearch', SEARCH_PRIVILEGE],
  ['model.query.StrolchQuery', SEARCH_PRIVILEGE],
  ['privilege.handler.SystemAction', SYSTEM_ACTION_PRIVILEGE],
  ['privilege.handler.SystemUserAction', SYSTEM_ACTION_PRIVILEGE],
  ['agent.impl.StartRealms', SYSTEM_ACTION_PRIVILEGE],
  ['job.StrolchJob', 'Job'],
  ['report.ReportSearch', 'Report'],
  ['handler.operationslog.OperationsLog', 'OperationsLog'],
  ['runtime.privilege.ModelPrivilege', 'ModelPrivilege'],
]);

export const JAVA_RUN_AS_ACTIONS: readonly string[] = [
  'li.strolch.runtime.privilege.StrolchSystemAction',
  'li.strolch.runtime.privilege.StrolchSystemActionWithResult',
  'li.strolch.agent.impl.StartRealms',
];

/** Our name for what Java calls `name`; any other name is returned as it is. */
export function canonicalName(name: string): string {
  const path = /^(?:li\.strolch|ch\.eitchnet)\.(.+)$/.exec(name)?.[1];
  if (path === undefined) return name;
  return JAVA_NAMES.get(path) ?? /^privilege\.(?:policy|handler)\.(\w+)$/.exec(path)?.[1] ?? name;
}

const JAVA_PRIVILEGES = new Map(
  [...JAVA_NAMES]
    .filter(([, ours]) => ours !== 'ModelPrivilege')
    .reverse()
    .map(([path, ours]) => [ours, `li.strolch.${path}`]),
);

/** What Java calls one of our privileges today, if that is something else. */
export function javaNameOf(privilege: string): string | undefined {
  return JAVA_PRIVILEGES.get(privilege);
}

/** In Java a change to users, roles or groups is a service, which role files allow beside the privilege itself. */
export function administrationService(name: string): [ours: string, java: string] {
  const area = `${/User|Role|Group/.exec(name)![0].toLowerCase()}s`;
  const javaClass = name === 'ClearUserPassword' ? name : `Privilege${name}`;
  return [`strolch.${name}`, `li.strolch.service.privilege.${area}.${javaClass}Service`];
}

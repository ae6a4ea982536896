import { createLogger, RealmHandler, type AgentDefinition } from '@strolch/agent';
import { createServer, RestfulHandler } from '@strolch/rest';
import { ServiceHandler } from '@strolch/service';
import { RuntimeMock, type RuntimeMockOptions } from '@strolch/testbase';
import { clientOf, logIn, type Client } from '../../../test-support/http.js';

export const API = '/rest/strolch';

const each = (verbs: string[], nouns: string[]) => verbs.flatMap((verb) => nouns.map((noun) => verb + noun));

/** Every privilege that Strolch's own routes ask for. */
export const EVERYTHING = Object.fromEntries(
  [
    ...['Service', 'Search', 'Inspector', 'Agent', 'Job', 'OperationsLog', 'GetSession', 'InvalidateSession', 'I18n'],
    ...['RequirePasswordChange', 'PrivilegeAction', 'PrivilegeGetUserPrivileges', 'PrivilegeGetGroupPrivileges'],
    ...each(['Get', 'Add', 'Update', 'Remove'], ['Resource', 'Order', 'Activity']),
    ...each(['PrivilegeGet', 'PrivilegeAdd', 'PrivilegeModify', 'PrivilegeRemove'], ['User', 'Role', 'Group']),
    ...each(['PrivilegeSetUser'], ['Password', 'Locale', 'State']),
  ].map((name) => [name, true as const]),
);

/** As in `400: sku required, stock min`. */
export const faultsOf = ({ status, body }) =>
  `${status}: ${(body.violations ?? []).map(({ field, rule }) => `${field} ${rule}`).join(', ')}`;

export interface Setup extends RuntimeMockOptions {
  realm?: Record<string, any>;
  rest?: Record<string, any>;
  /** Further users by name, each with the privileges of a role of that name. */
  users?: Record<string, Record<string, any>>;
  components?: AgentDefinition['components'];
  templates?: AgentDefinition['templates'];
  server?: object;
  routes?: (app: any) => unknown;
}

/** A server whose `admin` may do everything and whose `guest` may do nothing. Clients take paths under `API`. */
export async function startServer({ realm, rest, users, components = [], server, routes, ...more }: Setup = {}) {
  const { templates, ...options } = more;
  const log: string[] = [];
  const logger = createLogger({ level: 'trace', stream: { write: (line) => void log.push(line) } });
  const roles = { admin: EVERYTHING, guest: {}, ...users };
  const runtime = await RuntimeMock.start(
    {
      applicationName: 'Test',
      templates,
      privileges: {
        users: Object.keys(roles).map((username) => ({
          username,
          password: username,
          roles: [username],
          properties: { email: `${username}@example.org` },
        })),
        roles,
      },
      components: [
        { impl: RealmHandler, properties: { dataStoreMode: 'EMPTY', ...realm } },
        ServiceHandler,
        { impl: RestfulHandler, properties: rest },
        ...components,
      ],
    },
    { logger, ...options },
  );
  const app = await createServer(runtime.agent, server);
  await routes?.(app);
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  const as = async (username: string, password?: string): Promise<Client & { token: string }> => {
    const { token } = await logIn(url, username, password);
    return Object.assign(clientOf(url + API, token), { token });
  };
  const certificate = await runtime.login('admin');
  const close = () => app.close().then(() => runtime.destroy());
  return {
    ...{ runtime, app, url, log, as, certificate, close, [Symbol.asyncDispose]: close },
    admin: await as('admin'),
    anonymous: clientOf(url + API),
    add: (...elements) => runtime.transaction(certificate, (tx) => elements.forEach((element) => tx.add(element))),
  };
}

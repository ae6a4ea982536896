import { RealmHandler, type StrolchAgent } from '@strolch/agent';
import { privilegeSetupOf } from '@strolch/agent/internal';
import { ExecutionHandler } from '@strolch/execution';
import { INSPECTOR_ROOT } from '@strolch/inspector';
import { OBJECT_TYPES } from '@strolch/model';
import { createServer, RestfulHandler, serve, staticSite } from '@strolch/rest';
import { controlRoutes } from '@strolch/rest/control';
import { reportRoutes } from '@strolch/rest/reports';
import { ServiceHandler } from '@strolch/service';
import type { RuntimeOptions } from './options.js';
import { runtimeFolderOf } from './runtime/source.js';
import { ThoroughAgent } from './runtime/thorough-agent.js';
import { print } from './terminal/output.js';
import { withProgress } from './terminal/progress.js';

export interface RunOptions extends RuntimeOptions {
  readonly port: number;
  readonly host: string;
  readonly behindProxy?: boolean | undefined;
  readonly readableCookie?: boolean | undefined;
}

const API = { prefix: '/rest/strolch' };
const LOOPBACK = /^(localhost|::1|127(\.\d+){3})$/i;
const DAY_SECONDS = 86_400;
/** Only what the nearest proxy reports is believed: a client can write the rest of X-Forwarded-For itself. */
const NEAREST_PROXY = { trustProxy: (_address: string, hop: number): boolean => hop === 0 };

/** Resolves once the server listens. A signal then ends it. */
export async function run(folder: string, options: RunOptions): Promise<void> {
  const { skipUnknown, stateDir } = options;
  const agent = new ThoroughAgent({ skipUnknown, stateDir, defaultComponents: [ServiceHandler, RestfulHandler] });
  try {
    await prepare(agent, runtimeFolderOf(folder), options.env);
    fitCookies(agent.getComponent(RestfulHandler), options);
    fitCookieToStrolchjs(agent, options);
    await withProgress('Starting', () => agent.start());
    warnIfNoOneMayInspect(agent);

    const app = await createServer(agent, options.behindProxy ? NEAREST_PROXY : {});
    await app.register(reportRoutes, API);
    if (agent.findComponent(ExecutionHandler)) await app.register(controlRoutes, API);
    await app.register(staticSite, { root: INSPECTOR_ROOT, prefix: '/inspector' });
    app.get('/', { config: { public: true }, schema: { hide: true } }, (_, reply) => reply.redirect('./inspector/'));

    const realms = await describeRealms(agent);
    const url = await serve(app, options);
    const lines = [`${agent.applicationName} runs at ${url}`, `  REST: ${url}${API.prefix}`];
    await print([...lines, `  Inspector: ${url}/inspector/`, ...realms, ''].join('\n'));
  } catch (error) {
    await agent.destroy().catch(() => undefined);
    throw error;
  }
}

async function prepare(agent: ThoroughAgent, folder: string, environment: string): Promise<void> {
  try {
    await agent.setup(environment, folder);
    await agent.initialize();
  } catch (error) {
    // Otherwise it may only follow from what is missing.
    if (agent.missing.length === 0) throw error;
  }
  if (agent.missing.length > 0) throw new AggregateError(agent.missing);
}

/** A runtime's cookies are set up for where it is deployed: HTTPS, a domain, a path. Here they would never come back. */
function fitCookies(handler: RestfulHandler, { host, behindProxy }: RunOptions): void {
  const { settings, logger } = handler;
  if (behindProxy) return;
  if (LOOPBACK.test(host)) {
    const cookieMaxAge = Math.max(settings.cookieMaxAge, DAY_SECONDS);
    handler.settings = { ...settings, secureCookie: false, cookieDomain: undefined, cookiePath: '/', cookieMaxAge };
  } else if (settings.secureCookie) {
    logger.warn('Browsers can log in only over HTTPS. Put a proxy in front, or set secureCookie to false.');
  }
}

/** Java lets scripts read the token's cookie, and the pages that were written for it rely on that. */
function fitCookieToStrolchjs(agent: ThoroughAgent, { readableCookie }: RunOptions): void {
  const handler = agent.getComponent(RestfulHandler);
  if (readableCookie) handler.settings = { ...handler.settings, httpOnlyCookie: false };
  else if (agent.found.has('li.strolch.rest.RestfulStrolchComponent') && !handler.properties.find('httpOnlyCookie')) {
    handler.logger.warn(
      "Unlike in Java, the login's cookie is HttpOnly, so a page that uses strolchjs does not stay logged in. " +
        'For such a page add --readable-cookie, or set httpOnlyCookie to false. Setting it to true ends this warning.',
    );
  }
}

/** Up to Java's 2.0 there was no such privilege, so older runtimes grant it to no one. */
function warnIfNoOneMayInspect(agent: StrolchAgent): void {
  const { roles } = privilegeSetupOf(agent).managerOptions.store.model;
  if (roles.some(({ privileges }) => privileges.some(({ name }) => name === 'Inspector'))) return;
  agent.logger.warn(
    'No role may see elements in the inspector. Add this to one: ' +
      '<Privilege name="Inspector" policy="DefaultPrivilege"><AllAllowed>true</AllAllowed></Privilege>',
  );
}

async function describeRealms(agent: StrolchAgent): Promise<string[]> {
  const lines: string[] = [];
  for (const realm of agent.findComponent(RealmHandler)?.realms ?? []) {
    const counts = await agent.privileges
      .runAsAgent((certificate) =>
        realm.read(certificate, (tx) =>
          Promise.all(OBJECT_TYPES.map(async (kind) => `${kind} ${await tx.getCount(kind)}`)),
        ),
      )
      // A runtime without the system user still serves its other users.
      .catch(() => []);
    lines.push(`  Realm ${realm.name}: ${[realm.mode, ...counts].join(', ')}`);
  }
  return lines;
}

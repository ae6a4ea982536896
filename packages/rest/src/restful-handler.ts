import { StrolchComponent, type Properties, type StrolchAgent } from '@strolch/agent';
import { quote } from '@strolch/errors';
import { serialize } from 'cookie';

export interface RestSettings {
  /** Whether cookies are sent over HTTPS only. */
  readonly secureCookie: boolean;
  /** Whether the token's cookie is hidden from scripts. strolchjs needs it off. */
  readonly httpOnlyCookie: boolean;
  /** In seconds. */
  readonly cookieMaxAge: number;
  readonly cookieDomain: string | undefined;
  readonly cookiePath: string;
  readonly basicAuthEnabled: boolean;
  /** In bytes. */
  readonly bodyLimit: number;
  /** For a model that is imported, in bytes. */
  readonly importLimit: number;
  /** The other origins whose pages may call the API. Empty unless `corsEnabled` is set. */
  readonly corsOrigins: readonly string[];
  readonly hideVersionFromUnauthorizedClients: boolean;
  /** Whether the metrics need no login. */
  readonly publicMetrics: boolean;
  /** How many changes may wait for a WebSocket's client before it is dropped. */
  readonly socketBacklog: number;
  /** How long a WebSocket's client may take to authenticate, and to answer a ping. */
  readonly socketTimeoutMillis: number;
}

const DEFAULTS: RestSettings = {
  secureCookie: true,
  httpOnlyCookie: true,
  cookieMaxAge: 86_400,
  cookieDomain: undefined,
  cookiePath: '/',
  basicAuthEnabled: true,
  bodyLimit: 1024 * 1024,
  importLimit: 256 * 1024 * 1024,
  corsOrigins: [],
  hideVersionFromUnauthorizedClients: false,
  publicMetrics: false,
  socketBacklog: 10_000,
  socketTimeoutMillis: 30_000,
};

/** Holds the settings of the REST plugins. Without it they have their defaults. */
export class RestfulHandler extends StrolchComponent {
  static override readonly componentName: string = 'RestfulHandler';

  settings: RestSettings = DEFAULTS;

  override initialize(): void {
    this.settings = readSettings(this.properties);
  }
}

export function settingsOf(agent: StrolchAgent): RestSettings {
  return agent.findComponent(RestfulHandler)?.settings ?? DEFAULTS;
}

function readSettings(properties: Properties): RestSettings {
  properties.ignore('restLogging', 'restLoggingEntity', 'restTracing', 'restTracingThreshold', 'httpCacheMode');
  return {
    secureCookie: properties.getBoolean('secureCookie', DEFAULTS.secureCookie),
    httpOnlyCookie: properties.getBoolean('httpOnlyCookie', DEFAULTS.httpOnlyCookie),
    cookieMaxAge: Math.min(properties.getInteger('cookieMaxAge', DEFAULTS.cookieMaxAge, 1), 2 ** 31 - 1),
    cookieDomain: readCookieScope(
      properties,
      'domain',
      'a host name in ASCII without a scheme or port, as in example.org',
    ),
    cookiePath: readCookieScope(properties, 'path', 'a path as it stands in a URL, as in /erp') ?? DEFAULTS.cookiePath,
    basicAuthEnabled: properties.getBoolean('basicAuthEnabled', DEFAULTS.basicAuthEnabled),
    bodyLimit: properties.getInteger('bodyLimit', DEFAULTS.bodyLimit, 1),
    importLimit: properties.getInteger('importLimit', DEFAULTS.importLimit, 1),
    corsOrigins: readOrigins(properties),
    hideVersionFromUnauthorizedClients: properties.getBoolean('hideVersionFromUnauthorizedClients', false),
    publicMetrics: properties.getBoolean('publicMetrics', DEFAULTS.publicMetrics),
    socketBacklog: properties.getInteger('socketBacklog', DEFAULTS.socketBacklog, 1),
    socketTimeoutMillis: Math.min(
      properties.getInteger('socketTimeoutMs', DEFAULTS.socketTimeoutMillis, 10),
      2 ** 31 - 1,
    ),
  };
}

/** What cannot stand in a cookie would fail every login. */
function readCookieScope(properties: Properties, key: 'domain' | 'path', expected: string): string | undefined {
  const text = properties.find(key);
  try {
    serialize('name', '', { [key]: text });
    return text;
  } catch {
    throw properties.error(key, `is ${quote(text)}, which no cookie can have. Write ${expected}, or leave it out`);
  }
}

function readOrigins(properties: Properties): string[] {
  const written = properties.getList('corsOrigin', []);
  if (!properties.getBoolean('corsEnabled', false)) return [];
  return written.map((text) => {
    // As a browser sends it: in lower case, and without a path or the default port.
    const origin = URL.canParse(text) ? new URL(text).origin : text;
    if (/^(\*$|https?:\/\/)/.test(origin)) return origin;
    throw properties.error('corsOrigin', `has ${quote(text)}, which is no origin. Write it as in https://example.org`);
  });
}

import { StrolchComponent, type JavaNames, type Properties, type StrolchAgent } from '@strolch/agent';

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
};

/** Holds the settings of the REST plugins. Without it they have their defaults. */
export class RestfulHandler extends StrolchComponent {
  static override readonly componentName: string = 'RestfulHandler';

  settings: RestSettings = DEFAULTS;

  override initialize(): void {
    this.settings = readSettings(this.properties);
  }
}

export const JAVA_NAMES: JavaNames = { 'li.strolch.rest.RestfulStrolchComponent': RestfulHandler };

export function settingsOf(agent: StrolchAgent): RestSettings {
  return agent.findComponent(RestfulHandler)?.settings ?? DEFAULTS;
}

function readSettings(properties: Properties): RestSettings {
  properties.ignore('restLogging', 'restLoggingEntity', 'restTracing', 'restTracingThreshold', 'httpCacheMode');
  return {
    secureCookie: properties.getBoolean('secureCookie', DEFAULTS.secureCookie),
    httpOnlyCookie: properties.getBoolean('httpOnlyCookie', DEFAULTS.httpOnlyCookie),
    cookieMaxAge: properties.getInteger('cookieMaxAge', DEFAULTS.cookieMaxAge, 1),
    cookieDomain: properties.find('domain'),
    cookiePath: properties.getString('path', DEFAULTS.cookiePath),
    basicAuthEnabled: properties.getBoolean('basicAuthEnabled', DEFAULTS.basicAuthEnabled),
    bodyLimit: properties.getInteger('bodyLimit', DEFAULTS.bodyLimit, 1),
    importLimit: properties.getInteger('importLimit', DEFAULTS.importLimit, 1),
  };
}

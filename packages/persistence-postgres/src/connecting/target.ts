import { isIP, isIPv6 } from 'node:net';
import { closestName, ValidationError } from '@strolch/errors';
import type { ClientConfig } from 'pg';
import { readTlsSettings, type TlsSettings } from './tls-settings.js';
import { badUrl, choose, parseUrl, type PostgresUrl } from './url.js';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Server {
  /** A name, an address, or the folder of a socket. */
  readonly host: string;
  /** Where to connect, if not to the host. */
  readonly address?: string;
  readonly port: number;
}

export type ServerKind = 'any' | 'read-write' | 'read-only' | 'primary' | 'standby';

/** A database, and how to reach it. */
export interface Target {
  readonly servers: readonly Server[];
  /** All servers are tried for the first kind, and then for the next. */
  readonly kinds: readonly ServerKind[];
  readonly inRandomOrder: boolean;
  /** For each server. Zero is no limit. */
  readonly connectMillis: number;
  readonly tls: TlsSettings;
  readonly searchPath: string | undefined;
  /** `pg` takes what is missing here from the environment, and a password from `.pgpass`. */
  readonly login: ClientConfig;
  /** Names the database in messages, without its password. */
  readonly description: string;
  /** What the URL does not mean, although it may seem to. */
  readonly warnings: readonly string[];
}

export interface TargetOverrides {
  readonly user?: string | undefined;
  readonly password?: string | undefined;
  /** As they would stand in the URL. Without ports, they keep the URL's. */
  readonly hosts?: string | undefined;
}

const VARIABLES = {
  host: 'PGHOST',
  port: 'PGPORT',
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslcrl: 'PGSSLCRL',
  sslnegotiation: 'PGSSLNEGOTIATION',
  channel_binding: 'PGCHANNELBINDING',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
};

type Kinds = Readonly<Record<string, readonly ServerKind[]>>;
const LIBPQ_KINDS: Kinds = {
  any: ['any'],
  'read-write': ['read-write'],
  'read-only': ['read-only'],
  primary: ['primary'],
  standby: ['standby'],
  'prefer-standby': ['standby', 'any'],
};
/** JDBC tells a primary by whether it takes writes. */
const JDBC_KINDS: Kinds = {
  any: ['any'],
  primary: ['read-write'],
  master: ['read-write'],
  secondary: ['read-only'],
  slave: ['read-only'],
  preferPrimary: ['read-write', 'any'],
  preferSecondary: ['read-only', 'any'],
  preferSlave: ['read-only', 'any'],
};

/** Of the parameters that have no effect here, those that would decide where a connection goes or how safe it is. */
const UNSUPPORTED = [
  'service',
  'passfile',
  'require_auth',
  'requireAuth',
  'requirepeer',
  'sslcrldir',
  'sslfactoryarg',
  'sslhostnameverifier',
  'sslpasswordcallback',
  'socketFactory',
];
/** A slip in one of these would go unnoticed. */
const WEIGHTY = ['sslmode', 'sslrootcert', 'currentSchema', 'target_session_attrs', 'targetServerType'];

/** What a URL means to libpq or JDBC. No error or warning repeats a value of it. */
export function readTarget(text: string, environment: Environment, overrides: TargetOverrides = {}): Target {
  const url = parseUrl(text, overrides.hosts);
  const all = new Map(url.parameters);
  for (const [name, variable] of Object.entries(VARIABLES))
    if (!all.has(name) && environment[variable]) all.set(name, environment[variable]);
  const warnings = warningsAbout(url.parameters);
  const servers = serversOf(all);
  const database = all.get('dbname');
  const place = servers.map(nameOf).join() + (database ? `/${database}` : '');
  const timeout = (name: string): number | undefined => parseInt(all.get(name) ?? '') || undefined;
  return {
    servers,
    kinds: choose(all, 'targetServerType', JDBC_KINDS) ?? choose(all, 'target_session_attrs', LIBPQ_KINDS) ?? ['any'],
    inRandomOrder:
      choose(all, 'loadBalanceHosts', { true: true, false: false }) ??
      choose(all, 'load_balance_hosts', { random: true, disable: false }) ??
      false,
    connectMillis: connectMillisOf(all.get('connect_timeout') ?? '10'),
    tls: readTlsSettings(url, all, warnings),
    searchPath: all.get('currentSchema'),
    login: {
      user: overrides.user ?? all.get('user'),
      password: overrides.password ?? all.get('password'),
      database,
      options: all.get('options'),
      application_name: all.get('application_name'),
      fallback_application_name: all.get('fallback_application_name') ?? 'strolch',
      statement_timeout: timeout('statement_timeout'),
      lock_timeout: timeout('lock_timeout'),
      idle_in_transaction_session_timeout: timeout('idle_in_transaction_session_timeout'),
      query_timeout: timeout('query_timeout'),
    },
    description: url.isSafeToShow ? `the database ${place}` : 'the database',
    warnings,
  };
}

export function nameOf({ host, port }: Server): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

function serversOf(parameters: PostgresUrl['parameters']): Server[] {
  const list = (name: string): string[] => (parameters.get(name)?.split(',') ?? []).map((item) => item.trim());
  const [hosts, addresses, ports] = [list('host'), list('hostaddr'), list('port')];
  const length = hosts.length || addresses.length || 1;
  if ((ports.length > 1 && ports.length !== length) || (addresses.length > 0 && addresses.length !== length))
    throw badUrl('Its hosts, ports and addresses differ in number');
  return Array.from({ length }, (_, index) => {
    const address = addresses[index];
    const host = hosts[index] || address || 'localhost';
    const port = ports[ports.length > 1 ? index : 0] || '5432';
    if (!/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65_535)
      throw badUrl('A port is no number from 1 to 65535');
    if (!host.startsWith('/') && !isIP(host) && !/^[\p{L}\p{N}._-]+$/u.test(host))
      throw badUrl('A host is no name, address or folder');
    if (address && !isIP(address)) throw badUrl('Its hostaddr is no IP address');
    return { host, port: Number(port), ...(address && { address }) };
  });
}

function connectMillisOf(seconds: string): number {
  if (!/^-?\d+$/.test(seconds)) throw new ValidationError('Its connect_timeout must be a whole number of seconds.');
  return Math.min(Math.max(0, Number(seconds) * 1000), 2 ** 31 - 1);
}

function warningsAbout(parameters: PostgresUrl['parameters']): string[] {
  const ignored = UNSUPPORTED.filter((name) => parameters.has(name));
  for (const name of ['gssencmode', 'gssEncMode']) if (parameters.get(name) === 'require') ignored.push(name);
  const slips = [...parameters.keys()].flatMap((name) => {
    const meant = closestName(name, WEIGHTY);
    return meant && meant !== name ? [`Its parameter ${name} has no effect. Did you mean ${meant}?`] : [];
  });
  return [...ignored.map((name) => `Its parameter ${name} is not supported, and has no effect.`), ...slips];
}

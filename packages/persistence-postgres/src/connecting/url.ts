import { isIPv6 } from 'node:net';
import { ValidationError } from '@strolch/errors';

/** What a URL says, under libpq's names. Several hosts or ports are joined by commas. Nothing is empty but `ssl`. */
export interface PostgresUrl {
  readonly isJdbc: boolean;
  readonly parameters: ReadonlyMap<string, string>;
  /** False if its host, port or database may be pieces of a password. */
  readonly isSafeToShow: boolean;
}

const LONGEST_URL = 10_000;
const FREE_TEXT = /^(user|password|options|host|ssl\w+|application_?name)=/i;

const LIBPQ_NAMES = new Map([
  ['ApplicationName', 'application_name'],
  ['PGHOST', 'host'],
  ['PGPORT', 'port'],
  ['PGDBNAME', 'dbname'],
  ['connectTimeout', 'connect_timeout'],
  ['channelBinding', 'channel_binding'],
  ['sslNegotiation', 'sslnegotiation'],
]);

/** It repeats nothing of the URL, any part of which may be a piece of a password that was not escaped. */
export function badUrl(cause: string): ValidationError {
  return new ValidationError(
    `${cause}. Write postgres://user:password@host:5432/database, with special characters escaped.`,
  );
}

/** Reads libpq's and JDBC's URLs, which the platform's `URL` cannot: it takes one host, and ends a password at `#`. */
export function parseUrl(text: string, otherHosts?: string): PostgresUrl {
  if (text.length > LONGEST_URL) throw badUrl(`It is longer than ${LONGEST_URL} characters`);
  const whole = text.trim().replace(/[\t\n\r]/g, '');
  const [scheme, jdbc, slashes] = /^(jdbc:)?postgres(?:ql)?:(\/\/)?/i.exec(whole) ?? [];
  if (!scheme || !(jdbc ?? slashes)) throw badUrl('It begins with neither postgres:// nor jdbc:postgresql:');
  const isJdbc = jdbc !== undefined;
  // JDBC's short form names only the database.
  const rest = slashes ? whole.slice(scheme.length) : `localhost/${whole.slice(scheme.length).replace(/^\//, '')}`;

  // A question mark that no parameter follows may stand in a password.
  const credentialsEnd = rest.slice(0, rest.search(/\/|\?\w+[=&]|$/)).lastIndexOf('@');
  const [user, password] = cut(rest.slice(0, Math.max(0, credentialsEnd)), ':');
  const [place, query] = cut(rest.slice(credentialsEnd + 1), '?');
  const [hosts, database] = cut(place, '/');
  // An @ that comes later, and in no text of the user's, may be the end of a password with a slash or a question mark.
  const strays = [database, ...query.split('&').filter((pair) => !FREE_TEXT.test(pair))].filter((part) =>
    part.includes('@'),
  );
  if (strays.some((part) => /[/:]/.test(cut(part, '@')[1])))
    throw badUrl('A slash or a question mark stands before the @. In a password they are %2F and %3F');

  const parameters = new Map<string, string>();
  const set = (name: string, value: string): void => {
    if (value.includes('\0')) throw badUrl('It holds the character NUL');
    if (value !== '' || name === 'ssl') parameters.set(name, value);
  };
  set('user', unescape(user));
  set('password', unescape(password));
  set('dbname', unescape(database, isJdbc));
  for (const list of otherHosts ? [hosts, otherHosts] : [hosts]) {
    const addresses = list.split(',').map(parseAddress);
    set('host', addresses.map(({ host }) => host).join());
    if (addresses.some(({ port }) => port)) set('port', addresses.map(({ port }) => port).join());
  }
  for (const pair of query.split('&')) {
    const [name, value] = cut(pair, '=');
    // To libpq a plus is a plus, but between options it can only be a space.
    const plusIsSpace = isJdbc || (name === 'options' && /-c\+|\+-/.test(value));
    set(LIBPQ_NAMES.get(name) ?? unescape(name), unescape(value, plusIsSpace));
  }
  return { isJdbc, parameters, isSafeToShow: strays.length === 0 };
}

function parseAddress(text: string): { host: string; port: string } {
  const address = text.trim();
  if (!address.startsWith('[')) {
    const [host, port] = cut(address, ':');
    if (port.includes(':')) throw badUrl('A host has several colons. An IPv6 address stands in square brackets');
    return { host: unescape(host), port };
  }
  const [, inside = '', port = ''] = /^\[([^\]]*)\](?::(.*))?$/.exec(address) ?? [];
  const host = inside.replace('%25', '%');
  if (!isIPv6(host)) throw badUrl('What stands in square brackets is no IPv6 address');
  return { host, port };
}

/** What stands before and after the first separator. */
function cut(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

/** A percent sign that begins no escape stands for itself. */
function unescape(text: string, plusIsSpace = false): string {
  return (plusIsSpace ? text.replaceAll('+', ' ') : text).replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** The meaning of a parameter's value, in whatever case it is written. */
export function choose<T>(
  parameters: PostgresUrl['parameters'],
  name: string,
  choices: Readonly<Record<string, T>>,
): T | undefined {
  const value = parameters.get(name)?.toLowerCase();
  if (value === undefined) return undefined;
  const chosen = Object.entries(choices).find(([known]) => known.toLowerCase() === value);
  if (chosen) return chosen[1];
  throw new ValidationError(`Its ${name} must be one of ${Object.keys(choices).filter(Boolean).join(', ')}.`);
}

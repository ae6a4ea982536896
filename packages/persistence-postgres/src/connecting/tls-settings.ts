import type { SecureVersion } from 'node:tls';
import { ValidationError } from '@strolch/errors';
import { choose, type PostgresUrl } from './url.js';

export type TlsMode = 'disable' | 'allow' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';
const MODES: readonly TlsMode[] = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

export interface TlsSettings {
  readonly mode: TlsMode;
  /** The file of the authorities to trust. */
  readonly root: string | undefined;
  /** Whether the user's own `root.crt` stands in for it. */
  readonly usesDefaultRoot: boolean;
  readonly revocations: string | undefined;
  readonly certificate: string | undefined;
  readonly key: string | undefined;
  readonly passphrase: string | undefined;
  readonly minVersion: SecureVersion | undefined;
  readonly maxVersion: SecureVersion | undefined;
  readonly isDirect: boolean;
  readonly needsChannelBinding: boolean;
}

/** `no-verify` is `pg`'s word. JDBC's `ssl=false` reaches a server that insists on TLS too. */
const SSL: Readonly<Record<string, string>> = {
  true: 'verify-full',
  false: 'allow',
  1: 'verify-full',
  0: 'allow',
  '': 'verify-full',
  'no-verify': 'no-verify',
};
const VERSIONS = { TLSv1: 'TLSv1', 'TLSv1.1': 'TLSv1.1', 'TLSv1.2': 'TLSv1.2', 'TLSv1.3': 'TLSv1.3' } as const;

/** `all` has the URL's parameters, and those of the environment where the URL is silent. */
export function readTlsSettings(url: PostgresUrl, all: PostgresUrl['parameters'], warnings: string[]): TlsSettings {
  const isDirect = choose(all, 'sslnegotiation', { postgres: false, direct: true }) ?? false;
  const isSystem = all.get('sslrootcert') === 'system';
  const root = isSystem ? undefined : all.get('sslrootcert');
  const word = modeWord(url, all, isDirect || isSystem);
  const known = word === 'no-verify' ? 'require' : MODES.find((mode) => mode === word);
  if (!known) warnings.push(`Its sslmode is none of ${MODES.join(', ')}, and counts as verify-full.`);
  let mode = known ?? 'verify-full';

  // JDBC leaves the check to this class. All but these two check whatever the mode.
  const factory = all.get('sslfactory')?.split('.').at(-1) ?? 'LibPQFactory';
  if (factory === 'NonValidatingFactory' && mode === 'verify-full' && !all.has('sslmode')) mode = 'require';
  const factoryChecks = factory !== 'NonValidatingFactory' && factory !== 'LibPQFactory';
  // Anyone can have a certificate from a public authority, so there only the name proves something.
  if ((isSystem || factoryChecks) && mode !== 'disable') mode = 'verify-full';
  if (isDirect && MODES.indexOf(mode) < MODES.indexOf('require'))
    throw new ValidationError('Its sslnegotiation=direct needs an sslmode of require or above.');

  const asksForTls = namesOnlyFiles(url) || (word !== 'disable' && all.has('sslmode')) || word === 'verify-full';
  if (asksForTls && mode !== 'verify-full' && word !== 'no-verify' && all.get('uselibpqcompat') !== 'true')
    warnings.push(
      `With sslmode=${mode}, ${gapOf(mode, root)}. Write sslmode=verify-full to be sure of the server, ` +
        'or add uselibpqcompat=true if this is meant.',
    );
  return {
    mode,
    root: word === 'no-verify' ? undefined : root,
    usesDefaultRoot: !isSystem && word !== 'no-verify' && (!url.isJdbc || mode.startsWith('verify')),
    revocations: all.get('sslcrl'),
    certificate: all.get('sslcert'),
    key: all.get('sslkey'),
    passphrase: all.get('sslpassword'),
    minVersion: choose(all, 'ssl_min_protocol_version', VERSIONS),
    maxVersion: choose(all, 'ssl_max_protocol_version', VERSIONS),
    isDirect,
    needsChannelBinding: choose(all, 'channel_binding', { disable: false, prefer: false, require: true }) ?? false,
  };
}

function namesOnlyFiles({ parameters }: PostgresUrl): boolean {
  return !parameters.has('sslmode') && ['sslrootcert', 'sslcert', 'sslkey'].some((name) => parameters.has(name));
}

function modeWord(url: PostgresUrl, all: PostgresUrl['parameters'], impliesTls: boolean): string {
  const { parameters } = url;
  const given =
    parameters.get('sslmode') ??
    choose(parameters, 'ssl', SSL) ??
    (parameters.get('requiressl') === '1' ? 'require' : all.get('sslmode'));
  if (given === 'no-verify' && namesOnlyFiles(url)) return 'require';
  // Who names an authority wants it asked.
  return given?.toLowerCase() ?? (impliesTls || parameters.has('sslrootcert') ? 'verify-full' : 'prefer');
}

function gapOf(mode: TlsMode, root: string | undefined): string {
  if (mode === 'verify-ca' || (mode === 'require' && root))
    return "the name in the server's certificate is not checked";
  return mode === 'require' ? "the server's certificate is not checked" : 'a connection may be without TLS';
}

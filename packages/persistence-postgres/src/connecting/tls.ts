import { createPrivateKey, X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import {
  checkServerIdentity,
  createSecureContext,
  type ConnectionOptions,
  type PeerCertificate,
  type SecureContextOptions,
} from 'node:tls';
import { messageOf } from '@strolch/errors';
import type { TlsSettings } from './tls-settings.js';

/** False is without TLS. */
export type Transport = ConnectionOptions | false;

/** The ways to reach a host, in the order in which they are tried. Files are read each time, so they can be renewed. */
export function transportsTo(host: string, settings: TlsSettings): Transport[] {
  const { mode, minVersion, maxVersion } = settings;
  if (mode === 'disable' || host.startsWith('/')) return [false];
  const crl = settings.revocations && read('sslcrl', settings.revocations, (content) => content);
  const common = { ...identityOf(settings), ...(crl && { crl }), minVersion, maxVersion };
  const secured = (check: 'nothing' | 'authority' | 'name', ca?: string): ConnectionOptions => ({
    secureContext: contextOf({ ...common, ca }),
    rejectUnauthorized: check !== 'nothing',
    checkServerIdentity: (_, certificate) => (check === 'name' ? checkName(host, certificate) : undefined),
    ...(!isIP(host) && { servername: host }),
  });

  const root = settings.root ?? (settings.usesDefaultRoot ? usersFile('root.crt') : undefined);
  const ways = root
    ? [secured(mode === 'verify-full' ? 'name' : 'authority', read('sslrootcert', root, certificatesIn))]
    : [secured(mode.startsWith('verify') ? 'name' : 'nothing')];
  // The user's file may be meant for another server, so Node's authorities still count.
  if (root && !settings.root) ways.push(secured('name'));
  return mode === 'allow' ? [false, ...ways] : mode === 'prefer' ? [...ways, false] : ways;
}

/** Like libpq and unlike Node, it takes an address as the common name, unless the certificate lists addresses. */
function checkName(host: string, certificate: PeerCertificate): Error | undefined {
  const { subject, subjectaltname = '' } = certificate as Partial<PeerCertificate>;
  if (isIP(host) && subject?.CN === host && !subjectaltname.includes('IP Address:')) return undefined;
  return checkServerIdentity(host, certificate);
}

function identityOf({ certificate, key, passphrase }: TlsSettings): SecureContextOptions {
  if (key && /\.(p12|pfx)$/i.test(key)) return { pfx: read('sslkey', key, (content) => content), passphrase };
  const certificateFile = certificate ?? usersFile('postgresql.crt');
  const keyFile = key ?? usersFile('postgresql.key') ?? usersFile('postgresql.pk8');
  try {
    const cert = certificateFile && read('sslcert', certificateFile, certificatesIn);
    return cert && keyFile ? { cert, key: read('sslkey', keyFile, (content) => keyIn(content, passphrase)) } : {};
  } catch (error) {
    // Files that the URL does not name must not bar a server that never asks for them.
    if (certificate ?? key) throw error;
    return {};
  }
}

function certificatesIn(content: Buffer): string {
  const first = new X509Certificate(content);
  return isPem(content) ? content.toString() : first.toString();
}

/** JDBC keeps keys as DER. */
function keyIn(content: Buffer, passphrase = ''): string | Buffer {
  const format = isPem(content) ? 'pem' : 'der';
  try {
    return createPrivateKey({ key: content, format, type: 'pkcs8', passphrase }).export({
      format: 'pem',
      type: 'pkcs8',
    });
  } catch (cause) {
    throw new Error('it is no private key, or sslpassword is not its password', { cause });
  }
}

function isPem(content: Buffer): boolean {
  return content.includes('-----BEGIN ');
}

function contextOf(options: SecureContextOptions): ConnectionOptions['secureContext'] {
  try {
    return createSecureContext(options);
  } catch (cause) {
    throw new Error(`sslcert, sslkey, sslpassword and sslcrl do not fit together: ${messageOf(cause)}`, { cause });
  }
}

function read<T>(parameter: string, file: string, convert: (content: Buffer) => T): T {
  try {
    return convert(readFileSync(file));
  } catch (cause) {
    throw new Error(`the ${parameter} ${file} cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** A file in the folder where libpq and JDBC look, if it is there. */
function usersFile(name: string): string | undefined {
  try {
    const { APPDATA } = process.env;
    const folder =
      process.platform === 'win32' && APPDATA ? join(APPDATA, 'postgresql') : join(homedir(), '.postgresql');
    return [join(folder, name)].find(existsSync);
  } catch {
    // A container's user may have no home.
    return undefined;
  }
}

import { createHash, pbkdf2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import { quote, ValidationError } from '@strolch/errors';
import type { StoredUser } from './model.js';

export interface HashSettings {
  /** With `iterations` and `keyBits`: how hashes that have a separate salt were made. */
  readonly digest: string;
  readonly iterations: number;
  readonly keyBits: number;
  /** How hashes without a salt were made. */
  readonly unsaltedDigest: string;
  /** For new hashes. Defaults to `iterations`, but never to fewer than is safe today. Set it in tests only. */
  readonly newIterations?: number | undefined;
}

type Credentials = Pick<StoredUser, 'passwordHash' | 'salt'>;

interface Hash {
  readonly digest: string;
  /** 0 for a single, unsalted digest. */
  readonly iterations: number;
  readonly salt: Buffer;
  readonly key: Buffer;
}

const derive = promisify(pbkdf2);
const HEX = /^(?:[\da-f]{2})+$/i;
const SAFE_ITERATIONS = 220_000;
const MOST_ITERATIONS = 50_000_000;

/** `$PBKDF2WithHmacSHA512,<iterations>,<bits>$<salt>$<hash>`, which Java reads too. It runs off the event loop. */
export async function hashPassword(password: string, settings: HashSettings): Promise<string> {
  const salt = randomBytes(32);
  const [iterations, bits] = [currentIterations(settings), Math.max(settings.keyBits, 256)];
  const key = await derive(password, salt, iterations, bits / 8, 'sha512');
  return `$PBKDF2WithHmacSHA512,${iterations},${bits}$${salt.toString('hex')}$${key.toString('hex')}`;
}

/** A refusal always costs as much as a current hash does, so its time tells nothing about the user. */
export async function verifyPassword(
  password: string,
  stored: Credentials | undefined,
  settings: HashSettings,
): Promise<boolean> {
  const hash = stored && parseHash(stored, settings);
  if (hash) {
    const key =
      hash.iterations === 0
        ? createHash(hash.digest).update(password).digest()
        : await derive(password, hash.salt, hash.iterations, hash.key.length, hash.digest);
    if (key.length === hash.key.length && timingSafeEqual(key, hash.key)) return true;
  }
  const owed = currentIterations(settings) - (hash?.iterations ?? 0);
  if (owed > 0) await derive(password, 'padding', owed, 32, 'sha512');
  return false;
}

export function needsRehash(stored: Credentials, settings: HashSettings): boolean {
  const hash = parseHash(stored, settings);
  if (!hash || !stored.passwordHash?.startsWith('$')) return true;
  return hash.digest !== 'sha512' || hash.iterations < currentIterations(settings) || hash.key.length < 32;
}

/** Undefined if there is no password. Throws if the hash has none of Java's three forms. */
export function parseHash({ passwordHash, salt }: Credentials, settings: HashSettings): Hash | undefined {
  if (!passwordHash) return undefined;
  const bytes = (hex: string): Buffer => Buffer.from(hex, 'hex');
  if (HEX.test(passwordHash) && passwordHash.length >= 32 && (!salt || HEX.test(salt))) {
    const { digest, iterations, unsaltedDigest } = settings;
    const key = bytes(passwordHash);
    return salt
      ? { digest, iterations, salt: bytes(salt), key }
      : { digest: unsaltedDigest, iterations: 0, salt: bytes(''), key };
  }
  const [, algorithm, count, bits, ownSalt = '', key = ''] =
    /^\$(\w+),(\d+),(\d+)\$(\w+)\$(\w+)$/.exec(passwordHash) ?? [];
  const iterations = Number(count);
  const whole = HEX.test(ownSalt) && HEX.test(key) && key.length * 4 === Number(bits) && key.length >= 32;
  if (!algorithm || !whole || iterations < 1 || iterations > MOST_ITERATIONS) {
    throw new ValidationError('The password is not a hash of a known form. A plain password cannot stand here.');
  }
  return { digest: digestOf(algorithm), iterations, salt: bytes(ownSalt), key: bytes(key) };
}

/** Node's name for the digest in a Java algorithm name such as `PBKDF2WithHmacSHA512` or `SHA-256`. */
export function digestOf(algorithm: string): string {
  const digest = algorithm.toLowerCase().replace(/^pbkdf2withhmac|-/g, '');
  if (['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'].includes(digest)) return digest;
  throw new ValidationError(`${quote(algorithm)} is not a known hash algorithm. Write PBKDF2WithHmacSHA512.`);
}

function currentIterations({ iterations, newIterations }: HashSettings): number {
  return newIterations ?? Math.max(iterations, SAFE_ITERATIONS);
}

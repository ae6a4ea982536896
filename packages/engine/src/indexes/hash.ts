// eslint-disable-next-line no-restricted-imports -- the seed decides only where things lie in memory, never a result
import { randomInt } from 'node:crypto';

/** Unknown to users, so that they cannot choose ids that collide. */
const SEED = randomInt(2 ** 32) | 0;

/** 32 bits that hold for this process only. */
export function hashOf(text: string): number {
  let hash = SEED;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

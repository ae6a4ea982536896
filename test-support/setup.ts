// Mocha loads this before any test. The processes that tests start inherit what it sets.
import { accessSync, constants, mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { freemem } from 'node:os';
import { join } from 'node:path';
import { IS_SOAK } from './breadth.js';

const IN_MEMORY = '/dev/shm';
const NEEDED_BYTES = 8 * 2 ** 30;

/** In a container it is often tiny, or runs no programs. */
function isFit(folder: string): boolean {
  let trial: string | undefined;
  try {
    const { bavail, bsize } = statfsSync(folder);
    trial = mkdtempSync(join(folder, 'strolch-trial-'));
    writeFileSync(join(trial, 'program'), '', { mode: 0o755 });
    accessSync(join(trial, 'program'), constants.X_OK);
    return Math.min(bavail * bsize, freemem()) > NEEDED_BYTES;
  } catch {
    return false;
  } finally {
    if (trial) rmSync(trial, { recursive: true });
  }
}

// The stores still sync their files, but wait for no disk. No test can tell, since none cuts the power.
if (!IS_SOAK && isFit(IN_MEMORY)) process.env.TMPDIR = IN_MEMORY;

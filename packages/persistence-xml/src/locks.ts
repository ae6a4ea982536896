import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';

// The package has no types, and is pinned, since its release 1.6 crashes Node 20.
const { tryLock } = createRequire(import.meta.url)('fs-native-extensions') as {
  tryLock: (descriptor: number, options: { shared: boolean }) => boolean;
};

/** A lock of the operating system, which goes with the process however that ends. Gives its release, if it is free. */
export function takeLock(file: string, shared = false): (() => void) | undefined {
  const descriptor = openSync(file, shared ? 'r' : 'a+');
  let granted = false;
  try {
    granted = tryLock(descriptor, { shared });
  } finally {
    if (!granted) closeSync(descriptor);
  }
  return granted ? () => closeSync(descriptor) : undefined;
}

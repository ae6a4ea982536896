import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { WarningListener } from '@strolch/errors';

/** Java's personal access tokens are not built, and their clients would be turned away without a word of why. */
export async function warnOfTokens(
  file: string,
  modelFolder: string | undefined,
  onWarning: WarningListener | undefined,
): Promise<void> {
  const place = modelFolder === undefined ? file : join(modelFolder, 'tokens');
  const hasTokens =
    modelFolder === undefined
      ? /<Token\s/.test((await readFile(place, 'latin1').catch(() => '')).replace(/<!--.*?-->/gs, ''))
      : (await readdir(place).catch(() => [])).some((name) => name.endsWith('.xml'));
  if (!hasTokens) return;
  onWarning?.({
    message:
      `${place} holds personal access tokens, which do not log in here. They are left as they are, ` +
      'also when their user is removed. Let their clients log in with a password.',
  });
}

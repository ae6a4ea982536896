import { quote, ValidationError } from '@strolch/errors';

/** That of a realm which has had no migration. */
export const NO_VERSION = '0.0.0';

const VERSION = /^(\d{1,9})(?:\.(\d{1,9})(?:\.(\d{1,9})(?:[.-]([\w-]+))?)?)?$/;

/** The full form, as Java writes it: `1.2` is `1.2.0`. `source` says where the text is from. */
export function parseVersion(text: string, source: string): string {
  const [matched, major, minor = 0, micro = 0, qualifier] = VERSION.exec(String(text).trim()) ?? [];
  if (matched) return [...[major, minor, micro].map(Number), ...(qualifier ? [qualifier] : [])].join('.');
  throw new ValidationError(`${source}: ${quote(text)} is not a version. Write it as 1.2.0 or 1.2.0.b.`);
}

/** For full forms. Numbers count as numbers and a qualifier as text, so 1.9.0 < 1.10.0 < 1.10.0.a. */
export function compareVersions(a: string, b: string): number {
  const sortable = (version: string): string =>
    version.replace(/^\d+\.\d+\.\d+/, (numbers) => numbers.replace(/\d+/g, (number) => number.padStart(9, '0')));
  return a === b ? 0 : sortable(a) < sortable(b) ? -1 : 1;
}

import { isAbsolute, relative, resolve, sep } from 'node:path';
import { quote, ValidationError } from '@strolch/errors';

/** The path of a file that a caller has named, which must lie in the folder. */
export function inside(folder: string, name: string): string {
  const file = resolve(folder, name.replaceAll('\\', '/'));
  const path = relative(folder, file);
  if (path.split(sep)[0] !== '..' && !isAbsolute(path) && !name.includes('\0')) return file;
  throw new ValidationError(`file: ${quote(name)} lies outside the data folder.`, { field: 'file' });
}

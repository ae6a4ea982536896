import { ProjectionError } from '../refusal.js';

/** Decodes once. A `+` stays what it is. */
export function decodeUrl(url: string): string {
  const query = url.indexOf('?');
  if (query >= 0 && query < url.length - 1) {
    const problem = 'A query is not supported. Write a parameter as ;name=value, and a "?" in a string as %3F.';
    throw new ProjectionError(problem, url, query, url.length);
  }
  return url.replace(/\?$/, '').replace(/(?:%[\da-f]{2})+|%/gi, (escaped, offset: number) => {
    try {
      return decodeURIComponent(escaped);
    } catch {
      const problem = 'This is not percent-encoded UTF-8. Write a plain "%" as %25.';
      throw new ProjectionError(problem, url, offset, offset + escaped.length);
    }
  });
}

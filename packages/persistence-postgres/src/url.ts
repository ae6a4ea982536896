/** JDBC's names for what `pg` knows under another. */
const JDBC_PARAMETERS: Readonly<Record<string, string>> = { ApplicationName: 'application_name' };

/**
 * A `postgres:` or JDBC URL as one that `pg` reads; undefined if it is neither.
 *
 * @deprecated Only older releases of `@strolch/cli` call it. Use `readTarget`.
 */
export function parsePostgresUrl(text: string): URL | undefined {
  // JDBC's short form names only the database, and libpq's for sockets has a user but no host.
  const full = text
    .trim()
    .replace(/^jdbc:postgresql:(?!\/\/)/, 'postgresql://localhost/')
    .replace(/^jdbc:/, '')
    .replace('@/', '@localhost/');
  if (!/^postgres(ql)?:\/\//.test(full) || !URL.canParse(full)) return undefined;
  const url = new URL(full);
  const { searchParams } = url;
  for (const [jdbc, own] of Object.entries(JDBC_PARAMETERS))
    if (searchParams.has(jdbc)) searchParams.set(own, searchParams.get(jdbc)!);
  if (searchParams.has('currentSchema'))
    searchParams.set('options', `-c search_path=${searchParams.get('currentSchema')}`);
  return url;
}

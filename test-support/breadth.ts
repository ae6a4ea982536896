/** `npm run soak` runs the tests with this variable. */
export const IS_SOAK = process.env.STROLCH_SOAK === 'true';

/** How many seeds, or which stores, a test takes in `npm test`, and which in the soak. */
export function breadth<T>(usual: T, soak: T): T {
  return IS_SOAK ? soak : usual;
}

/** All the cases in the soak, and in `npm test` only those with these names. */
export function mostInSoak<T>(cases: readonly T[], kept: readonly string[], nameOf: (one: T) => string = String): T[] {
  const unknown = kept.find((name) => !cases.some((one) => nameOf(one) === name));
  if (unknown !== undefined) throw new Error(`There is no case "${unknown}" among ${cases.map(nameOf).join('; ')}.`);
  return cases.filter((one) => IS_SOAK || kept.includes(nameOf(one)));
}

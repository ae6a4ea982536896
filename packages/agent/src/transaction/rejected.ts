/** For a function that is too hot to be `async`, and must still not throw. */
export function rejected(thrown: unknown): Promise<never> {
  // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it may be what a user's code threw
  return Promise.reject(thrown);
}

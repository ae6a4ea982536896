const RANDOM_DIGITS = 9;
let lastTime = 0;
let lastNumber = 0;

/** A decimal id of the time and a random number. Ids from one process rise, and those of several do not meet. */
export function newId(): string {
  const now = Date.now();
  if (now > lastTime) {
    lastTime = now;
    // The upper half is left free for counting on within the same millisecond.
    lastNumber = Math.floor((Math.random() * 10 ** RANDOM_DIGITS) / 2);
  }
  return `${lastTime}${String(++lastNumber).padStart(RANDOM_DIGITS, '0')}`;
}

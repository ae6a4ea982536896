import { hash, randomInt } from 'node:crypto';
import { withUser, type PrivilegeStore, type ResetCode, type StoredUser } from './model.js';

/** Without the characters that are mistaken for one another. Twelve of them hold 60 bits. */
const ALPHABET = '123456789ABCDEFGHJKLMNPQRSTUVWXYZ';
const CODE_LENGTH = 12;
const MOST_GUESSES = 5;
/** Keeps a stranger from flooding a mailbox, and from replacing a code before its owner has typed it. */
const PAUSE_MILLIS = 60_000;

export const RESET_CODE_MINUTES = 15;

/** One pending code for each user, kept on the user so that every agent of a shared store knows it. */
export class ResetCodes {
  constructor(
    private readonly store: PrivilegeStore,
    private readonly now: () => number,
  ) {}

  /** Undefined if the user got one a moment ago. */
  async issue(username: string): Promise<string | undefined> {
    const code = Array.from({ length: CODE_LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
    const fresh = { hash: hashOf(code), issued: this.now(), guessesLeft: MOST_GUESSES };
    let issued = false;
    await this.#change(username, (pending) => {
      issued = !pending || fresh.issued - pending.issued >= PAUSE_MILLIS;
      return issued ? fresh : pending;
    });
    return issued ? code : undefined;
  }

  /** Whether it is the pending code, which is then used up. */
  async redeem(username: string, code: string): Promise<boolean> {
    let right = false;
    await this.#change(username, (pending) => {
      const alive = pending && pending.guessesLeft > 0 && this.now() < pending.issued + RESET_CODE_MINUTES * 60_000;
      right = alive === true && pending.hash === hashOf(code);
      return alive ? { ...pending, guessesLeft: right ? 0 : pending.guessesLeft - 1 } : pending;
    });
    return right;
  }

  #change(username: string, change: (pending: ResetCode | undefined) => ResetCode | undefined): Promise<void> {
    const apply = (user: StoredUser): StoredUser => ({ ...user, resetCode: change(user.resetCode) });
    return this.store.update((model) => withUser(model, username, apply), true);
  }
}

/** People copy a code with spaces, or type it in lower case. */
function hashOf(code: string): string {
  return hash('sha256', code.replace(/[\s-]/g, '').toUpperCase(), 'hex');
}

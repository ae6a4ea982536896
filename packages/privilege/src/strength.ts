import { ValidationError } from '@strolch/errors';

export type CharacterClass = 'digit' | 'lower-case letter' | 'upper-case letter' | 'special character';

/** Checked when a password is set, never at login. */
export interface PasswordRules {
  readonly minLength: number;
  readonly maxLength: number;
  readonly needs: readonly CharacterClass[];
}

const CLASSES: Readonly<Record<CharacterClass, RegExp>> = {
  digit: /\p{Nd}/u,
  'lower-case letter': /\p{Ll}/u,
  'upper-case letter': /\p{Lu}/u,
  'special character': /[^\p{Nd}\p{Ll}\p{Lu}]/u,
};

export function assertStrongEnough(password: string, { minLength, maxLength, needs }: PasswordRules): void {
  const fits = typeof password === 'string' && password.length >= minLength && password.length <= maxLength;
  if (fits && needs.every((needed) => CLASSES[needed].test(password))) return;
  const classes = needs.length === 0 ? '' : `, with at least one ${needs.join(', one ')}`;
  throw new ValidationError(`The password must have ${minLength} to ${maxLength} characters${classes}.`, {
    field: 'password',
  });
}

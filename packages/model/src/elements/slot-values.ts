import { ValidationError, type Violation } from '@strolch/errors';
import { inField } from '../checks.js';
import { expose } from '../values/codecs.js';
import type { HeldValue, ParameterValue } from '../values/types.js';
import type { Slot } from './layout.js';

/** Takes a value from code for a parameter. Its errors name the field. */
export function checked(slot: Slot, value: unknown, field = slot.id): HeldValue {
  try {
    if (slot.optional && (value === null || value === undefined)) return null;
    // Pointing at nothing has one form only.
    if (slot.optional && value === '' && slot.interpretation.endsWith('-Ref') && !slot.codec.item) return null;
    return slot.codec.check(value);
  } catch (error) {
    throw inField(field, error);
  }
}

export function exposed({ type }: Slot, value: HeldValue): ParameterValue | null {
  return value === null ? null : expose(type, value);
}

/** Whether text that was given for a parameter means that it is unset. Empty text is a value of text, and of a list. */
export function meansUnset({ optional, codec }: Slot, given: unknown): boolean {
  if (!optional) return false;
  return given === null || (typeof given === 'string' && given.trim() === '' && !codec.item && codec.empty !== '');
}

/** Runs steps that may each refuse a field, so that one error can name them all. */
export class Faults {
  readonly all: ValidationError[] = [];

  attempt(field: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      const fault =
        error instanceof ValidationError && error.field === field && error.reason.startsWith(`${field}: `)
          ? error
          : inField(field, error);
      if (!(fault instanceof ValidationError)) throw fault;
      this.all.push(fault);
    }
  }

  violationsAt(locator: string): Violation[] {
    return this.all.map(({ field = '', reason }) => {
      return { locator, field, rule: 'type', message: reason.replace(`${field}: `, '') };
    });
  }

  /** With the locator of an element, the error lists them as violations too. */
  throwAny(locator?: string): void {
    const [first] = this.all;
    if (!first) return;
    const listed = this.all.slice(0, MOST_LISTED);
    const more = this.all.length > listed.length ? ` There are ${this.all.length - listed.length} more.` : '';
    throw new ValidationError(listed.map(({ message }) => message).join(' ') + more, {
      field: first.field,
      violations: locator === undefined ? undefined : this.violationsAt(locator).slice(0, MOST_LISTED),
    });
  }
}

const MOST_LISTED = 100;

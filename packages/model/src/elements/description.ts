import { quote, ValidationError } from '@strolch/errors';
import { checkLabel, checkTrimmedLabel } from '../checks.js';
import { checkInteger } from '../values/numbers.js';

/** What describes a parameter or a timed state, apart from its type and values. */
export interface Description {
  readonly id: string;
  readonly name: string;
  /** What the value stands for, such as `Resource-Ref`. `None` if not given. */
  readonly interpretation: string;
  /** The unit of measure; for a relation, the type that it points at. `None` if not given. */
  readonly uom: string;
  /** A hint for user interfaces. It does not protect the value. */
  readonly hidden: boolean;
  /** The order for display. */
  readonly index: number;
}

/** The name defaults to the id with a capital. */
export type DescriptionInit = Pick<Description, 'id'> & {
  readonly [K in keyof Description]?: Description[K] | undefined;
};

export const NONE = 'None';

export function toDescription({
  id,
  name,
  interpretation,
  uom,
  hidden = false,
  index = 0,
}: DescriptionInit): Description {
  const trimmedId = checkTrimmedLabel(id, 'id');
  if (typeof hidden !== 'boolean') {
    throw new ValidationError(`hidden must be true or false, not ${quote(hidden)}.`, { field: 'hidden' });
  }
  return {
    id: trimmedId,
    name: name === undefined ? capitalize(trimmedId) : checkTrimmedLabel(name, 'name'),
    interpretation: interpretation ? checkLabel(interpretation, 'interpretation') : NONE,
    uom: uom ? checkLabel(uom, 'uom') : NONE,
    hidden,
    index: checkInteger(index),
  };
}

export function capitalize(id: string): string {
  return id.charAt(0).toUpperCase() + id.slice(1);
}

import { StrolchPolicy } from '@strolch/agent';
import { parseValue } from '@strolch/model';
import { parseDateOperand, parseDayOperand } from '../values/dates.js';
import { text, type Field, type FieldType } from '../values/field.js';

/** The test of a filter bag. The report sees to `!` and to missing values, and gives a state as upper-case text. */
export abstract class ReportFilterPolicy extends StrolchPolicy {
  static override readonly policyType: string = 'ReportFilterPolicy';

  /** How many fields the bag must name. Undefined takes `fieldRef` as well as `fieldRef1` with `fieldRef2`. */
  readonly fields: 1 | 2 | undefined = undefined;
  readonly #now = this.tx.agent.clock.now();

  /** Called once before the first row, with the operand after any `!`. The place to read from the transaction. */
  initialize?(operand: string): void | Promise<void>;

  /** With one field: the operand as `matches` gets it. Called once for each type of value that is met. */
  parseOperand(operand: string, type: FieldType): Field {
    return this.parseValue(operand, type);
  }

  /** Reads text as a value of the type. A Date or a Day may be `now()` or such as `now(-P3M)`. */
  parseValue(operand: string, type: FieldType): Field {
    if (type === 'State' || type === 'Element') return text(operand);
    if (type === 'Date') return { type, value: parseDateOperand(operand, this.#now) };
    if (type === 'Day') return { type, value: parseDayOperand(operand, this.#now) };
    return { type, value: parseValue(type, operand) } as Field;
  }

  /** `right` is the operand, or the second field. It may be called more than once for a row. */
  abstract matches(left: Field, right: Field): boolean;
}

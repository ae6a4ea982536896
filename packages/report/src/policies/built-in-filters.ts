import { getPolicy, type PolicyClass } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import { foldCase } from '@strolch/query';
import { areEqual, compareMagnitudes, equalsOneOf, magnitudeOf } from '../values/comparison.js';
import {
  areComparable,
  isText,
  isValue,
  itemsOf,
  itemTypeOf,
  NOT_FOUND,
  text,
  type Field,
  type FieldType,
} from '../values/field.js';
import { holdsOneOf } from '../values/substrings.js';
import { ReportFilterPolicy } from './filter-policy.js';

export class EqualsReportFilter extends ReportFilterPolicy {
  override readonly fields = 1;

  matches(left: Field, right: Field): boolean {
    return areEqual(left, right);
  }
}

export class GreaterThanReportFilter extends ReportFilterPolicy {
  override readonly fields = 1;

  matches(left: Field, right: Field): boolean {
    return compare(left, right) > 0;
  }
}

export class LessThanReportFilter extends ReportFilterPolicy {
  override readonly fields = 1;

  matches(left: Field, right: Field): boolean {
    return compare(left, right) < 0;
  }
}

export class ContainsReportFilter extends ReportFilterPolicy {
  override readonly fields = 1;
  readonly #testFor = containsTests((field) => field);

  matches(left: Field, right: Field): boolean {
    return Array.isArray(left.value) ? itemsOf(left).some(this.#testFor(right)) : contains(left, right);
  }
}

export class ContainsIgnoreCaseReportFilter extends ContainsReportFilter {
  readonly #testFor = containsTests(caseFolded);

  override matches(left: Field, right: Field): boolean {
    return itemsOf(left).map(caseFolded).some(this.#testFor(right));
  }
}

/** As in Java, that is an empty text, false or zero. The report lets an unset parameter pass too. */
export class IsEmptyReportFilter extends ReportFilterPolicy {
  override readonly fields = 1;

  override parseOperand(): Field {
    return text('');
  }

  matches({ type, value }: Field): boolean {
    if (type === 'Decimal') return value.isZero;
    return value === '' || value === false || value === 0 || value === 0n;
  }
}

/** The report lets a value pass that is missing or unset. This is asked about the others. */
export class IsMissingReportFilter extends ReportFilterPolicy {
  override readonly fields = 1;

  override parseOperand(): Field {
    return text('');
  }

  matches(left: Field): boolean {
    return !isValue(left);
  }
}

export class IsInReportFilter extends ReportFilterPolicy {
  override readonly fields = 1;
  /** There is no list type for dates, durations or booleans, so the items are kept beside the operand's field. */
  readonly #tests = new WeakMap<Field, (item: Field) => boolean>();

  override parseOperand(operand: string, type: FieldType): Field {
    const texts = splitOperand(operand);
    const field: Field = { type: 'StringList', value: texts };
    const items = texts.map((item) => this.parseValue(item, itemTypeOf(type)));
    this.#tests.set(field, equalsOneOf(items));
    return field;
  }

  matches(left: Field, right: Field): boolean {
    return itemsOf(left).some(this.#tests.get(right) ?? equalsOneOf(itemsOf(right)));
  }
}

/** Compares two fields with the filter whose key is the operand. */
export class ValueRefReportFilter extends ReportFilterPolicy {
  override readonly fields = 2;
  #filter: ReportFilterPolicy | undefined;

  override async initialize(key: string): Promise<void> {
    const filter = await getPolicy(this.tx, ReportFilterPolicy, `key:${key.trim()}`, BUILT_IN_FILTERS);
    if (filter instanceof ValueRefReportFilter)
      throw new ValidationError('ValueRef needs the key of another filter, such as Equals.');
    await filter.initialize?.('');
    this.#filter = filter;
  }

  matches(left: Field, right: Field): boolean {
    return this.#filter!.matches(left, right);
  }
}

export const BUILT_IN_FILTERS: Readonly<Record<string, PolicyClass>> = {
  Equals: EqualsReportFilter,
  GreaterThan: GreaterThanReportFilter,
  LessThan: LessThanReportFilter,
  Contains: ContainsReportFilter,
  ContainsIgnoreCase: ContainsIgnoreCaseReportFilter,
  IsEmpty: IsEmptyReportFilter,
  IsMissing: IsMissingReportFilter,
  IsIn: IsInReportFilter,
  ValueRef: ValueRefReportFilter,
};

/** The operands of `IsIn`. As in Java, commas at the end add none. */
export function splitOperand(operand: string): string[] {
  const items = operand.split(',');
  while (items.length > 1 && items.at(-1) === '') items.pop();
  return items.map((item) => item.trim());
}

function compare(left: Field, right: Field): number {
  if (!areComparable(left, right)) {
    if (left === NOT_FOUND || right === NOT_FOUND) return left === NOT_FOUND ? -1 : 1;
    throw new ValidationError(
      `A value of the type ${left.type} cannot be compared with one of the type ${right.type}.`,
    );
  }
  if (Array.isArray(left.value)) throw new ValidationError('One list is not greater or less than another.');
  return compareMagnitudes(magnitudeOf(left), magnitudeOf(right));
}

/** Gives the test for whether an item contains one of an operand's items. It is made once, and not for each row. */
function containsTests(prepare: (item: Field) => Field): (operand: Field) => (item: Field) => boolean {
  let last: { readonly operand: Field; readonly test: (item: Field) => boolean } | undefined;
  return (operand) => {
    if (last?.operand !== operand) {
      const parts = itemsOf(operand).map(prepare);
      const holds = holdsOneOf(parts.filter(isText).map(({ value }) => value));
      const equals = equalsOneOf(parts);
      last = { operand, test: (item) => (isText(item) ? holds(item.value) : equals(item)) };
    }
    return last.test;
  };
}

function caseFolded(field: Field): Field {
  return isText(field) ? text(foldCase(field.value)) : field;
}

function contains(whole: Field, part: Field): boolean {
  return isText(whole) && isText(part) ? whole.value.includes(part.value) : areEqual(whole, part);
}

import { Decimal } from '@strolch/model';
import type { Place } from '../faults.js';
import { FORMULA_LIMITS, readFormula, type Reference, type Term } from './formula-reader.js';
import { isOfGroup, leavesOf, operandOf, readOperand, type Lookup, type Reading } from './lookup.js';
import type { Row } from './shape.js';

/** Undefined if a value that it needs is missing. */
type Calculation = (row: Row) => Decimal | undefined;

/** Beyond these, the digits of a Float are the noise of its binary form. */
const FLOAT_DIGITS = 15;

/** `resolve` tells of its own faults. */
export function compileFormula(
  text: string,
  place: Place,
  resolve: (reference: Reference) => Lookup | undefined,
): Reading | undefined {
  let tree: Term;
  try {
    tree = readFormula(text);
  } catch (error) {
    return place.failWith(error);
  }

  const operands = new Map<Term, Lookup>();
  let terms = 0;
  for (const term of endsOf(tree)) {
    if (term.kind !== 'number') {
      const found = resolve(term);
      const operand = found && operandOf(found, 'number', place);
      if (!operand) return undefined;
      operands.set(term, operand);
    }
    terms += 1 + (operands.get(term)?.terms ?? 0);
    if (terms > FORMULA_LIMITS.terms) return refuseSize(place);
  }

  const used = [...operands.values()];
  // A plain column is the same in all rows of a group, which another value need not be.
  const ofRows = [...operands].find(([term]) => term.kind === 'name')?.[1];
  if (ofRows && used.some(isOfGroup))
    return place.fail(
      `It mixes an aggregate with ${ofRows.expression} of single rows. Make that a column, and use it as [id].`,
    );

  const calculate = toCalculation(tree, operands);
  const read: Lookup['read'] = (row) => {
    const value = calculate(row);
    return value && { type: 'Decimal', value };
  };
  return { type: 'Decimal', parts: used.flatMap(leavesOf), terms, read };
}

export function refuseSize(place: Place): undefined {
  return place.fail(
    `A formula has at most ${FORMULA_LIMITS.terms} numbers and names, with those of the columns that it uses.`,
  );
}

function endsOf(term: Term): (Reference | (Term & { kind: 'number' }))[] {
  if ('of' in term) return endsOf(term.of);
  return 'left' in term ? [...endsOf(term.left), ...endsOf(term.right)] : [term];
}

function toCalculation(term: Term, operands: ReadonlyMap<Term, Lookup>): Calculation {
  if (term.kind === 'number') return () => term.value;
  if (term.kind === 'column' || term.kind === 'name') return numberReader(operands.get(term)!);
  if ('of' in term) {
    const of = toCalculation(term.of, operands);
    return term.kind === 'round' ? (row) => of(row)?.round(term.scale, term.rounding) : (row) => of(row)?.negated();
  }
  const [left, right] = [toCalculation(term.left, operands), toCalculation(term.right, operands)];
  return (row) => {
    const [a, b] = [left(row), right(row)];
    if (!a || !b) return undefined;
    if (term.kind === 'divide') return b.isZero ? undefined : a.dividedBy(b, term.scale, term.rounding);
    return term.kind === '*' ? a.times(b) : term.kind === '+' ? a.plus(b) : a.minus(b);
  };
}

function numberReader(operand: Lookup): Calculation {
  return (row) => {
    const field = readOperand(operand, row);
    if (field?.type !== 'Float') return field && Decimal.of(field.value as Decimal | number | bigint);
    const rounded = Number(field.value.toPrecision(FLOAT_DIGITS));
    return Number.isFinite(rounded) ? Decimal.of(rounded) : undefined;
  };
}

import { getPolicy, type ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import { STATES } from '@strolch/model';
import type { Place } from '../faults.js';
import { BUILT_IN_FILTERS, EqualsReportFilter, IsInReportFilter, splitOperand } from '../policies/built-in-filters.js';
import { IsEmptyReportFilter, IsMissingReportFilter } from '../policies/built-in-filters.js';
import { ReportFilterPolicy } from '../policies/filter-policy.js';
import { CLEARED_DATE, text, type Field, type FieldType } from '../values/field.js';
import type { LookupCompiler } from './lookup-compiler.js';
import type { Lookup } from './lookup.js';
import type { Row } from './shape.js';
import { FILTER_BAG_TYPE, type Source } from './source.js';

/** One filter bag, ready to test rows. */
export class FixedFilter {
  /** By the type of the value met. Undefined where the operand is none of that type. */
  readonly #operands = new Map<FieldType, Field | undefined>();
  /** An app's own filter decides for itself, and the operand `-` asks for the dates that are cleared. */
  readonly #dropsClearedDates: boolean;

  constructor(
    readonly policy: ReportFilterPolicy,
    /** Without the `!`. */
    readonly operand: string,
    readonly negated: boolean,
    /** One or two. */
    readonly lookups: readonly Lookup[],
    readonly missingPasses: boolean,
    readonly place: Place,
  ) {
    const testsEquality = policy instanceof EqualsReportFilter || policy instanceof IsInReportFilter;
    this.#dropsClearedDates =
      !(policy instanceof IsMissingReportFilter) &&
      Object.values(BUILT_IN_FILTERS).some((builtIn) => builtIn === policy.constructor) &&
      !(testsEquality && splitOperand(operand).includes('-'));
  }

  /** Whether the operand has been read as the type of any value. */
  get isTried(): boolean {
    return this.#operands.size > 0;
  }

  readonly test = (row: Row): boolean => {
    const left = asFiltered(this.lookups[0]!.read(row));
    if (!left) return this.#passesWithoutValue(row);
    const second = this.lookups[1];
    const right = second ? asFiltered(second.read(row)) : this.operandAs(left.type);
    if (!right) return this.missingPasses;
    if ((left === CLEARED_DATE || right === CLEARED_DATE) && this.#dropsClearedDates) return false;
    try {
      return Boolean(this.policy.matches(left, right)) !== this.negated;
    } catch (error) {
      return this.place.failWith(error) ?? false;
    }
  };

  #passesWithoutValue(row: Row): boolean {
    const { policy, lookups } = this;
    const isAskedFor =
      policy instanceof IsMissingReportFilter || (policy instanceof IsEmptyReportFilter && lookups[0]!.isUnset?.(row));
    return isAskedFor ? !this.negated : this.missingPasses;
  }

  operandAs(type: FieldType): Field | undefined {
    const known = this.#operands.get(type);
    if (known ?? this.#operands.has(type)) return known;
    let parsed: Field | undefined;
    try {
      parsed = this.policy.parseOperand(this.operand, type);
    } catch (error) {
      this.place.failWith(error, `The operand does not fit ${this.lookups[0]!.expression}: `);
    }
    this.#operands.set(type, parsed);
    return parsed;
  }
}

function asFiltered(field: Field | undefined): Field | undefined {
  return field?.type === 'State' ? text(field.value.toUpperCase()) : field;
}

export async function readFilters(
  tx: ReadTransaction,
  source: Source,
  compiler: LookupCompiler,
): Promise<FixedFilter[]> {
  const missingPasses = source.setting('filterMissingValuesAsTrue', 'Boolean') ?? false;
  const filters: FixedFilter[] = [];
  for (const { id, type } of source.resource.parameterBags) {
    if (type !== FILTER_BAG_TYPE) continue;
    const lookups = readFields(source, id, compiler);
    const entry = source.require(id, 'policy');
    if (!entry) continue;
    const { parameter, place } = entry;
    // Blanks count in an operand.
    const value = parameter.valueAsString;
    const negated = value.startsWith('!');
    const operand = negated ? value.slice(1) : value;
    try {
      const policy = await getPolicy(tx, ReportFilterPolicy, parameter.uom, BUILT_IN_FILTERS);
      if (lookups && (policy.fields ?? lookups.length) !== lookups.length) {
        const needs = policy.fields === 2 ? 'fieldRef1 and fieldRef2' : 'fieldRef. For two fields, use key:ValueRef';
        place.fail(`${parameter.uom} needs ${needs}.`);
        continue;
      }
      await policy.initialize?.(operand);
      if (lookups) filters.push(checked(new FixedFilter(policy, operand, negated, lookups, missingPasses, place)));
    } catch (error) {
      place.failWith(error);
    }
  }
  return filters;
}

function readFields(source: Source, bagId: string, compiler: LookupCompiler): Lookup[] | undefined {
  const ids = ['fieldRef', 'fieldRef1', 'fieldRef2'].filter((id) => source.resource.hasParameter(bagId, id));
  if (ids.join() !== 'fieldRef' && ids.join() !== 'fieldRef1,fieldRef2')
    return source.place
      .at(bagId, ids[0] ?? 'fieldRef')
      .fail('A filter needs fieldRef, or else fieldRef1 and fieldRef2.');
  const lookups = ids.flatMap((id) => source.find(bagId, id) ?? []).flatMap((entry) => compiler.compile(entry) ?? []);
  return lookups.length === ids.length ? lookups : undefined;
}

/** Finds what is wrong with an operand whatever the data. */
function checked(filter: FixedFilter): FixedFilter {
  const { policy, operand, lookups, place } = filter;
  const type = lookups.length === 1 ? lookups[0]!.type : undefined;
  if (type) filter.operandAs(type === 'State' ? 'String' : type);
  if (type === 'State' && (policy instanceof EqualsReportFilter || policy instanceof IsInReportFilter)) {
    const states = STATES.map((state) => state.toUpperCase());
    const named = policy instanceof IsInReportFilter ? splitOperand(operand) : [operand];
    const stray = named.find((state) => state !== '' && !states.includes(state));
    if (stray) place.warn(`No state equals ${quote(stray)}. Write one of ${states.join(', ')}.`);
  }
  return filter;
}

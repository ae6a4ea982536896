// Which keys of an ordered index a condition can have, and how far their order is the one that is asked for.
import type { RawValue } from '@strolch/model/internal';
import { coerce, conjunctsOf, isText, magnitudeOf, toOperand } from '@strolch/query/internal';
import type { BoundData, ConditionData, OrderKey, SourceData, TestData } from '@strolch/query/internal';
import type { IndexPart, OrderedIndexDefinition } from '../store/finder.js';
import { above, keepsSpelling, MISSING, orderingKey, partKey, PRESENT } from './keys.js';

/** From a key, and up to but without another. */
export interface KeyRange {
  readonly from: string;
  readonly to: string;
}

export interface PlannedRange extends KeyRange {
  /** What the parts that the condition fixes give to each of its keys. */
  readonly prefix: string;
}

export interface Plan {
  readonly index: OrderedIndexDefinition;
  /** They do not overlap. Every match that has a place in the index lies in one. */
  readonly ranges: readonly PlannedRange[];
  /** How many of the first parts have one value in each range. */
  readonly fixed: number;
  /** Whether the ranges leave anything out. */
  readonly narrows: boolean;
  /** What the ranges say nothing about. */
  readonly rest: readonly ConditionData[];
  /** Whether all that lies in them matches. */
  readonly isExact: boolean;
}

/** How a range is read in the order that is asked for. */
export interface Direction {
  readonly reversed: boolean;
  /** The places in the order of the keys that the parts behind the fixed ones stand for. */
  readonly served: readonly number[];
  /** Otherwise the elements that are equal in those keys come in some other order. */
  readonly ordersTies: boolean;
  /** Whether a place in the order tells where to start in each range. */
  readonly canSeek: boolean;
}

const MOST_RANGES = 200;

export function planOf(index: OrderedIndexDefinition, condition: ConditionData): Plan {
  const { parts } = index;
  const rest = new Set(conjunctsOf(condition));
  const testsOf = (part: IndexPart): (readonly [ConditionData, TestData])[] =>
    [...rest].flatMap((each) => (each.kind === 'compare' && serves(part, each.source) ? [[each, each.test]] : []));
  let [prefixes, fixed, isExact] = [[''], 0, true];
  for (; fixed < parts.length; fixed++) {
    const [used, keys] =
      testsOf(parts[fixed]!)
        .map(([each, test]) => [each, keysEqualTo(parts, fixed, test)] as const)
        .find(([, found]) => found && found.length * prefixes.length <= MOST_RANGES) ?? [];
    if (!used || !keys) break;
    rest.delete(used);
    prefixes = prefixes.flatMap((prefix) => keys.map((key) => prefix + key));
    isExact &&= tellsApart(parts, fixed);
  }

  let spans: KeyRange[] | undefined;
  const next = parts[fixed];
  for (const [each, test] of next ? testsOf(next) : []) {
    const within = spansWithin(next!, test);
    if (!within) continue;
    rest.delete(each);
    spans = spans ? spans.flatMap((known) => within.flatMap((span) => overlap(known, span))) : within;
  }
  const ranges = prefixes.flatMap((prefix) =>
    spans
      ? spans.map(({ from, to }) => ({ prefix, from: prefix + from, to: prefix + to }))
      : [{ prefix, from: prefix || MISSING, to: above(prefix) }],
  );
  return { index, ranges, fixed, narrows: fixed > 0 || !!spans, rest: [...rest], isExact: isExact && rest.size === 0 };
}

/** Undefined if the index does not give the start of that order. */
export function directionOf({ index: { parts }, fixed }: Plan, order: readonly OrderKey[]): Direction | undefined {
  const served: number[] = [];
  let [reversed, canSeek, isWhole] = [false, true, true];
  for (const [place, key] of order.entries()) {
    const at = fixed + served.length;
    if (parts.slice(0, fixed).some((part) => serves(part, key.source))) canSeek = false;
    else if (
      at < parts.length &&
      serves(parts[at]!, key.source) &&
      (served.length === 0 || key.reversed === reversed)
    ) {
      served.push(place);
      ({ reversed } = key);
      if (keepsSpelling(parts, at)) return { reversed, served, ordersTies: false, canSeek };
    } else {
      isWhole = key.source.kind === 'id' && !key.reversed;
      break;
    }
  }
  const ordersTies = isWhole && fixed + served.length === parts.length;
  return served.length > 0 || ordersTies ? { reversed, served, ordersTies, canSeek } : undefined;
}

export function overlap(a: KeyRange, b: KeyRange): KeyRange[] {
  const [from, to] = [a.from > b.from ? a.from : b.from, a.to < b.to ? a.to : b.to];
  return from < to ? [{ from, to }] : [];
}

function serves({ source: own, hidden }: IndexPart, source: SourceData): boolean {
  if (own.kind !== 'parameter' || source.kind !== 'parameter') return own.kind === source.kind;
  return own.bagId === source.bagId && own.id === source.id && !(hidden && source.visibleOnly);
}

/** Whether equal keys mean equal values. */
function tellsApart(parts: readonly IndexPart[], at: number): boolean {
  const { type, source } = parts[at]!;
  return isText(type) ? source.kind === 'id' || keepsSpelling(parts, at) : type !== 'Duration';
}

/** A value that has no key is that of no element with a place. */
function keysEqualTo(parts: readonly IndexPart[], at: number, test: TestData): string[] | undefined {
  const { type } = parts[at]!;
  const keysOf = (values: readonly (RawValue | undefined)[]): string[] => [
    ...new Set(values.flatMap((value) => partKey(parts, at, value) ?? [])),
  ];
  if (test.kind === 'missing') return [MISSING];
  if (test.kind === 'blank')
    return keysOf([undefined, isText(type) || type === 'Day' ? '' : type === 'Date' ? 0 : undefined]);
  if ((test.kind !== 'equal' && test.kind !== 'in') || test.ignoreCase) return undefined;
  const operands = test.kind === 'equal' ? [test.operand] : 'operands' in test ? test.operands : [];
  if (operands.length > MOST_RANGES) return undefined;
  return keysOf(operands.map((operand) => coerce(type, toOperand(operand))).filter((value) => value !== undefined));
}

/** A range over text goes by UTF-16 units, and so is no part of the order of its keys. */
function spansWithin(part: IndexPart, test: TestData): KeyRange[] | undefined {
  if (test.kind !== 'between' || isText(part.type)) return undefined;
  const edgeOf = (bound: BoundData | undefined, isUpper: boolean): string | undefined => {
    if (!bound) return isUpper ? above(PRESENT) : PRESENT;
    const value = coerce(part.type, toOperand(bound.operand));
    const key = value === undefined ? undefined : orderingKey(part, magnitudeOf(part.type, value));
    return key && (bound.inclusive === isUpper ? above(key) : key);
  };
  const [from, to] = [edgeOf(test.from, false), edgeOf(test.to, true)];
  if (from === undefined || to === undefined) return undefined;
  // A cleared date lies in no range.
  const cleared = orderingKey(part, 0)!;
  const allowed =
    part.type === 'Date'
      ? [
          { from: PRESENT, to: cleared },
          { from: above(cleared), to: above(PRESENT) },
        ]
      : [{ from, to }];
  return allowed.flatMap((span) => overlap(span, { from, to }));
}

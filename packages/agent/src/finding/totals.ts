import { quote, ValidationError } from '@strolch/errors';
import { Decimal, type RootElement } from '@strolch/model';
import { expose, type RawValue } from '@strolch/model/internal';
import { FirstElements, matcherOf, readerOf, sortValueBy } from '@strolch/query/internal';
import type { Related, SourceData, ValueField } from '@strolch/query/internal';

/** Makes one value of many elements. */
export interface Total {
  add(elements: readonly RootElement[]): void;
  result(): unknown;
}

/** A kind of total, with the values that it reads. */
export interface Totalling {
  readonly reads: readonly SourceData[];
  start(related: Related): Total;
}

export const COUNTING: Totalling = {
  reads: [],
  start() {
    let count = 0;
    return { add: (elements) => void (count += elements.length), result: () => count };
  },
};

/** It is exact, so the order in which the elements come makes no difference. */
export function summing({ source, type, scale = 0 }: ValueField, name: string): Totalling {
  if (type && !['Integer', 'Float', 'Long', 'Decimal'].includes(type))
    throw new ValidationError(`sum: ${quote(name)} is of the type ${type}, and no number.`, { field: 'sum' });
  return {
    reads: [source],
    start(related) {
      const reader = readerOf(source, related);
      const floats: number[] = [];
      let [exact, resultType] = [Decimal.ZERO.round(scale), type];
      return {
        add(elements) {
          const terms: (Decimal | bigint)[] = [exact];
          for (const element of elements) {
            const value = reader.read(element);
            if (typeof value === 'number' && reader.type !== 'Date') addExactly(floats, value);
            else if (typeof value === 'bigint' || value instanceof Decimal) terms.push(value);
            else continue;
            resultType ??= reader.type;
          }
          if (terms.length > 1) exact = Decimal.sum(terms);
        },
        result() {
          const float = floats.reduceRight((sum, part) => sum + part, 0);
          if (resultType === 'Long' && exact.scale === 0 && Number.isInteger(float))
            return BigInt(String(exact)) + BigInt(float);
          return resultType === 'Decimal' && Number.isFinite(float) ? exact.plus(float) : exact.toNumber() + float;
        },
      };
    },
  };
}

/** The lowest or highest value, in the order of a sort. Null if no element has one. */
export function extreme({ source }: ValueField, isHighest: boolean): Totalling {
  return {
    reads: [source],
    start(related) {
      const first = new FirstElements([{ sortValue: sortValueBy(source, related), reversed: isHighest }], 1);
      const isBlank = matcherOf({ kind: 'compare', source, test: { kind: 'blank' } }, related);
      return {
        add: (elements) => first.add(elements.filter((element) => !isBlank(element))),
        result() {
          const [[element], reader] = [first.sorted(), readerOf(source, related)];
          const value = element && reader.read(element);
          return value === undefined ? null : reader.type === 'State' ? value : expose(reader.type, value);
        },
      };
    },
  };
}

/** A total for each value of a field, in the order of the values. */
export function grouped({ source }: ValueField, totalling: Totalling): Totalling {
  return {
    reads: [source, ...totalling.reads],
    start(related) {
      const reader = readerOf(source, related);
      const isBlank = matcherOf({ kind: 'compare', source, test: { kind: 'blank' } }, related);
      const keyOf = (element: RootElement): unknown =>
        isBlank(element) ? null : groupKeyOf(reader.read(element)!, reader.type);
      const totals = new Map<unknown, Total>();
      const members = new FirstElements(
        [
          { sortValue: sortValueBy(source, related), reversed: false },
          { sortValue: (element) => String(keyOf(element)), reversed: false },
        ],
        Infinity,
      );
      return {
        add(elements) {
          const groups = new Map<unknown, RootElement[]>();
          for (const element of elements) {
            const key = keyOf(element);
            if (!groups.get(key)?.push(element)) groups.set(key, [element]);
          }
          for (const [key, group] of groups) {
            if (!totals.has(key)) members.add(group.slice(0, 1));
            (totals.get(key) ?? totals.set(key, totalling.start(related)).get(key)!).add(group);
          }
        },
        result() {
          const keys = members.sorted().map(keyOf);
          return new Map([...(totals.has(null) ? [null] : []), ...keys].map((key) => [key, totals.get(key)!.result()]));
        },
      };
    },
  };
}

/** A map could not be asked for an object. */
function groupKeyOf(value: RawValue, type: string): unknown {
  if (type === 'Date') return new Date(value as number).toISOString();
  return typeof value === 'object' ? String(value) : value;
}

/** The parts do not overlap, and rise. Their sum is exactly that of all that was added. */
function addExactly(parts: number[], value: number): void {
  let [kept, sum] = [0, value];
  for (const part of parts) {
    const [large, small] = Math.abs(sum) < Math.abs(part) ? [part, sum] : [sum, part];
    sum = large + small;
    const lost = small - (sum - large);
    if (lost !== 0 && Number.isFinite(sum)) parts[kept++] = lost;
  }
  parts.length = kept;
  parts.push(sum);
}

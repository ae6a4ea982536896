import { Decimal, Duration } from '@strolch/model';
import type { Aggregate } from '../definition/lookup.js';
import type { Place } from '../faults.js';
import { compareMagnitudes, keyOf, magnitudeOf, sortValueOf } from '../values/comparison.js';
import { haveSameType, isNumber, isText, type Field } from '../values/field.js';

/** Works out one aggregate of one group. It is not given missing values. */
export interface Accumulator {
  add(field: Field): void;
  result(): Field | undefined;
}

const AVERAGE_DECIMALS = { least: 2, most: 100 };

export function newAccumulator({ name, of: { place } }: Aggregate): Accumulator {
  switch (name) {
    case 'count':
      return new Count();
    case 'countDistinct':
      return new DistinctCount();
    case 'min':
    case 'max':
      return new Extreme(name === 'max' ? 1 : -1, place);
    case 'sum':
    case 'average':
      return new Total(name === 'average', place);
  }
}

/** The same text for equal values, and for no others. */
export function identityOf(field: Field | undefined): string {
  if (!field) return '-';
  if (isText(field)) return `${field.value.length}:${field.value}`;
  if (field.type === 'StringList') return JSON.stringify(field.value);
  if (field.type === 'Decimal') return `Decimal${String(keyOf(field))};`;
  const value = field.type === 'Date' ? field.value.getTime() : field.type === 'Element' ? field.value.id : field.value;
  return `${field.type}${JSON.stringify(String(value))}`;
}

class Count implements Accumulator {
  #count = 0;

  add(): void {
    this.#count++;
  }

  result(): Field {
    return { type: 'Long', value: BigInt(this.#count) };
  }
}

class DistinctCount implements Accumulator {
  readonly #seen = new Set<string>();

  add(field: Field): void {
    this.#seen.add(identityOf(field));
  }

  result(): Field {
    return { type: 'Long', value: BigInt(this.#seen.size) };
  }
}

class Extreme implements Accumulator {
  #best: Field | undefined;

  constructor(
    private readonly sign: number,
    private readonly place: Place,
  ) {}

  add(field: Field): void {
    const best = (this.#best ??= field);
    if (!haveSameType(field, best) && !(isNumber(field) && isNumber(best)))
      return this.place.fail(`Values of the types ${best.type} and ${field.type} cannot be compared.`);
    const order =
      compareMagnitudes(sortValueOf(field), sortValueOf(best)) ||
      compareMagnitudes(magnitudeOf(field), magnitudeOf(best));
    if (order * this.sign > 0) this.#best = field;
  }

  result(): Field | undefined {
    return this.#best;
  }
}

/** Decimals and whole numbers are added exactly. For Floats, what each addition rounds away is kept, and added at the end. */
class Total implements Accumulator {
  #count = 0;
  #type: 'Long' | 'Float' | 'Duration' | undefined;
  #whole = 0n;
  #decimal: Decimal | undefined;
  #sum = 0;
  #lost = 0;
  #months = 0;
  #days = 0;

  constructor(
    private readonly average: boolean,
    private readonly place: Place,
  ) {}

  add(field: Field): void {
    if (field.type === 'Duration' && (this.#type ??= 'Duration') === 'Duration') {
      this.#months += 12 * field.value.years + field.value.months;
      this.#days += field.value.days;
      this.#whole += field.value.nanoseconds;
    } else if (!isNumber(field) || this.#type === 'Duration') {
      return this.place.fail(`Only numbers, or else only durations, can be added, but there is a ${field.type}.`);
    } else if (field.type === 'Float') {
      const [before, value] = [this.#sum, field.value];
      this.#sum += value;
      this.#lost += Math.abs(before) >= Math.abs(value) ? before - this.#sum + value : value - this.#sum + before;
      this.#type = 'Float';
    } else {
      if (field.type === 'Decimal') this.#decimal = this.#decimal?.plus(field.value) ?? field.value;
      else this.#whole += BigInt(field.value);
      this.#type ??= 'Long';
    }
    this.#count++;
  }

  result(): Field | undefined {
    if (!this.#type) return undefined;
    if (this.#type === 'Duration') return { type: 'Duration', value: this.#duration() };
    const exact = this.#decimal?.plus(this.#whole);
    if (exact && this.#type !== 'Float') return { type: 'Decimal', value: this.average ? this.#mean(exact) : exact };
    if (this.#type === 'Long' && !this.average) return { type: 'Long', value: this.#whole };
    const sum = Number(exact ?? this.#whole) + this.#sum + (Number.isFinite(this.#sum) ? this.#lost : 0);
    return { type: 'Float', value: this.average ? sum / this.#count : sum };
  }

  #mean(sum: Decimal): Decimal {
    return sum.dividedBy(this.#count, Math.min(Math.max(sum.scale, AVERAGE_DECIMALS.least), AVERAGE_DECIMALS.most));
  }

  #duration(): Duration {
    const [years, months] = [Math.trunc(this.#months / 12), this.#months % 12];
    const sum = Duration.of({ years, months, days: this.#days, milliseconds: Number(this.#whole / 1_000_000n) });
    return this.average ? Duration.of({ milliseconds: Math.round(sum.toMillis() / this.#count) }) : sum;
  }
}

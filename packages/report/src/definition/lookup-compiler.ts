import { didYouMean, quote } from '@strolch/errors';
import { PARAMETERS, type RootElement } from '@strolch/model';
import type { Place } from '../faults.js';
import type { CustomLookup } from '../policies/report-policy.js';
import { fromParameter, fromPlainValue, NOT_FOUND, text, type Field } from '../values/field.js';
import { FORMULA_LIMITS, type Reference } from './formula-reader.js';
import { compileFormula, refuseSize } from './formulas.js';
import { AGGREGATE_FUNCTIONS, isOfGroup, parameterReader } from './lookup.js';
import type { AggregateFunction, Lookup, Reading } from './lookup.js';
import { compilePeriod, PERIODS, type Period } from './periods.js';
import { elementAt, fieldAt, type Member, type Row, type Shape } from './shape.js';
import { parsePath, type Entry, type ParameterPath } from './source.js';

const WORDS = ['$id', '$name', '$type', '$state', '$date', '$object', '$key', '$value', '$position', '$count'];
const WORD_WITH_ARGUMENT = /^\$(\w+)(?::(.*))?$/s;

export class LookupCompiler {
  readonly #columns: ReadonlyMap<string, Entry>;
  /** Formulas name columns in any order, and each is compiled once. */
  readonly #compiled = new Map<string, Lookup | undefined>();
  /** The columns that wait for others. */
  readonly #open: string[] = [];

  constructor(
    private readonly shape: Shape,
    private readonly custom: Readonly<Record<string, CustomLookup>>,
    columns: readonly Entry[],
  ) {
    this.#columns = new Map(columns.map((entry) => [entry.parameter.id, entry]));
  }

  columns(): Lookup[] {
    return [...this.#columns].flatMap(([id, { place }]) => this.#column(id, place) ?? []);
  }

  compile({ parameter, value, place }: Entry): Lookup | undefined {
    const member = this.#member(parameter.uom, place);
    if (!member) return undefined;
    const [, word, argument] = WORD_WITH_ARGUMENT.exec(value) ?? [];
    const name = AGGREGATE_FUNCTIONS.find((known) => known === word);
    if (!name || Object.hasOwn(this.custom, value)) return this.#plain(member, value, place);
    if (argument === undefined && !name.startsWith('count'))
      return place.fail(`${value} needs a value to work on, as in ${value}:Bags/parameters/quantity.`);
    const of = this.#plain(member, argument ?? '$id', place);
    if (of && isOfGroup(of)) return place.fail(`$${name} works on single rows, but its formula uses an aggregate.`);
    return of && this.aggregate(name, of, value);
  }

  aggregate(name: AggregateFunction, of: Lookup, expression = of.expression): Lookup {
    const slot = this.shape.newSlot();
    const { member, place } = of;
    const type = name.startsWith('count') ? 'Long' : name === 'min' || name === 'max' ? of.type : undefined;
    return { member, place, expression, type, aggregate: { name, of, slot }, read: (row) => fieldAt(row, slot) };
  }

  #member(name: string, place: Place): Member | undefined {
    return this.shape.find(name) ?? place.fail(this.shape.explainUnknown(name));
  }

  #column(id: string, place: Place): Lookup | undefined {
    if (this.#compiled.has(id)) return this.#compiled.get(id);
    const [entry, open] = [this.#columns.get(id), this.#open];
    if (!entry) return place.fail(`There is no column ${quote(id)}.${didYouMean(id, this.#columns.keys())}`);
    if (open.includes(id))
      return place.fail(`The columns are circular: ${[...open.slice(open.indexOf(id)), id].join(' needs ')}.`);
    if (open.length > FORMULA_LIMITS.terms) return refuseSize(place.at('columns', open[0]));
    open.push(id);
    const lookup = this.compile(entry);
    open.pop();
    this.#compiled.set(id, lookup);
    return lookup;
  }

  /** What a name in a formula stands for. */
  #resolve(reference: Reference, own: Member, place: Place): Lookup | undefined {
    if (reference.kind === 'column') return this.#column(reference.id, place);
    const { parts } = reference;
    const member = parts.length > 1 ? this.#member(parts[0]!, place) : own;
    if (!member) return undefined;
    const id = parts.at(-1)!;
    if (parts.length < 3 && /^\$\w+$/.test(id)) {
      if (Object.hasOwn(this.custom, id) || !AGGREGATE_FUNCTIONS.some((name) => id === `$${name}`))
        return this.#plain(member, id, place);
      return place.fail(`${id} cannot stand in a formula. Make it a column, and use that as [id].`);
    }
    const path = { bagId: parts.length === 3 ? parts[1]! : PARAMETERS, id };
    return { member, place, expression: id, ...parameterReading(member, path) };
  }

  #plain(member: Member, expression: string, place: Place): Lookup | undefined {
    const [, word = '', argument] =
      (Object.hasOwn(this.custom, expression) ? null : WORD_WITH_ARGUMENT.exec(expression)) ?? [];
    let reading: Reading | undefined;
    if (word === 'calc') {
      reading = compileFormula(argument ?? '', place, (reference) => this.#resolve(reference, member, place));
    } else if (Object.hasOwn(PERIODS, word)) {
      if (!argument) return place.fail(`$${word} needs a date to work on, as in $${word}:$date.`);
      const of = this.#reading(member, argument, place);
      reading = of && compilePeriod(word as Period, { member, place, expression: argument, ...of });
    } else reading = this.#reading(member, expression, place);
    return reading && { member, place, expression, ...reading };
  }

  #reading(member: Member, expression: string, place: Place): Reading | undefined {
    const { slot, objectType, entrySlots, list, name } = member;
    const from =
      (read: (element: RootElement, row: Row) => Field | undefined): Lookup['read'] =>
      (row) => {
        const element = elementAt(row, slot);
        return element && read(element, row);
      };

    if (Object.hasOwn(this.custom, expression)) {
      const compute = this.custom[expression]!;
      const read = from((element, row) => {
        const value = compute(element, this.shape.toReportRow(row));
        return value === undefined ? undefined : fromPlainValue(value);
      });
      return { read, custom: true };
    }
    if ((expression === '$state' || expression === '$date') && objectType === 'Resource')
      return place.fail(
        `${name} is a ${list ? 'row' : 'Resource'}, and only Orders and Activities have a ${expression}.`,
      );

    switch (expression) {
      case '$id':
        return { type: 'String', stored: 'id', read: from((element) => text(element.id)) };
      case '$name':
        return { type: 'String', stored: 'name', read: from((element) => text(element.name)) };
      case '$type':
        return { type: 'String', read: from((element) => text(element.type)) };
      case '$object':
        return { type: 'Element', read: from((value) => ({ type: 'Element', value })) };
      case '$state':
        return { type: 'State', stored: 'state', read: from(stateOf) };
      case '$date':
        return { type: 'Date', stored: objectType === 'Order' ? 'date' : undefined, read: from(dateOf) };
      case '$key':
      case '$value': {
        if (!entrySlots) return place.fail(`${name} has no ${expression}, since it is not joined over a bag.`);
        const entrySlot = expression === '$key' ? entrySlots.key : entrySlots.value;
        return { read: (row) => fieldAt(row, entrySlot), isUnset: (row) => row[entrySlots.key] !== undefined };
      }
      case '$position':
        if (!list) return place.fail(`${name} has no $position, since it is no row of a list.`);
        return { type: 'Integer', read: from((_, row) => fieldAt(row, list.positionSlot)) };
    }

    const [, relation, searched] = /^\$search:([^:]+):([^:]+)$/.exec(expression) ?? [];
    const path = parsePath(searched ?? expression);
    if (!path) return place.fail(`${quote(expression)} is no lookup.${this.#remedy(expression)}`);
    if (!relation) return parameterReading(member, path);
    const readParameter = parameterReader(path);
    const search = { relation, path, slot: this.shape.newSlot() };
    const readFound = (_: RootElement, row: Row): Field | undefined =>
      row[search.slot] ? readParameter(elementAt(row, search.slot)!) : NOT_FOUND;
    return { search, read: from(readFound), isUnset: (row) => row[search.slot] !== undefined };
  }

  #remedy(expression: string): string {
    if (expression.startsWith('$search')) return ' Write $search:<relation>:Bags/<bag>/<parameter>.';
    if (/^=|\s[+*-]\s|\*/.test(expression)) return ' A formula is written as in $calc:price * quantity.';
    return (
      didYouMean(expression, [...WORDS, ...Object.keys(this.custom)]) ||
      ' Write Bags/<bag>/<parameter>, $id, $name, $type, $state, $date, a $search, a $calc, or an aggregate: ' +
        `${AGGREGATE_FUNCTIONS.map((name) => `$${name}`).join(', ')}.`
    );
  }
}

function parameterReading({ slot }: Member, path: ParameterPath): Reading {
  const readParameter = parameterReader(path);
  return {
    path,
    stored: path,
    read: (row) => {
      const element = elementAt(row, slot);
      return element && readParameter(element);
    },
    isUnset: (row) => elementAt(row, slot)?.hasParameter(path.bagId, path.id) === true,
  };
}

function stateOf(element: RootElement): Field | undefined {
  return element.objectType === 'Resource' ? undefined : { type: 'State', value: element.state };
}

/** An Activity is dated by its start, and has no date while none of its actions has a time. */
function dateOf(element: RootElement): Field | undefined {
  if (element.objectType === 'Order') return fromParameter({ type: 'Date' }, element.date);
  const start = element.objectType === 'Activity' ? element.start : undefined;
  return start === undefined ? undefined : { type: 'Date', value: new Date(start) };
}

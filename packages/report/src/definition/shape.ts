import { didYouMean, quote } from '@strolch/errors';
import type { ObjectType, RootElement } from '@strolch/model';
import type { RelationTarget, RowLookup } from '@strolch/model/internal';
import type { Place } from '../faults.js';
import type { ReportRow } from '../policies/report-policy.js';
import type { Field } from '../values/field.js';

/** A row at work. Each member, and each value that is worked out for it, has a slot. */
export type Row = (RootElement | Field | undefined)[];

/** One of the elements of a row. */
export interface Member extends RelationTarget {
  /** What lookups, id filters and facets call it: its type, unless two members share that. */
  readonly name: string;
  /** The id of its join, which lookups may use too. */
  readonly alias: string;
  readonly slot: number;
  readonly hidden: boolean;
  readonly index: number;
  readonly place: Place;
  /** Set if it is joined over a bag: where a row holds the id and the value of the bag's parameter. */
  entrySlots?: { readonly key: number; readonly value: number };
  /** Set if it is a row of a list that another member holds. */
  list?: { readonly holder: Member; readonly lookup: RowLookup; readonly positionSlot: number };
  /** How many joins must have run before it is final. */
  readyAfter: number;
}

export function elementAt(row: Row, slot: number): RootElement | undefined {
  return row[slot] as RootElement | undefined;
}

export function fieldAt(row: Row, slot: number): Field | undefined {
  return row[slot] as Field | undefined;
}

/** Which elements the rows of a report hold, and where. The first member is the base. */
export class Shape {
  readonly members: Member[] = [];
  width = 0;

  newSlot(): number {
    return this.width++;
  }

  newRow(slot: number, element: RootElement): Row {
    const row = new Array<Row[number]>(this.width);
    row[slot] = element;
    return row;
  }

  add(member: Omit<Member, 'slot' | 'readyAfter'>): Member {
    const added = { ...member, slot: this.newSlot(), readyAfter: 0 };
    this.members.push(added);
    return added;
  }

  /** For what a policy puts into rows itself. */
  addUnjoined(types: Readonly<Record<string, ObjectType>>, place: Place): void {
    for (const [name, objectType] of Object.entries(types))
      if (!this.find(name)) this.add({ name, alias: name, objectType, type: name, hidden: true, index: 0, place });
  }

  find(name: string): Member | undefined {
    return this.members.find((member) => member.name === name) ?? this.members.find(({ alias }) => alias === name);
  }

  /** Why `find` gives nothing. */
  explainUnknown(name: string): string {
    const names = this.members.map((member) => member.name);
    const several = this.members.filter(({ type }) => type === name).map((member) => member.name);
    if (several.length > 0) return `${quote(name)} is joined more than once. Name one of ${several.join(', ')}.`;
    return `The type ${quote(name)} is not joined.${didYouMean(name, names) || ` The rows hold ${names.join(', ')}.`}`;
  }

  toReportRow(row: Row): ReportRow {
    const elements = new Map<string, RootElement>();
    for (const { name, slot } of this.members) if (row[slot]) elements.set(name, elementAt(row, slot)!);
    return elements;
  }
}

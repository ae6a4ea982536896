import { StrolchPolicy } from '@strolch/agent';
import type { ObjectType, Resource, RootElement } from '@strolch/model';
import type { Field, PlainValue } from '../values/field.js';

/** The elements of a row, by the names that lookups use for them: normally their types. */
export type ReportRow = ReadonlyMap<string, RootElement>;

/** Gets the element that the lookup's Uom names. Undefined is a missing value. */
export type CustomLookup = (element: RootElement, row: ReportRow) => PlainValue | undefined;

/** Changes how a report runs. All its parts are optional, and may be used more than once for a row. */
export abstract class ReportPolicy extends StrolchPolicy {
  static override readonly policyType: string = 'ReportPolicy';

  /** Further lookups, such as `$total`, for columns, filters, ordering and aggregates. */
  readonly lookups: Readonly<Record<string, CustomLookup>> = {};
  /** The kinds of the elements that `expand` puts into rows, by name. */
  readonly addedTypes: Readonly<Record<string, ObjectType>> = {};

  /** Called once before the first row. */
  initialize?(definition: Resource): void | Promise<void>;
  /** Replaces each joined row with any number of rows, before they are filtered. */
  expand?(row: ReportRow): Iterable<ReportRow> | Promise<Iterable<ReportRow>>;
  /** A further test for the rows that have passed all filters. */
  keep?(row: ReportRow): boolean;
  /** The text of a cell. Undefined leaves it as it is. */
  formatColumn?(columnId: string, field: Field | undefined, row: ReportRow): string | undefined;
}

/** Runs a report as it is defined. It is used if a report names no policy. */
export class GenericReport extends ReportPolicy {}

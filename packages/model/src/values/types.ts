import type { Day } from './day.js';
import type { Decimal } from './decimal.js';
import type { Duration } from './duration.js';

/** What a parameter of each type holds. */
export interface ParameterValues {
  Boolean: boolean;
  Integer: number;
  Long: bigint;
  Float: number;
  String: string;
  Text: string;
  Date: Date;
  Duration: Duration;
  Decimal: Decimal;
  Day: Day;
  StringList: readonly string[];
  IntegerList: readonly number[];
  LongList: readonly bigint[];
  FloatList: readonly number[];
}

export type ParameterType = keyof ParameterValues;
export type ParameterValue = ParameterValues[ParameterType];

/** What a timed state or a value change of each type holds. */
export interface TimedValues {
  Boolean: boolean;
  Integer: number;
  Long: bigint;
  Float: number;
  IntegerList: readonly number[];
  FloatList: readonly number[];
  StringSet: readonly string[];
}

export type TimedType = keyof TimedValues;
export type TimedValue = TimedValues[TimedType];

/** A value as elements hold it: always immutable, so a Date is its epoch milliseconds. A Day is its text. */
export type RawValue = Exclude<ParameterValue, Date | Day>;

/** Null if the parameter is unset. */
export type HeldValue = RawValue | null;

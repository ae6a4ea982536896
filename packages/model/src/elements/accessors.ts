import type { Day } from '../values/day.js';
import type { Decimal, DecimalInput } from '../values/decimal.js';
import type { Duration } from '../values/duration.js';
import type { ParameterType, ParameterValues } from '../values/types.js';

/**
 * The typed getters and setters of elements and bags. `At` names a parameter: by its id, and on an element
 * optionally by a bag id before it. A getter gives the type's empty value for a missing or unset parameter,
 * and a setter creates it. Both refuse a parameter of another type.
 */
export abstract class Accessors<At extends string[]> {
  protected abstract read<T extends ParameterType>(type: T, at: At): ParameterValues[T];
  protected abstract write(type: ParameterType, atAndValue: readonly unknown[]): this;

  getString(...at: At): string {
    return this.read('String', at);
  }

  setString(...args: [...at: At, value: string]): this {
    return this.write('String', args);
  }

  getText(...at: At): string {
    return this.read('Text', at);
  }

  setText(...args: [...at: At, value: string]): this {
    return this.write('Text', args);
  }

  getBoolean(...at: At): boolean {
    return this.read('Boolean', at);
  }

  setBoolean(...args: [...at: At, value: boolean]): this {
    return this.write('Boolean', args);
  }

  getInteger(...at: At): number {
    return this.read('Integer', at);
  }

  setInteger(...args: [...at: At, value: number]): this {
    return this.write('Integer', args);
  }

  getLong(...at: At): bigint {
    return this.read('Long', at);
  }

  setLong(...args: [...at: At, value: bigint]): this {
    return this.write('Long', args);
  }

  getDouble(...at: At): number {
    return this.read('Float', at);
  }

  setDouble(...args: [...at: At, value: number]): this {
    return this.write('Float', args);
  }

  getDate(...at: At): Date {
    return this.read('Date', at);
  }

  setDate(...args: [...at: At, value: Date]): this {
    return this.write('Date', args);
  }

  getDuration(...at: At): Duration {
    return this.read('Duration', at);
  }

  setDuration(...args: [...at: At, value: Duration]): this {
    return this.write('Duration', args);
  }

  getDecimal(...at: At): Decimal {
    return this.read('Decimal', at);
  }

  setDecimal(...args: [...at: At, value: DecimalInput]): this {
    return this.write('Decimal', args);
  }

  getDay(...at: At): Day {
    return this.read('Day', at);
  }

  setDay(...args: [...at: At, value: Day | string]): this {
    return this.write('Day', args);
  }

  getStringList(...at: At): readonly string[] {
    return this.read('StringList', at);
  }

  setStringList(...args: [...at: At, value: readonly string[]]): this {
    return this.write('StringList', args);
  }

  getIntegerList(...at: At): readonly number[] {
    return this.read('IntegerList', at);
  }

  setIntegerList(...args: [...at: At, value: readonly number[]]): this {
    return this.write('IntegerList', args);
  }

  getLongList(...at: At): readonly bigint[] {
    return this.read('LongList', at);
  }

  setLongList(...args: [...at: At, value: readonly bigint[]]): this {
    return this.write('LongList', args);
  }

  getDoubleList(...at: At): readonly number[] {
    return this.read('FloatList', at);
  }

  setDoubleList(...args: [...at: At, value: readonly number[]]): this {
    return this.write('FloatList', args);
  }
}

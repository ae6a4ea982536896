import { closestName, ConfigurationError, didYouMean, quote, type Position, type Warning } from '@strolch/errors';

export interface Property {
  readonly value: string;
  readonly position?: Position | undefined;
}

/** A property for display, with secrets masked. */
export interface PropertyInfo {
  readonly key: string;
  readonly value?: string | undefined;
  readonly defaultValue?: string | undefined;
  readonly unused: boolean;
}

const SECRET_KEY = /password|secret|token|key(?!Length)|salt|credential/i;

/** The settings of one component, or of the runtime. An empty value counts as missing. */
export class Properties {
  readonly #asked = new Map<string, string | undefined>([['verbose', undefined]]);
  #unlogged: string[] = [];

  /** @internal */
  constructor(
    private readonly owner: { readonly name: string; readonly position?: Position | undefined },
    private values: ReadonlyMap<string, Property>,
    private readonly log: (message: string) => void,
  ) {}

  /** Undefined if it is not set. */
  find(key: string): string | undefined {
    if (!this.#asked.has(key)) this.#asked.set(key, undefined);
    return this.values.get(key)?.value || undefined;
  }

  /** Without a default, the property is required. So it is with the other getters. */
  getString(key: string, defaultValue?: string): string {
    return this.#read(key, defaultValue, (text) => text);
  }

  getBoolean(key: string, defaultValue?: boolean): boolean {
    return this.#read(key, defaultValue, (text) => {
      if (!/^(true|false)$/i.test(text)) throw this.error(key, `must be true or false, not ${quote(text)}`);
      return text.toLowerCase() === 'true';
    });
  }

  getInteger(key: string, defaultValue?: number, minimum = Number.MIN_SAFE_INTEGER): number {
    return this.#read(key, defaultValue, (text) => {
      const value = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
      if (!Number.isSafeInteger(value)) throw this.error(key, `must be a whole number, not ${quote(text)}`);
      if (value < minimum) throw this.error(key, `must be at least ${minimum}, not ${value}`);
      return value;
    });
  }

  /** Comma-separated. */
  getList(key: string, defaultValue?: readonly string[]): readonly string[] {
    return this.#read(key, defaultValue, (text) =>
      text
        .split(',')
        .map((item) => item.trim())
        .filter(Boolean),
    );
  }

  /** One of the choices, written in any case. */
  getChoice<T extends string>(key: string, choices: readonly T[], defaultValue?: T): T {
    return this.#read(key, defaultValue, (text) => {
      const choice = choices.find((known) => known.toLowerCase() === text.toLowerCase());
      if (choice === undefined) throw this.error(key, `must be one of ${choices.join(', ')}, not ${quote(text)}`);
      return choice;
    });
  }

  get keys(): string[] {
    return [...this.values.keys()];
  }

  /** Accepts properties that have no effect here, so that they bring no warning. */
  ignore(...keys: string[]): void {
    for (const key of keys) this.find(key);
  }

  /** An error that names the component, the key and its place. `problem` continues "The property x of Y …". */
  error(key: string, problem: string): ConfigurationError {
    const position = this.values.get(key)?.position ?? this.owner.position;
    const end = /[.?]$/.test(problem) ? '' : '.';
    return new ConfigurationError(`The property ${key} of ${this.owner.name} ${problem}${end}`, {
      field: key,
      position,
    });
  }

  describe(): PropertyInfo[] {
    const keys = new Set([
      ...this.values.keys(),
      ...[...this.#asked].filter(([, used]) => used !== undefined).map(([key]) => key),
    ]);
    return [...keys].map((key) => ({
      key,
      value: masked(key, this.values.get(key)?.value),
      defaultValue: masked(key, this.#asked.get(key)),
      unused: !this.#asked.has(key),
    }));
  }

  /** @internal Gives the values that it had. */
  _replace(values: ReadonlyMap<string, Property>): ReadonlyMap<string, Property> {
    const before = this.values;
    this.values = values;
    return before;
  }

  /** @internal */
  _unusedWarnings(): Warning[] {
    const unused = [...this.values].filter(([key]) => !this.#asked.has(key));
    return unused.map(([key, { position }]) => ({
      message: `The property ${key} of ${this.owner.name} has no effect.${didYouMean(key, this.#asked.keys())}`,
      position,
    }));
  }

  #read<T extends string | number | boolean | readonly string[]>(
    key: string,
    defaultValue: T | undefined,
    parse: (text: string) => T,
  ): T {
    const text = this.find(key);
    if (text !== undefined) return parse(text);
    if (defaultValue === undefined) {
      const slip = closestName(
        key,
        this.keys.filter((written) => !this.#asked.has(written)),
      );
      throw this.error(key, `is missing${slip === undefined ? '' : `. Is ${quote(slip)} meant to be it?`}`);
    }
    if (this.#asked.get(key) === undefined) this.#logDefault(key, String(defaultValue));
    return defaultValue;
  }

  /** Those that are read together share a line. */
  #logDefault(key: string, value: string): void {
    this.#asked.set(key, value);
    if (this.#unlogged.push(`${key}=${masked(key, value)}`) > 1) return;
    queueMicrotask(() => this.log(`${this.owner.name} uses defaults: ${this.#unlogged.splice(0).join(', ')}`));
  }
}

function masked(key: string, value: string | undefined): string | undefined {
  if (value && SECRET_KEY.test(key)) return '***';
  return value?.replace(/(:\/\/[^:/]*:).*@/s, '$1***@').replace(/(password=)[^&;]*/gi, '$1***');
}

import { didYouMean, quote, type ValidationError } from '@strolch/errors';
import { FILTER_LIMITS, type Comparison, type Name, type Operator, type Syntax, type Value } from './syntax.js';
import { mistake, tokensOf, type Token } from './tokens.js';

const OPERATORS: readonly string[] = ['=', '<', '<=', '>', '>=', '~'] satisfies Operator[];
/** As the first name of a path, these need double quotes. */
export const KEYWORDS: readonly string[] = ['and', 'or', 'not', 'true', 'false'];

/** A filter that was given to a tagged template, to be a part of it. */
export type FragmentOf = (value: unknown) => { readonly syntax: Syntax; readonly depth: number } | undefined;

export class Parser {
  /** The deepest that it has been. */
  depth = 0;
  readonly #tokens: readonly Token[];
  #next = 0;
  #level = 0;

  constructor(
    pieces: readonly string[],
    values: readonly unknown[] = [],
    private readonly fragmentOf: FragmentOf = () => undefined,
  ) {
    if (pieces.reduce((sum, { length }) => sum + length, 0) > FILTER_LIMITS.length)
      throw mistake({ line: 1, column: 1 }, `It is longer than ${FILTER_LIMITS.length} characters.`);
    this.#tokens = tokensOf(pieces, values);
  }

  /** An empty one is true of everything. */
  filter(): Syntax {
    const syntax: Syntax = this.#token.kind === 'end' ? { kind: 'all', parts: [] } : this.#any();
    if (this.#token.kind !== 'end') throw this.#expected('"and", "or" or the end', ['and', 'or']);
    return syntax;
  }

  get #token(): Token {
    return this.#tokens[this.#next]!;
  }

  #any(): Syntax {
    return this.#joined('any', 'or', () => this.#joined('all', 'and', () => this.#term()));
  }

  #joined(kind: 'all' | 'any', word: string, part: () => Syntax): Syntax {
    const parts = [part()];
    while (this.#take(word)) parts.push(part());
    return parts.length === 1 ? parts[0]! : { kind, parts };
  }

  #term(): Syntax {
    const token = this.#token;
    const fragment = token.kind === 'given' ? this.fragmentOf(token.value) : undefined;
    if (fragment) return this.#nested(() => (this.#next++, fragment.syntax), fragment.depth);
    if (this.#is('not')) return this.#nested(() => (this.#next++, { kind: 'not', part: this.#term() }));
    if (this.#is('(')) return this.#group();
    if (this.#take('true')) return { kind: 'all', parts: [] };
    if (this.#take('false')) return { kind: 'any', parts: [] };
    if (this.#is('and') || this.#is('or')) throw this.#expected('the name of a field');
    return this.#comparison();
  }

  #group(): Syntax {
    return this.#nested(() => {
      this.#expect('(');
      const inner = this.#any();
      if (!this.#take(')')) throw this.#expected('"and", "or" or ")"', ['and', 'or']);
      return inner;
    });
  }

  #nested(parse: () => Syntax, levels = 1): Syntax {
    this.depth = Math.max(this.depth, (this.#level += levels));
    if (this.#level > FILTER_LIMITS.depth)
      throw mistake(this.#token.at, `It is nested more than ${FILTER_LIMITS.depth} deep.`);
    const syntax = parse();
    this.#level -= levels;
    return syntax;
  }

  #comparison(): Comparison {
    const path = [this.#name()];
    while (this.#take('.')) path.push(this.#name());
    const { at, text } = this.#token;
    const asking = (question: Comparison['question'], negated = false): Comparison => ({
      kind: 'compare',
      path,
      question,
      negated,
      at,
    });
    if (this.#take('has')) return asking({ operator: 'has', inner: this.#group() });
    if (this.#take('is')) {
      const isFilled = this.#take('not');
      this.#expect('empty');
      return asking({ operator: 'filled' }, !isFilled);
    }
    if (this.#is('not') || this.#is('in')) {
      const negated = this.#take('not');
      this.#expect('in');
      return asking({ operator: 'in', values: this.#list() }, negated);
    }
    if (this.#take('!=') || this.#take('<>')) return asking({ operator: '=', values: [this.#value()] }, true);
    if (OPERATORS.some((operator) => this.#take(operator)))
      return asking({ operator: text as Operator, values: [this.#value()] });
    throw this.#expected('one of =, !=, <, <=, >, >=, ~, "in", "is empty" and "has"');
  }

  #name(): Name {
    const { at } = this.#token;
    const first = this.#id();
    if (this.#take(':')) return { bagId: first, id: this.#id(), via: undefined, at };
    if (!this.#take('(')) return { bagId: undefined, id: first, via: undefined, at };
    const via = [this.#id()];
    if (this.#take('.')) via.push(this.#id());
    this.#expect(')');
    return { bagId: undefined, id: first, via, at };
  }

  #id(): string {
    const token = this.#token;
    if (token.kind !== 'word' && !(token.kind === 'text' && token.mayBeName))
      throw this.#expected('the name of a field');
    this.#next++;
    return token.text;
  }

  #list(): Value[] {
    const bare = this.#givenList();
    if (bare) return bare;
    if (!this.#take('(')) throw this.#expected("a list, as in ('a', 'b')");
    if (this.#take(')')) return [];
    const given = this.#givenList();
    const items = given ?? [this.#value()];
    while (!given && this.#take(',')) items.push(this.#value());
    if (!this.#take(')')) throw this.#expected(given ? '")"' : '"," or ")"');
    return items;
  }

  #givenList(): Value[] | undefined {
    const token = this.#token;
    if (token.kind !== 'given' || !Array.isArray(token.value)) return undefined;
    this.#next++;
    return token.value.map((value: unknown) => ({ kind: 'given', value, at: token.at }));
  }

  #value(): Value {
    const token = this.#token;
    const { at, text } = token;
    if (this.#take('true') || this.#take('false')) return { kind: 'given', value: text.toLowerCase() === 'true', at };
    if (this.#is('null')) throw mistake(at, 'Nothing is compared with null. Write "is empty".');
    if (token.kind === 'word')
      throw mistake(at, `Expected a value. Write text in quotes, as in '${text.slice(0, 60)}'.`);
    if (token.kind === 'sign' || token.kind === 'end') throw this.#expected('a value');
    this.#next++;
    if (token.kind === 'number') return { kind: 'number', text, at };
    if (token.kind !== 'variable') return { kind: 'given', value: token.kind === 'given' ? token.value : text, at };
    return { kind: 'variable', name: text, property: this.#take('.') ? this.#id() : undefined, at };
  }

  #is(wanted: string): boolean {
    const { kind, text } = this.#token;
    return (kind === 'sign' || kind === 'word') && text.toLowerCase() === wanted;
  }

  #take(wanted: string): boolean {
    return this.#is(wanted) && ++this.#next > 0;
  }

  #expect(wanted: string): void {
    if (!this.#take(wanted)) throw this.#expected(quote(wanted));
  }

  #expected(what: string, near: readonly string[] = []): ValidationError {
    const { kind, text, at } = this.#token;
    const found = kind === 'end' ? 'the end' : kind === 'given' ? 'a value' : quote(text);
    return mistake(at, `Expected ${what}, but found ${found}.${kind === 'word' ? didYouMean(text, near) : ''}`);
  }
}

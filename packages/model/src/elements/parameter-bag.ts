import { NotFoundError } from '@strolch/errors';
import type { Found } from '../checks.js';
import { toLocator } from '../locator.js';
import type { ParameterType, ParameterValues } from '../values/types.js';
import { Accessors } from './accessors.js';
import type { ParameterContainer } from './container.js';
import type { BagContent, BagLayout, BagTraits } from './layout.js';
import { Parameter, type ParameterInit } from './parameter.js';
import type { Rules } from './rules.js';

export interface ParameterBagInit extends BagTraits {
  readonly id: string;
  /** Defaults to the id with a capital. */
  readonly name?: string | undefined;
  /** Defaults to `Parameters`. */
  readonly type?: string | undefined;
  readonly parameters?: readonly ParameterInit[] | undefined;
}

/** A handle on one bag of an element. It holds nothing itself: reads and changes go to the element. */
export class ParameterBag extends Accessors<[id: string]> {
  readonly objectType = 'ParameterBag';

  /** @internal */
  constructor(
    private readonly owner: ParameterContainer,
    readonly id: string,
  ) {
    super();
  }

  get name(): string {
    return this.layout.name;
  }

  get type(): string {
    return this.layout.type;
  }

  /** Set for the bags that a template with rules brings. */
  get holds(): BagContent | undefined {
    return this.layout.holds;
  }

  /** What a template asks of it. */
  get rules(): Rules {
    return this.layout.rules ?? {};
  }

  get locator(): string {
    return `${this.owner.locator}/${toLocator('Bag', this.id)}`;
  }

  /** In the order in which they were added. */
  get parameters(): Parameter[] {
    return Array.from(this.layout.slots.keys(), (id) => new Parameter(this.owner, this.id, id));
  }

  hasParameter(id: string): boolean {
    return this.owner.hasParameter(this.id, id);
  }

  getParameter<A extends boolean = false>(id: string, assertExists?: A): Found<Parameter, A> {
    return this.owner.getParameter(this.id, id, assertExists);
  }

  addParameter(init: ParameterInit): Parameter {
    return this.owner.addParameter(this.id, init);
  }

  /** Tells whether it was there. */
  removeParameter(id: string): boolean {
    return this.owner.removeParameter(this.id, id);
  }

  /** What `addParameterBag` needs to make a copy of it elsewhere. */
  toInit(): ParameterBagInit {
    const { id, name, type, holds, rules } = this.layout;
    const parameters = this.parameters.map((parameter) => parameter.toInit());
    return { id, name, type, parameters, ...(holds && { holds }), ...(rules && { rules }) };
  }

  protected read<T extends ParameterType>(type: T, [id]: [string]): ParameterValues[T] {
    return this.owner._read(type, this.id, id);
  }

  protected write(type: ParameterType, [id, value]: readonly unknown[]): this {
    this.owner._write(type, this.id, id as string, value);
    return this;
  }

  private get layout(): BagLayout {
    const layout = this.owner._layout.bags.get(this.id);
    if (!layout) throw new NotFoundError(`${this.locator} has been removed.`);
    return layout;
  }
}

import type { Transaction } from '@strolch/agent';
import type { ObjectType, ParameterType, RootElement, TemplateDefinition } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { Service, ServiceOptions } from '@strolch/service';

export type WriteKind = 'create' | 'update' | 'delete';

/** A kind and type of element. The kind defaults to `Resource`, or to that of a definition. */
export interface ElementType<T extends string | TemplateDefinition = string> {
  readonly objectType?: ObjectType | undefined;
  readonly type: T;
}

/** A bag with one parameter for each related element, whose id is the element's. */
export interface KeyedBag<T extends string | TemplateDefinition = string> extends ElementType<T> {
  /** The tag under which the parameter's value stands, beside `id` and `record`. */
  readonly tag: string;
  readonly valueType: ParameterType;
}

/** One entry of a batch, after it has been applied to the element and before it is committed. */
export interface EntryChange {
  readonly kind: WriteKind;
  readonly element: RootElement;
  /** The stored element, in an update. */
  readonly previous: RootElement | undefined;
  readonly tx: Transaction;
}

/** How the elements of one template are served. */
export interface Exposure<T extends string | TemplateDefinition = string> extends ElementType<T> {
  /** Defaults to `read` and `list`. With none, the type can be reached only through relations. */
  readonly operations?: readonly ('read' | 'list' | WriteKind)[] | undefined;
  /** By the bag's id. Each is a read-only list of entities. */
  readonly keyedBags?: Readonly<Record<string, KeyedBag<T | string>>> | undefined;
  /** The application's rules. What it throws becomes the entry's error, and rolls the entry back. */
  readonly check?: ((change: EntryChange) => unknown) | undefined;
}

export type AnyExposure = Exposure<string | TemplateDefinition>;

/** Who asks. A request of `@strolch/rest` is one. */
export interface Caller {
  readonly certificate: Certificate;
  /** Used in place of the agent's `ServiceHandler`, if it is there. */
  doService?(service: Service<unknown, unknown>, argument: unknown, options: ServiceOptions): Promise<unknown>;
}

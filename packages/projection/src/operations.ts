import type { Input, Output, ParamsOf, Selected } from './inference.js';
import type { ProjectionLimits } from './limits.js';
import type { SchemaType } from './schema.js';
import type { Selection } from './selection.js';

export type OperationKind = 'read' | 'create' | 'update' | 'delete';

/** What every handler is given. */
export interface Call<Context = unknown, O = SchemaType> {
  /** What the answer will hold. Whatever else the handler builds is dropped. */
  readonly selection: Selected<O>;
  readonly context: Context;
  readonly limits: ProjectionLimits;
  /** Aborted when the time limit is over and the request has been answered with 500. */
  readonly signal: AbortSignal;
  /** When that will be, on the scale of `performance.now()`. */
  readonly deadline: number;
  /** Logs an unexpected error that does not end the request. */
  readonly report: (error: unknown) => void;
}

export interface WriteCall<Context = unknown, I = SchemaType, O = SchemaType> extends Call<Context, O> {
  /** The checked body, from the root of the resource on even if the URL leads further in. */
  readonly input: Input<I>;
  /** The parameters on the root of the input. */
  readonly params: ParamsOf<I>;
}

export interface DeleteCall<Context = unknown, I = SchemaType, O = SchemaType> extends Call<Context, O> {
  /** What the URL names for deletion. */
  readonly target: Selected<I>;
}

export interface OperationDeclaration<O, C> {
  /** For the header `Epigraph-Operation`. Defaults to the kind. */
  readonly name?: string | undefined;
  /** The most that a request can ask for. */
  readonly output: O;
  readonly run: (call: C) => NoInfer<Output<O> | PromiseLike<Output<O>>>;
}

export interface Operation<Context = unknown> {
  readonly kind: OperationKind;
  readonly name: string;
  readonly input: SchemaType | undefined;
  readonly output: SchemaType;
  readonly run: (call: Call<Context>, inputSelection: Selection | undefined, body: unknown) => unknown;
}

/** The operations of each resource, by its name in the URL. Those of one kind are tried in this order. */
export type ProjectionResources<Context = unknown> = Readonly<Record<string, readonly Operation<Context>[]>>;

/** A GET. Several can share a resource, such as a read by keys and a search by a parameter. */
export function readOperation<O extends SchemaType, Context = unknown>(
  declaration: OperationDeclaration<O, Call<Context, O>>,
): Operation<Context> {
  const { name = 'read', output, run } = declaration;
  return { kind: 'read', name, input: undefined, output, run: (call) => run(call as unknown as Call<Context, O>) };
}

/** A POST, which is answered with 201. */
export function createOperation<I extends SchemaType, O extends SchemaType, Context = unknown>(
  declaration: OperationDeclaration<O, WriteCall<Context, I, O>> & { readonly input: I },
): Operation<Context> {
  return writeOperation('create', declaration);
}

/** A PUT. */
export function updateOperation<I extends SchemaType, O extends SchemaType, Context = unknown>(
  declaration: OperationDeclaration<O, WriteCall<Context, I, O>> & { readonly input: I },
): Operation<Context> {
  return writeOperation('update', declaration);
}

/** A DELETE. It has no body; the URL names a part of `target`. */
export function deleteOperation<I extends SchemaType, O extends SchemaType, Context = unknown>(
  declaration: OperationDeclaration<O, DeleteCall<Context, I, O>> & { readonly target: I },
): Operation<Context> {
  const { name = 'delete', target: input, output, run } = declaration;
  return {
    kind: 'delete',
    name,
    input,
    output,
    run: (call, target) => run({ ...call, target } as DeleteCall<Context, I, O>),
  };
}

function writeOperation<I extends SchemaType, O extends SchemaType, Context>(
  kind: 'create' | 'update',
  { name = kind, input, output, run }: OperationDeclaration<O, WriteCall<Context, I, O>> & { readonly input: I },
): Operation<Context> {
  return {
    kind,
    name,
    input,
    output,
    run(call, selection, body) {
      const params = selection && 'params' in selection ? selection.params : {};
      return run({ ...call, input: body, params } as WriteCall<Context, I, O>);
    },
  };
}

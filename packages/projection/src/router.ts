import { ConfigurationError, didYouMean, quote } from '@strolch/errors';
import { LRUCache } from 'lru-cache';
import type { ProjectionLimits } from './limits.js';
import type { Operation, OperationKind, ProjectionResources } from './operations.js';
import { ProjectionError, Refusal } from './refusal.js';
import { memberOf } from './schema.js';
import type { Selection } from './selection.js';
import { decodeUrl } from './url/decoding.js';
import { Parser } from './url/parser.js';
import { printName, Scanner } from './url/scanner.js';

/** An operation, with what one URL asks of it. */
export interface Route<Context> {
  readonly resource: string;
  readonly operation: Operation<Context>;
  readonly input: Selection | undefined;
  readonly output: Selection;
}

const KINDS: Readonly<Record<string, OperationKind>> = {
  GET: 'read',
  HEAD: 'read',
  POST: 'create',
  PUT: 'update',
  DELETE: 'delete',
};

/** Finds the operation that accepts a URL, and keeps the latest routes. */
export class Router<Context> {
  readonly #cache: LRUCache<string, Route<Context>>;

  constructor(
    private readonly resources: ProjectionResources<Context>,
    private readonly limits: ProjectionLimits,
  ) {
    this.#cache = new LRUCache({ max: limits.cachedUrls });
    for (const [resource, operations] of Object.entries(resources)) {
      const twin = operations.find((one, index) =>
        operations.slice(0, index).some(({ kind, name }) => kind === one.kind && name === one.name),
      );
      if (twin)
        throw new ConfigurationError(
          `${resource} has two ${twin.kind} operations called ${twin.name}. Give each a name.`,
        );
    }
  }

  route(method: string, url: string, operationName: string | undefined): Route<Context> {
    if (url.length > this.limits.urlLength)
      throw new Refusal(
        `The URL has ${url.length} characters, which is more than the limit of ${this.limits.urlLength}.`,
      );
    const key = JSON.stringify([method, operationName, url]);
    let route = this.#cache.get(key);
    if (!route) this.#cache.set(key, (route = this.#find(method, decodeUrl(url), operationName)));
    return route;
  }

  #find(method: string, text: string, operationName: string | undefined): Route<Context> {
    const scanner = new Scanner(text);
    const resource = scanner.accept('/') ? scanner.name() : undefined;
    const operations = resource && memberOf(this.resources, resource.text);
    if (!operations) {
      const names = Object.keys(this.resources);
      const problem = resource ? `There is no resource ${quote(resource.text)}.` : 'The URL names no resource.';
      const supported = names.map((name) => `/${printName(name)}`).join(', ');
      const hint = resource ? didYouMean(resource.text, names) : '';
      throw scanner.fault(`${problem} Supported resources: ${supported}.${hint}`, resource?.from);
    }

    const faults = new Map<string, string[]>();
    for (const operation of candidates(operations, method, operationName, resource.text)) {
      try {
        return this.#parse(operation, resource.text, new Scanner(text, resource.to));
      } catch (error) {
        if (!(error instanceof ProjectionError)) throw error;
        faults.set(error.message, [...(faults.get(error.message) ?? []), operation.name]);
      }
    }
    throw new Refusal([...faults].map(([fault, names]) => `Operation ${names.join(', ')}: ${fault}`).join('\n\n'));
  }

  #parse(operation: Operation<Context>, resource: string, scanner: Scanner): Route<Context> {
    const { kind } = operation;
    let input;
    if (kind !== 'read') {
      scanner.accept('<');
      if (kind === 'delete' && (scanner.next === '' || scanner.next === '>'))
        throw scanner.fault('A delete needs a projection: the keys of what is to be deleted are required.');
      input = new Parser(scanner, kind, this.limits).root(operation.input!, resource);
      if (!scanner.accept('>')) scanner.expectEnd();
    }
    const misplaced = (): void => {
      if (kind === 'read' && (scanner.next === '<' || scanner.next === '>'))
        throw scanner.fault(`A read has only an output projection, which needs no "${scanner.next}". Leave it out.`);
    };
    misplaced();
    const output = new Parser(scanner, 'output', this.limits).root(operation.output, resource);
    misplaced();
    scanner.expectEnd();
    return { resource, operation, input, output };
  }
}

function candidates<Context>(
  operations: readonly Operation<Context>[],
  method: string,
  name: string | undefined,
  resource: string,
): Operation<Context>[] {
  const ofKind = operations.filter(({ kind }) => kind === memberOf(KINDS, method));
  if (ofKind.length === 0) {
    const methods = Object.keys(KINDS).filter((known) => operations.some(({ kind }) => kind === KINDS[known]));
    throw new Refusal(`The method ${method} is not supported by ${resource}. Supported: ${methods.join(', ')}.`);
  }
  if (name === undefined) return ofKind;
  const named = ofKind.filter((operation) => operation.name === name);
  if (named.length > 0) return named;
  const names = ofKind.map((operation) => operation.name);
  throw new Refusal(
    `There is no ${method} operation ${quote(name)} on ${resource}. Supported: ${names.join(', ')}.${didYouMean(name, names)}`,
  );
}

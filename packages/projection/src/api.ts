import { jsonOf, writeAnswer } from './json/answer-writer.js';
import { readBody } from './json/body-reader.js';
import { limitsOf, type ProjectionLimits } from './limits.js';
import type { ProjectionResources } from './operations.js';
import { ProjectionError, Refusal } from './refusal.js';
import { Failure, failureOf } from './results.js';
import { Router, type Route } from './router.js';

export interface ProjectionRequest<Context> {
  readonly method: string;
  /** From the `/` before the resource's name on, still percent-encoded. */
  readonly url: string;
  /** The header `Epigraph-Operation`. */
  readonly operation?: string | undefined;
  readonly body?: string | Uint8Array | undefined;
  readonly context: Context;
}

export interface ProjectionAnswer {
  readonly status: number;
  readonly contentType: string;
  readonly body: string;
}

export interface ProjectionApiOptions<Context> {
  readonly resources: ProjectionResources<Context>;
  readonly limits?: Partial<ProjectionLimits> | undefined;
  /** Hears of the errors that a client is not told about. Defaults to `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** Answers requests for some resources, whatever server they come from. */
export class ProjectionApi<Context = unknown> {
  readonly limits: ProjectionLimits;
  readonly #router: Router<Context>;
  readonly #report: (error: unknown) => void;

  constructor({ resources, limits, onError = console.error }: ProjectionApiOptions<Context>) {
    this.limits = limitsOf(limits);
    this.#router = new Router(resources, this.limits);
    this.#report = onError;
  }

  /** It never rejects: every fault becomes an answer. */
  async answer({ method, url, operation, body = '', context }: ProjectionRequest<Context>): Promise<ProjectionAnswer> {
    const { limits } = this;
    try {
      const route = this.#router.route(method, url, operation);
      const { kind } = route.operation;
      const hasBody = kind === 'create' || kind === 'update';
      if (hasBody && Buffer.byteLength(body) > limits.bodyBytes) return bodyTooLarge(limits);
      const input = hasBody ? readBody(route.input!, body, route.resource, limits) : undefined;
      const result = await this.#run(route, input, context);
      return jsonAnswer(writeAnswer(route.output, result, limits, kind !== 'read'), kind === 'create' ? 201 : 200);
    } catch (error) {
      const answer = answerTo(error);
      if (answer.status >= 500) this.#report(error);
      return answer;
    }
  }

  async #run({ operation, input, output }: Route<Context>, body: unknown, context: Context): Promise<unknown> {
    const { limits } = this;
    const controller = new AbortController();
    const deadline = performance.now() + limits.timeoutMillis;
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        const doubt = operation.kind === 'read' ? '' : ' Some of its changes may have been made.';
        const refusal = new Refusal(
          `The request took longer than the time limit of ${limits.timeoutMillis} ms.${doubt}`,
          500,
        );
        reject(refusal);
        controller.abort(refusal);
      }, limits.timeoutMillis);
    });
    const call = { selection: output, context, limits, signal: controller.signal, deadline, report: this.#report };
    try {
      return await Promise.race([operation.run(call, input, body), timeout]);
    } finally {
      clearTimeout(timer);
    }
  }
}

export function bodyTooLarge({ bodyBytes }: ProjectionLimits): ProjectionAnswer {
  return textAnswer(413, `The body is larger than the limit of ${bodyBytes} bytes.`);
}

export function answerTo(error: unknown): ProjectionAnswer {
  if (error instanceof Refusal) return textAnswer(error.status, error.message);
  if (error instanceof ProjectionError) return textAnswer(400, error.message);
  const failure = failureOf(error);
  return failure
    ? jsonAnswer(failure)
    : textAnswer(500, "The operation failed unexpectedly. The server's log has the cause.");
}

function jsonAnswer(outcome: string | Failure, success = 200): ProjectionAnswer {
  const status = outcome instanceof Failure ? outcome.status : success;
  return { status, contentType: 'application/json; charset=utf-8', body: jsonOf(outcome) };
}

function textAnswer(status: number, text: string): ProjectionAnswer {
  return { status, contentType: 'text/plain; charset=utf-8', body: `${text}\n` };
}

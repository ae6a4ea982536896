import { StrolchComponent } from '@strolch/agent';
import { RuleError, UnavailableError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { Background, withGrace } from './background.js';
import { ServiceFailure, type ServiceResult } from './result.js';
import { ServiceHandler, type ServiceCall } from './service-handler.js';
import type { Service } from './service.js';

export interface ServiceExecution<R = unknown> {
  readonly username: string;
  readonly started: Date;
  /** Undefined while it runs. */
  readonly result: ServiceResult<R> | undefined;
  /** It never rejects. */
  readonly done: Promise<ServiceResult<R>>;
}

/** Runs long services in the background, each at most once at a time on this agent. */
export class ServiceExecutionHandler extends StrolchComponent {
  static override readonly componentName: string = 'ServiceExecutionHandler';

  readonly #background = new Background();
  readonly #latest = new Map<string, ServiceExecution>();

  override startsAfter(other: StrolchComponent): boolean {
    return other instanceof ServiceHandler;
  }

  override stop(): Promise<void> {
    return withGrace(this.#background.idle());
  }

  /** Starts the service and returns at once. Throws a `RuleError` if it is still running. */
  doService<A, R>(
    certificate: Certificate,
    service: Service<A, R>,
    ...call: ServiceCall<NoInfer<A>>
  ): ServiceExecution<R> {
    if (this.state !== 'STARTED') throw new UnavailableError(`${this.name} is not running.`);
    const previous = this.getStatus(service);
    if (previous && !previous.result) throw new RuleError(`The service ${service.name} is still running.`);
    const handler = this.agent.getComponent(ServiceHandler);
    const execution = {
      username: certificate.username,
      started: new Date(this.agent.clock.now()),
      result: undefined as ServiceResult<R> | undefined,
      done: this.#background.run(() =>
        handler
          .doService(certificate, service, ...call)
          .catch((error: unknown) => new ServiceFailure(error))
          .then((result): ServiceResult<R> => (execution.result = result)),
      ),
    };
    this.#latest.set(service.name, execution);
    return execution;
  }

  /** Its latest execution, if it has had one. */
  getStatus<A, R>(service: Service<A, R>): ServiceExecution<R> | undefined {
    return this.#latest.get(service.name) as ServiceExecution<R> | undefined;
  }
}

import { PrivilegeHandler, RealmHandler, StrolchComponent } from '@strolch/agent';
import { UnavailableError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { SERVICE_PRIVILEGE } from '@strolch/privilege/internal';
import { Context } from './context.js';
import { OperationsLog } from './operations-log/operations-log.js';
import { ServiceFailure, ServiceSuccess, type ServiceResult } from './result.js';
import type { Service } from './service.js';
import { compileValidator, type Validator } from './validation.js';

export interface ServiceOptions {
  /** Defaults to the user's. */
  readonly realm?: string | undefined;
}

/** The argument can be left out if the service takes none. */
export type ServiceCall<A> = undefined extends A
  ? [argument?: A, options?: ServiceOptions]
  : [A] extends [void]
    ? [argument?: undefined, options?: ServiceOptions]
    : [argument: A, options?: ServiceOptions];

/** Runs services for users who are allowed to. */
export class ServiceHandler extends StrolchComponent {
  static override readonly componentName: string = 'ServiceHandler';

  readonly #validators = new WeakMap<object, Validator>();
  #throwOnPrivilegeFail = false;

  override startsAfter(other: StrolchComponent): boolean {
    return other instanceof PrivilegeHandler || other instanceof RealmHandler || other instanceof OperationsLog;
  }

  override initialize(): void {
    this.#throwOnPrivilegeFail = this.properties.getBoolean('throwOnPrivilegeFail', false);
  }

  /** Checks the privilege and the argument, and runs the service. What goes wrong comes back as the result. */
  async doService<A, R>(
    certificate: Certificate,
    service: Service<A, R>,
    ...call: ServiceCall<NoInfer<A>>
  ): Promise<ServiceResult<R>> {
    const [argument, options] = call as [A, ServiceOptions | undefined];
    const context = new Context(this.agent, certificate, this.logger, service.name, options?.realm);
    try {
      this.#admit(certificate, service, argument);
      return new ServiceSuccess(await service.run(argument, context), context.committed);
    } catch (err) {
      const failure = new ServiceFailure(err, context.committed);
      if (failure.state === 'EXCEPTION') this.logger.error({ err }, `The service ${service.name} failed`);
      this.agent.findComponent(OperationsLog)?._serviceFailed(certificate, service.name, options?.realm, failure);
      if (failure.state === 'ACCESS_DENIED' && this.#throwOnPrivilegeFail) throw err;
      return failure;
    }
  }

  #admit<A, R>(certificate: Certificate, { name, aliases, argument: schema }: Service<A, R>, argument: A): void {
    if (this.state !== 'STARTED') throw new UnavailableError(`${this.name} is not running.`);
    this.agent.privileges.validate(certificate);
    // The privilege comes first, unless it depends on the argument.
    if (typeof aliases !== 'function')
      certificate.assertAllowed(SERVICE_PRIVILEGE, aliases ? [name, ...aliases] : name);
    if (schema) {
      if (!this.#validators.has(schema)) this.#validators.set(schema, compileValidator(schema));
      this.#validators.get(schema)!(argument);
    }
    if (typeof aliases === 'function') certificate.assertAllowed(SERVICE_PRIVILEGE, [name, ...aliases(argument)]);
  }
}

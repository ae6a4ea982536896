import type { Properties } from '../config/properties.js';
import type { Logger } from '../logger.js';
import type { Agent } from './agent.js';

export type LifeCycleState = 'UNDEFINED' | 'SETUP' | 'INITIALIZED' | 'STARTED' | 'STOPPED' | 'DESTROYED';

export interface ComponentContext {
  readonly agent: Agent;
  readonly name: string;
  readonly properties: Properties;
  readonly logger: Logger;
}

/** A class of component, which may be abstract, for asking the agent for it. */
export type ComponentType<C extends StrolchComponent = StrolchComponent> = (abstract new (
  context: ComponentContext,
) => C) & {
  readonly componentName?: string | undefined;
};

/** A class of component that can be configured. */
export type ComponentClass = (new (context: ComponentContext) => StrolchComponent) &
  Pick<typeof StrolchComponent, 'componentName'>;

/**
 * A long-lived part of an agent. Its hooks are called with those of its dependencies first, and for `stop` and
 * `destroy` last. It may be started again after a stop.
 */
export abstract class StrolchComponent {
  /** The name that it gets when it is configured in code without one. */
  static readonly componentName: string | undefined;

  readonly agent: Agent;
  readonly name: string;
  readonly properties: Properties;
  readonly logger: Logger;
  /** @internal */
  _state: LifeCycleState = 'UNDEFINED';

  constructor({ agent, name, properties, logger }: ComponentContext) {
    this.agent = agent;
    this.name = name;
    this.properties = properties;
    this.logger = logger;
  }

  get state(): LifeCycleState {
    return this._state;
  }

  /** Whether it must start after the other, even if the configuration does not say so. */
  startsAfter?(other: StrolchComponent): boolean;
  /** Other components exist, but may not have been set up. */
  setup?(): void | Promise<void>;
  /** The place to read properties and files. Nothing should be opened or written yet. */
  initialize?(): void | Promise<void>;
  start?(): void | Promise<void>;
  stop?(): void | Promise<void>;
  destroy?(): void | Promise<void>;
  /** Called when the agent has reloaded its configuration, so that `properties` may hold other values. */
  reconfigure?(): void | Promise<void>;
  /** Resolves when it has no work that is due. Tests wait for it. */
  settled?(): Promise<void>;
}

/** Starts after all other components: the place for an application's own first steps. */
export class PostInitializer extends StrolchComponent {
  static override readonly componentName: string = 'PostInitializer';

  override startsAfter(other: StrolchComponent): boolean {
    return !(other instanceof PostInitializer);
  }
}

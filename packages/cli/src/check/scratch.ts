import { createLogger, PolicyHandler, RealmHandler, StrolchAgent } from '@strolch/agent';
import type { ComponentType, StrolchComponent } from '@strolch/agent';
import { OwnerPrivileges } from '../runtime/owner.js';

class ScratchAgent extends StrolchAgent {
  constructor(private readonly policies: PolicyHandler | undefined) {
    super({ logger: createLogger({ level: 'silent' }) });
  }

  override findComponent<C extends StrolchComponent>(type: ComponentType<C> | string): C | undefined {
    return typeof type !== 'string' && this.policies instanceof type ? this.policies : super.findComponent(type);
  }
}

/** Runs work on a started agent with an empty realm, and with the policies that the runtime has loaded. */
export async function withScratchAgent<T>(
  runtime: StrolchAgent | undefined,
  work: (agent: StrolchAgent) => Promise<T>,
): Promise<T> {
  await using agent = new ScratchAgent(runtime?.findComponent(PolicyHandler));
  await agent.setup('check', {
    applicationName: 'check',
    components: [OwnerPrivileges, { impl: RealmHandler, properties: { dataStoreMode: 'EMPTY' } }],
  });
  await agent.start();
  return await work(agent);
}

import { createLogger, PolicyHandler } from '@strolch/agent';
import { ConfirmationPolicy, ExecutionHandler, startActivity } from '@strolch/execution';
import type { Action, Activity, RootElement } from '@strolch/model';
import { ServiceHandler } from '@strolch/service';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { definitionWith } from '../../../test-support/runtime.js';

export const T0 = Date.UTC(2030, 0, 1);

/** Ends the runtimes of the enclosing suite after each test, and gives the function that starts one. */
export function useRuntimes() {
  const running: RuntimeMock[] = [];
  afterEach(() => Promise.all(running.splice(0).map((runtime) => runtime.destroy())));

  return async function start(elements: RootElement[], options: any = {}) {
    const { policies = {}, realm = {}, properties = {}, components = [], templates = [] } = options;
    /** Each committed change of state, as `activity/action State`. */
    const confirmed: string[] = [];
    class DefaultConfirmation extends ConfirmationPolicy {
      protected override async onAnyState({ root, id, state }: Action) {
        this.tx.afterCommit(() => confirmed.push(`${root!.id}/${id} ${state}`));
      }
    }
    class Policies extends PolicyHandler {
      override async initialize() {
        for (const [key, policy] of Object.entries({ DefaultConfirmation, ...policies })) this.register(key, policy);
      }
    }
    const logged: string[] = [];
    const logger = createLogger({ level: 'warn', stream: { write: (line) => void logged.push(JSON.parse(line).msg) } });
    const clock = new ManualClock(T0);
    const handler = { impl: ExecutionHandler, properties };
    const definition = definitionWith(realm, handler, ServiceHandler, Policies, ...components);
    const runtime = await RuntimeMock.start({ ...definition, templates }, { clock, logger });
    running.push(runtime);

    const commit = (work): Promise<any> => runtime.runAsAgent((user) => runtime.transaction(user, work));
    const write = (work): Promise<any> => commit(work).finally(() => runtime.settle());
    const find = (locator: string): Promise<any> =>
      runtime.runAsAgent((user) => runtime.read(user, (tx) => tx.findElement(locator)));
    const job = (path: string) => find(`Activity/Job/${path}`);
    await write((tx) => elements.forEach((element) => tx.add(element)));
    return {
      ...{ runtime, clock, confirmed, logged, commit, write, find, job },
      handler: () => runtime.getComponent(ExecutionHandler),
      advance: (millis: number) => runtime.advance(millis),
      machine: (id = 'm') => find(`Resource/Machine/${id}`),
      editMachine: (id: string, edit) =>
        write(async (tx) => tx.update(edit(await tx.getResourceBy('Machine', id, true)))),
      run: (...activities: Activity[]) =>
        write(async (tx) => {
          for (const activity of activities) await startActivity(tx, activity);
        }),
      /** The states of all its actions, in order. */
      states: async (id: string) => (await job(id)).actions.map(({ state }) => state).join(' '),
      /** When each action ran, in milliseconds from the start. */
      spans: async (id: string) =>
        (await job(id)).actions.map(({ id, start, end }) => `${id} ${start - T0}-${end - T0}`).join(', '),
    };
  };
}

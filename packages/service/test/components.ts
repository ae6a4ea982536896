import { createLogger, StrolchAgent, type Clock } from '@strolch/agent';
import { definitionWith } from '../../../test-support/runtime.js';

export const START = new Date(2030, 0, 7, 12).getTime();
export const MINUTE = 60_000;

/** RuntimeMock and its clock build on this package, so these tests have their own. */
function standingClock() {
  let now = START;
  const timers = new Set<{ time: number; task: () => unknown }>();
  const clock: Clock = {
    now: () => now,
    schedule(time, task) {
      const timer = { time, task };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
  };
  async function advance(millis: number) {
    for (const end = now + millis; ;) {
      const [next] = [...timers].sort((a, b) => a.time - b.time);
      if (!next || next.time > end) return void (now = Math.max(now, end));
      timers.delete(next);
      now = Math.max(now, next.time);
      await next.task();
    }
  }
  return { clock, advance, pass: (millis: number) => void (now += millis) };
}

export async function startWith(components, { realm = {}, register = {} } = {}) {
  const time = standingClock();
  const logger = createLogger({ level: 'silent' });
  const agent = new StrolchAgent({ logger, clock: time.clock, hashIterationsForTests: 10, register });
  await agent.setup('dev', definitionWith(realm, ...components));
  await agent.start();
  const change = async (work) => {
    const result = await agent.privileges.runAsAgent((user) => agent.getRealm('defaultRealm').transaction(user, work));
    await agent.getRealm('defaultRealm').observersIdle();
    return result as any;
  };
  return {
    ...time,
    agent,
    change,
    login: (name: string) => agent.privileges.authenticate(name, name),
    [Symbol.asyncDispose]: () => agent.destroy(),
  };
}

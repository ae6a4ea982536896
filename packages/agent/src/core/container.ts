import { ConfigurationError, didYouMean, quote, RuleError, UsageError, type Position } from '@strolch/errors';
import type { LifeCycleState, StrolchComponent } from './component.js';

/** How a component was configured. */
export interface ComponentInfo {
  readonly component: StrolchComponent;
  readonly api: string | undefined;
  /** As it was configured; for a class, its `componentName`. */
  readonly impl: string;
  readonly depends: readonly string[];
}

export interface Member extends ComponentInfo {
  readonly position: Position | undefined;
}

type Step = 'setup' | 'initialize' | 'start' | 'stop' | 'destroy';

const STEPS: Readonly<Record<Step, { from: readonly LifeCycleState[]; to: LifeCycleState }>> = {
  setup: { from: ['UNDEFINED'], to: 'SETUP' },
  initialize: { from: ['SETUP'], to: 'INITIALIZED' },
  start: { from: ['INITIALIZED', 'STOPPED'], to: 'STARTED' },
  stop: { from: ['STARTED'], to: 'STOPPED' },
  destroy: { from: ['SETUP', 'INITIALIZED', 'STOPPED'], to: 'DESTROYED' },
};

export function assertMayRun(step: Step, state: LifeCycleState): void {
  const { from } = STEPS[step];
  if (!from.includes(state))
    throw new UsageError(`${step}() needs the agent to be ${from.join(' or ')}, but it is ${state}.`);
}

/** Takes components through their life cycle in the order of their dependencies. */
export class Container {
  /** Dependencies first. */
  readonly members: readonly Member[];

  constructor(members: readonly Member[]) {
    this.members = inOrder(members);
  }

  /** Stops at the first failure. */
  async advance(step: 'setup' | 'initialize' | 'start'): Promise<void> {
    for (const { component } of this.members)
      if (STEPS[step].from.includes(component.state)) await take(component, step);
  }

  /** Goes on after a failure, so that everything is let go of, and gives the failures. */
  async retreat(step: 'stop' | 'destroy'): Promise<unknown[]> {
    const failures: unknown[] = [];
    for (const { component } of this.members.toReversed()) {
      if (!STEPS[step].from.includes(component.state)) continue;
      try {
        await component[step]?.();
      } catch (err) {
        component.logger.error({ err }, `${component.name} failed to ${step}`);
        failures.push(err);
      }
      component._state = STEPS[step].to;
    }
    return failures;
  }
}

/** Takes one component to a state that is one step away. One that was destroyed is set up again to be initialized. */
export async function moveTo(component: StrolchComponent, state: LifeCycleState): Promise<void> {
  if (component.state === 'DESTROYED' && state === 'INITIALIZED') await take(component, 'setup');
  const possible = (Object.keys(STEPS) as Step[]).filter((step) => STEPS[step].from.includes(component.state));
  const step = possible.find((candidate) => STEPS[candidate].to === state);
  if (step) return take(component, step);
  const reachable = possible.map((candidate) => STEPS[candidate].to).join(' or ') || 'INITIALIZED';
  throw new RuleError(`${component.name} is ${component.state}. It can become ${reachable}, but not ${state}.`, {
    field: 'state',
  });
}

async function take(component: StrolchComponent, step: Step): Promise<void> {
  await component[step]?.();
  component._state = STEPS[step].to;
}

function inOrder(members: readonly Member[]): Member[] {
  const byName = new Map<string, Member>();
  for (const member of members) {
    const { name } = member.component;
    if (byName.has(name))
      throw new ConfigurationError(`Two components have the name ${name}. Give each its own.`, member);
    byName.set(name, member);
  }
  const dependencyOf = ({ component, position }: Member, name: string): Member => {
    const found = byName.get(name);
    if (found) return found;
    throw new ConfigurationError(
      `${component.name} depends on ${quote(name)}, which is no component.${didYouMean(name, byName.keys())}`,
      { position },
    );
  };
  const before = new Map(members.map((member) => [member, member.depends.map((name) => dependencyOf(member, name))]));

  const sort = (starts: readonly Member[]): Member[] => {
    const ordered = new Set<Member>();
    const visit = (member: Member, path: readonly Member[]): void => {
      if (path.includes(member)) {
        const cycle = [...path.slice(path.indexOf(member)), member].map(({ component }) => component.name);
        throw new ConfigurationError(`These components depend on one another: ${cycle.join(' → ')}.`, member);
      }
      if (ordered.has(member)) return;
      for (const dependency of before.get(member)!) visit(dependency, [...path, member]);
      ordered.add(member);
    };
    for (const member of starts) visit(member, []);
    return [...ordered];
  };

  // What a component asks for gives way to what the configuration says.
  for (const member of members) {
    for (const other of members) {
      if (member.component.startsAfter?.(other.component) && !sort([other]).includes(member))
        before.get(member)!.push(other);
    }
  }
  return sort(members);
}

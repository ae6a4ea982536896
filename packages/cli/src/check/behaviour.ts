import { createLogger, PolicyHandler, RealmHandler, StrolchAgent } from '@strolch/agent';
import { INDEX_TYPE } from '@strolch/agent/internal';
import type { ComponentType, ReadTransaction, StrolchComponent } from '@strolch/agent';
import { checkActivity, ExecutionHandler } from '@strolch/execution';
import { TEMPLATE, type Activity, type RootElement } from '@strolch/model';
import { checkReport } from '@strolch/report';
import { REPORT_TYPE } from '@strolch/report/internal';
import { OwnerPrivileges } from '../runtime/owner.js';
import { pathTo, warningAt, type Problem } from './problem.js';
import type { ElementIndex } from './relations.js';

/** An agent of its own for the copy, with the policies that the runtime has loaded. */
class ScratchAgent extends StrolchAgent {
  constructor(private readonly policies: PolicyHandler | undefined) {
    super({ logger: createLogger({ level: 'silent' }) });
  }

  override findComponent<C extends StrolchComponent>(type: ComponentType<C> | string): C | undefined {
    return typeof type !== 'string' && this.policies instanceof type ? this.policies : super.findComponent(type);
  }
}

/** Reports and activities, which can only be judged in a transaction. That runs on a copy in memory. */
export async function checkBehaviour(
  elements: readonly RootElement[],
  index: ElementIndex,
  runtime: StrolchAgent | undefined,
): Promise<Problem[]> {
  await using agent = new ScratchAgent(runtime?.findComponent(PolicyHandler));
  await agent.setup('check', {
    applicationName: 'check',
    components: [OwnerPrivileges, { impl: RealmHandler, properties: { dataStoreMode: 'EMPTY' } }],
  });
  await agent.start();
  const realm = agent.getRealm();
  const executes = runtime?.findComponent(ExecutionHandler) !== undefined;
  return await agent.privileges.runAsAgent(async (certificate) => {
    const copied = elements.filter(({ type }) => type !== INDEX_TYPE);
    await realm.transaction(certificate, (tx) => copied.forEach((element) => tx.add(element.getClone())));
    return realm.read(certificate, async (tx) => {
      const problems: Problem[][] = [];
      for (const element of elements) {
        if (element.objectType === 'Resource' && element.type === REPORT_TYPE)
          problems.push(await reportProblems(tx, element));
        else if (element.objectType === 'Activity' && element.type !== TEMPLATE && executes)
          problems.push(await actionProblems(tx, element, index));
      }
      return problems.flat();
    });
  });
}

async function reportProblems(tx: ReadTransaction, report: RootElement): Promise<Problem[]> {
  return (await checkReport(tx, report.id)).map(({ severity, message, reportId, bagId, parameterId }) => ({
    ...warningAt(report, reportId === report.id ? pathTo(bagId, parameterId) : [], message),
    severity,
  }));
}

async function actionProblems(tx: ReadTransaction, activity: Activity, index: ElementIndex): Promise<Problem[]> {
  const actions = new Map(activity.actions.map((action) => [action.locator, action]));
  return (await checkActivity(tx, activity)).flatMap(({ locator, message }) => {
    const action = actions.get(locator)!;
    const resource = { objectType: 'Resource', type: action.resourceType!, id: action.resourceId! } as const;
    // A resource that is missing has been reported.
    return index.has(resource) ? warningAt(action, [], `${locator} would fail: ${message}`) : [];
  });
}

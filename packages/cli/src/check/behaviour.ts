import type { ReadTransaction, StrolchAgent } from '@strolch/agent';
import { withStage } from '@strolch/agent/internal';
import { checkActivity, ExecutionHandler } from '@strolch/execution';
import { TEMPLATE, type Activity, type RootElement } from '@strolch/model';
import { checkReport } from '@strolch/report';
import { REPORT_TYPE } from '@strolch/report/internal';
import { pathTo, warningAt, type Problem } from './problem.js';
import type { ElementIndex } from './relations.js';
import { withScratchAgent } from './scratch.js';

/** Reports and activities, which can only be judged in a transaction. That runs on a copy in memory. */
export function checkBehaviour(
  elements: readonly RootElement[],
  index: ElementIndex,
  runtime: StrolchAgent | undefined,
): Promise<Problem[]> {
  const executes = runtime?.findComponent(ExecutionHandler) !== undefined;
  const check = async (tx: ReadTransaction): Promise<Problem[]> => {
    const problems: Problem[][] = [];
    for (const element of elements) {
      if (element.objectType === 'Resource' && element.type === REPORT_TYPE)
        problems.push(await reportProblems(tx, element));
      else if (element.objectType === 'Activity' && element.type !== TEMPLATE && executes)
        problems.push(await actionProblems(tx, element, index));
    }
    return problems.flat();
  };
  return withScratchAgent(runtime, (agent) =>
    withStage(agent.getRealm(), elements, (stage) => agent.privileges.runAsAgent((user) => stage.read(user, check))),
  );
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

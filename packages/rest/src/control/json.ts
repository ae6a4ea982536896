import type { ReadTransaction } from '@strolch/agent';
import { errorOf, ExecutionPolicy, timersOf } from '@strolch/execution';
import { formatValue, toFlatJson, toFullJson, toLocator } from '@strolch/model';
import type { Action, Activity, AnyElement, ElementKey, JsonObject, JsonOptions } from '@strolch/model';

export type ControllerJsonOptions = JsonOptions & { readonly flat?: boolean | undefined };

/** The activities, where each action also has its `executionPolicy` and, if it has them, its `error` and `deadline`. */
export async function controllersJson(
  tx: ReadTransaction,
  activities: readonly Activity[],
  options: ControllerJsonOptions = { withLocator: true },
): Promise<JsonObject[]> {
  const policies = await policiesOf(
    tx,
    activities.flatMap(({ actions }) => actions),
  );
  const hook = (element: AnyElement, json: JsonObject): void => {
    if (element.objectType === 'Action') {
      json.executionPolicy = policies.get(resourceOf(element)) ?? '-';
      const [error, timer] = [errorOf(element), timersOf(element)[0]];
      if (error) json.error = error;
      if (timer) json.deadline = formatValue('Date', new Date(timer.deadline));
    }
    options.hook?.(element, json);
  };
  return activities.map((activity) => (options.flat ? toFlatJson : toFullJson)(activity, { ...options, hook }));
}

/** By the resource's locator: the key of its policy, or the class without its package. */
async function policiesOf(tx: ReadTransaction, actions: readonly Action[]): Promise<Map<string, string>> {
  const keys = new Map<string, ElementKey>();
  for (const action of actions) {
    const { resourceType: type, resourceId: id } = action;
    if (type && id) keys.set(resourceOf(action), { objectType: 'Resource', type, id });
  }
  const policies = new Map<string, string>();
  for (const resource of await tx.getAll([...keys.values()])) {
    const definition = resource?.getPolicyDef(ExecutionPolicy.policyType);
    if (resource && definition) policies.set(resource.locator, definition.replace(/^key:|^java:(.*[.#])?/s, ''));
  }
  return policies;
}

function resourceOf({ resourceType = '', resourceId = '' }: Action): string {
  return toLocator('Resource', resourceType, resourceId);
}

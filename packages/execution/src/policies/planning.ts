import { invertChange, type Action, type Resource, type ValueChange } from '@strolch/model';
import { isUnplanned } from '../marks.js';
import { ActionPolicy } from './action-policy.js';

/** Chosen by the action, or else by the nearest activity above it. */
export abstract class PlanningPolicy extends ActionPolicy {
  static override readonly policyType: string = 'PlanningPolicy';

  /** Takes the action to `Planned`. If it does not, it is called again when something that it read has changed. */
  abstract plan(action: Action): Promise<void>;
  /** Takes the action back to `Created`. */
  abstract unplan(action: Action): Promise<void>;

  /** Override it to choose a resource: set `resourceType` and `resourceId`, and return it. Undefined if there is none yet. */
  protected async evaluateAndSetResource(action: Action): Promise<Resource | undefined> {
    return action.resourceType && action.resourceId ? this.getResource(action) : undefined;
  }
}

export class NoPlanning extends PlanningPolicy {
  async plan(action: Action): Promise<void> {
    this.setActionState(action, 'Planned');
  }

  async unplan(action: Action): Promise<void> {
    this.setActionState(action, 'Created');
  }
}

/** Adds the action's value changes to the timed states of its resource. */
export class SimplePlanning extends PlanningPolicy {
  async plan(action: Action): Promise<void> {
    const resource = await this.evaluateAndSetResource(action);
    if (resource) this.#apply(resource, action.changes);
    this.setActionState(action, resource ? 'Planned' : 'Planning');
  }

  async unplan(action: Action): Promise<void> {
    const resource = isUnplanned(action) ? undefined : await this.tx.getResourceFor(action);
    if (resource) this.#apply(resource, action.changes.toReversed().map(invertChange));
    this.setActionState(action, 'Created');
  }

  #apply(resource: Resource, changes: readonly ValueChange[]): void {
    for (const change of changes) {
      // The others only say when the action started and ended.
      if (!change.stateId) continue;
      resource.getTimedState(change.stateId, true).applyChange(change).compact();
      this.tx.update(resource);
    }
  }
}

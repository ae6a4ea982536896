import { StrolchPolicy, type Transaction } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import type { Activity, Order } from '@strolch/model';
import { isFinished } from '../marks.js';

/** Chosen by the root activity. Says what becomes of it when it has finished; this one keeps it. */
export class ActivityArchivalPolicy extends StrolchPolicy<Transaction> {
  static override readonly policyType: string = 'ActivityArchivalPolicy';

  archive?(activity: Activity): Promise<void>;
}

export class RemoveActivityArchival extends ActivityArchivalPolicy {
  override async archive(activity: Activity): Promise<void> {
    if (!isFinished(activity))
      throw new RuleError(`${activity.locator} is ${activity.state}, and can only be archived when it has finished.`);
    this.tx.remove(activity);
  }
}

/** Makes and adds the activity that fulfils an order. */
export abstract class ActivityCreationPolicy extends StrolchPolicy<Transaction> {
  static override readonly policyType: string = 'ActivityCreationPolicy';

  abstract create(order: Order): Promise<Activity>;
}

/** Uses the activity template that is named as the order's type. */
export class SimpleActivityCreationPolicy extends ActivityCreationPolicy {
  async create(order: Order): Promise<Activity> {
    const activity = await this.tx.getActivityTemplate(order.type, true);
    activity.name = order.name;
    this.tx.add(activity.setRelation('order', order));
    return activity;
  }
}

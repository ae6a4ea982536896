import type { ReadTransaction } from '@strolch/agent';
import { DurationExecution, durationOf } from '@strolch/execution';
import { MailHandler } from '@strolch/mail';
import { asType, type Action, type Order } from '@strolch/model';
import { assertOnShelf, takeCopies } from '../books/stock.js';
import { linesOf } from '../lines.js';
import { confirmationOf } from './confirmation.js';

// Each hook runs in the transaction that changes the action's state, so its effect happens once, crash or not.
// One that throws puts the action in Error, from where an administrator can start it again.

export class ValidationExecution extends DurationExecution {
  override async toExecution(action: Action): Promise<void> {
    const order = await purchaseOf(this.tx, action);
    await this.tx.getResourceByRelation(order, 'account', true);
    for (const { id, quantity } of linesOf(order))
      assertOnShelf(await this.tx.getResourceBy('Book', id, true), quantity);
    await super.toExecution(action);
  }
}

export class ConsumeExecution extends DurationExecution {
  override async toExecuted(action: Action): Promise<void> {
    const book = await this.tx.getResourceBy('Book', action.getRelationId('book'), true);
    await takeCopies(this.tx, book, action.getInteger('quantity'));
    await super.toExecuted(action);
  }
}

/** A large parcel takes twice as long. */
export class PackagingExecution extends DurationExecution {
  protected override async delayOf(action: Action): Promise<number> {
    const copies = (await purchaseOf(this.tx, action)).get('copies');
    return durationOf(action).toMillis() * (copies > 10 ? 2 : 1);
  }
}

export class SendingExecution extends DurationExecution {
  override async toExecuted(action: Action): Promise<void> {
    const order = await purchaseOf(this.tx, action);
    const account = await this.tx.getResourceByRelation(order, 'account', true);
    if (account.get('email') !== '')
      this.tx.agent.getComponent(MailHandler).sendAfterCommit(this.tx, confirmationOf(order, account));
    await super.toExecuted(action);
  }
}

async function purchaseOf(tx: ReadTransaction, action: Action): Promise<Order<'PurchaseOrder'>> {
  return asType(await tx.getOrderByRelation(action.root!, 'order', true), 'PurchaseOrder');
}

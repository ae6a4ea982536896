import { StrolchPolicy, type Transaction } from '@strolch/agent';
import type { Action } from '@strolch/model';

/** Chosen by the resource. Hears of each state that its actions reach, after the change and in the same transaction. */
export class ConfirmationPolicy extends StrolchPolicy<Transaction> {
  static override readonly policyType: string = 'ConfirmationPolicy';

  /** Called for each state whose own hook is not overridden. */
  protected onAnyState?(action: Action): Promise<void>;

  async toCreated(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toPlanning(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toPlanned(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toExecution(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toWarning(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toError(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toStopped(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toExecuted(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }

  async toClosed(action: Action): Promise<void> {
    await this.onAnyState?.(action);
  }
}

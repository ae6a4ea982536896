import { StrolchAgent } from '@strolch/agent';
import { StrolchError, type Position } from '@strolch/errors';

/** An agent that notes each component and policy that it cannot find and goes on, so that all can be named at once. */
export class ThoroughAgent extends StrolchAgent {
  readonly missing: StrolchError[] = [];
  /** The names that could be resolved. */
  readonly found = new Set<string>();

  override async findImplementation(what: string, name: string, position?: Position): Promise<unknown> {
    try {
      const implementation = await super.findImplementation(what, name, position);
      if (implementation !== undefined) this.found.add(name);
      return implementation;
    } catch (error) {
      // Nobody looks at the list once it runs, and a reload must not leave a policy out unnoticed.
      if (!(error instanceof StrolchError) || this.state === 'STARTED') throw error;
      this.missing.push(error);
      return undefined;
    }
  }
}

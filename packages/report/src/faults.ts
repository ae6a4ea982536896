import { messageOf, quote, StrolchError } from '@strolch/errors';

/** Something wrong with the definition of a report, or with how it fits the data. */
export interface ReportFault {
  /** A report with warnings runs, but may not do what its author meant. */
  readonly severity: 'error' | 'warning';
  readonly reportId: string;
  readonly bagId: string | undefined;
  readonly parameterId: string | undefined;
  /** It names the report, the bag and the parameter. */
  readonly message: string;
}

export class ReportError extends StrolchError {
  override readonly name = 'ReportError';
  readonly code = 'INVALID_INPUT';

  constructor(readonly fault: ReportFault) {
    super(fault.message);
  }
}

/** Takes each fault. A run throws at the first error; a check notes it and goes on. */
export type FaultHandler = (fault: ReportFault) => void;

export const throwErrors: FaultHandler = (fault) => {
  if (fault.severity === 'error') throw new ReportError(fault);
};

/** A place in the definition of a report, to blame. Its methods give undefined, for a check to go on with. */
export class Place {
  constructor(
    private readonly handle: FaultHandler,
    readonly reportId: string,
    readonly bagId?: string,
    readonly parameterId?: string,
  ) {}

  at(bagId: string, parameterId?: string): Place {
    return new Place(this.handle, this.reportId, bagId, parameterId);
  }

  fail(reason: string): undefined {
    return this.#tell('error', reason);
  }

  warn(reason: string): undefined {
    return this.#tell('warning', reason);
  }

  /** Blames this place for what a policy or a parser refused. Any other error is a bug, and is thrown on. */
  failWith(error: unknown, context = ''): undefined {
    const refusal = error instanceof StrolchError && ['INVALID_INPUT', 'CONFIGURATION'].includes(error.code);
    if (!refusal || error instanceof ReportError) throw error;
    return this.fail(context + messageOf(error));
  }

  #tell(severity: ReportFault['severity'], reason: string): undefined {
    const { reportId, bagId, parameterId } = this;
    const bag = bagId === undefined ? '' : `, bag ${quote(bagId)}`;
    const parameter = parameterId === undefined ? '' : `, parameter ${quote(parameterId)}`;
    const message = `Report ${quote(reportId)}${bag}${parameter}: ${reason}`;
    this.handle({ severity, reportId, bagId, parameterId, message });
    return undefined;
  }
}

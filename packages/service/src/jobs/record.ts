import type { Realm, StrolchAgent } from '@strolch/agent';
import { Resource } from '@strolch/model';

/** The type of the Resources that hold what all agents must know of a job. */
const JOB_STATE = 'JobState';

/** Times are in milliseconds. */
export interface JobRecord {
  readonly cancelled: boolean;
  /** Whether it has run since it was last scheduled. */
  readonly done: boolean;
  readonly executions: number;
  readonly totalDuration: number;
  readonly lastStart: number | undefined;
  readonly lastEnd: number | undefined;
  readonly lastException: string;
}

/** The record of one job. It is stored when the job is first run, cancelled or scheduled. */
export class StoredRecord {
  constructor(
    private readonly agent: StrolchAgent,
    private readonly realm: Realm,
    private readonly id: string,
  ) {}

  read(): Promise<JobRecord> {
    return this.agent.privileges.runAsAgent((agent) =>
      this.realm.read(agent, async (tx) => {
        tx.suppressAudits();
        return recordOf((await tx.getResourceBy(JOB_STATE, this.id)) ?? this.#blank());
      }),
    );
  }

  change(changes: (record: JobRecord) => Partial<JobRecord>): Promise<void> {
    return this.agent.privileges.runAsAgent((agent) =>
      this.realm.transaction(agent, async (tx) => {
        tx.suppressAudits();
        tx.suppressHistory();
        tx.suppressUpdates();
        const resource = (await tx.getResourceBy(JOB_STATE, this.id)) ?? this.#blank();
        const before = recordOf(resource);
        tx.addOrUpdate(fill(resource, { ...before, ...changes(before) }));
      }),
    );
  }

  #blank(): Resource {
    return new Resource({ id: this.id, name: this.id, type: JOB_STATE });
  }
}

/** Whether a change to this Resource was a call of `schedule`, after which every agent must set its timer anew. */
export function isNewlyScheduled(resource: Resource): boolean {
  return resource.type === JOB_STATE && !resource.getBoolean('done') && !resource.getBoolean('cancelled');
}

function recordOf(resource: Resource): JobRecord {
  const executions = Number(resource.getLong('executions'));
  const timeOf = (id: string): number | undefined => (executions > 0 ? resource.getDate(id).getTime() : undefined);
  return {
    cancelled: resource.getBoolean('cancelled'),
    done: resource.getBoolean('done'),
    executions,
    totalDuration: resource.getDouble('totalDuration'),
    lastStart: timeOf('lastStart'),
    lastEnd: timeOf('lastEnd'),
    lastException: resource.getText('lastException'),
  };
}

function fill(resource: Resource, record: JobRecord): Resource {
  return resource
    .setBoolean('cancelled', record.cancelled)
    .setBoolean('done', record.done)
    .setLong('executions', BigInt(record.executions))
    .setDouble('totalDuration', record.totalDuration)
    .setDate('lastStart', new Date(record.lastStart ?? 0))
    .setDate('lastEnd', new Date(record.lastEnd ?? 0))
    .setText('lastException', record.lastException);
}

import { param, ResourceSearch } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import { defineService, Type } from '@strolch/service';

export const NewTask = Type.Object({
  name: Type.String({ minLength: 1 }),
  priority: Type.Optional(Type.Integer({ minimum: 1, maximum: 5 })),
});

export const addTask = defineService({
  // Roles allow a service or a search by its name.
  name: 'tasks.Add',
  argument: NewTask,
  run: ({ name, priority }, context) =>
    context.transaction(async (tx) => {
      const task = await tx.getResourceTemplate('Task', true);
      task.name = name;
      if (priority !== undefined) task.set('priority', priority);
      tx.add(task);
      return task;
    }),
});

export const finishTask = defineService({
  name: 'tasks.Finish',
  argument: Type.Object({ id: Type.String() }),
  run: ({ id }, context) =>
    context.transaction(async (tx) => {
      const task = await tx.getResourceBy('Task', id, true);
      if (task.get('done')) throw new RuleError(`"${task.name}" is done already.`);
      tx.update(task.set('done', true));
      return task;
    }),
});

export class OpenTasks extends ResourceSearch {
  override readonly name = 'tasks.Open';

  constructor() {
    super();
    this.types('Task').where(param('done').isEqualTo(false));
  }
}

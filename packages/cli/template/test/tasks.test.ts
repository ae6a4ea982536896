import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RuntimeMock } from '@strolch/testbase';
import { createApp } from '../src/app.js';
import { addTask, finishTask, OpenTasks } from '../src/tasks.js';

test('a task is open until it is finished, which it can be once', async () => {
  await using mock = await RuntimeMock.start('runtime', { environment: 'test' });
  await mock.runAsAgent(async (user) => {
    const task = await mock.doServiceAssertResult(user, addTask, { name: 'Water the plants', priority: 2 });
    const isOpen = async () =>
      (await mock.read(user, (tx) => new OpenTasks().search(tx).toList())).some(({ id }) => id === task.id);
    assert.equal(task.get('priority'), 2);
    assert.equal(await isOpen(), true);

    await mock.doServiceAssertResult(user, finishTask, { id: task.id });
    assert.equal(await isOpen(), false);
    assert.match((await mock.doServiceAssertResultFailed(user, finishTask, { id: task.id })).message, /done already/);
  });
});

test('the tasks are not shown without a login', async () => {
  await using mock = await RuntimeMock.start('runtime', { environment: 'test' });
  await using app = await createApp(mock.agent);
  assert.equal((await app.inject('/rest/tasks')).statusCode, 401);
});

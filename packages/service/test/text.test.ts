import { defineJob, defineService, OperationsLog, ServiceHandler, StrolchJobsHandler } from '@strolch/service';
import { expect } from 'chai';
import { startWith } from './components.js';

describe('text as people type it', () => {
  it('finds messages of the operations log, whatever the case and the accents', async () => {
    await using runtime = await startWith([ServiceHandler, OperationsLog]);
    const admin = await runtime.login('admin');
    for (const text of ['Motörhead in Łódź', 'Mu\u0308ller, Hauptstraße']) {
      const failing = defineService({ name: 'test.Throw', run: () => Promise.reject(new Error(text)) });
      await runtime.agent.getComponent(ServiceHandler).doService(admin, failing);
    }
    const log = runtime.agent.getComponent(OperationsLog);
    const found = async (query: string) =>
      (await log.getMessages('defaultRealm', { query })).map(({ exception }) => exception);
    expect(await found('lodz MOTORHEAD')).to.deep.equal(['Motörhead in Łódź']);
    expect(await found('Müller strasse')).to.deep.equal(['Mu\u0308ller, Hauptstraße']);
  });

  it('lists jobs as a phone book does', async () => {
    await using runtime = await startWith([StrolchJobsHandler]);
    const jobs = runtime.agent.getComponent(StrolchJobsHandler);
    const names = ['Abt', 'Ärni', 'Émile', 'eva', 'Thea', 'Þór', 'Zürcher'];
    for (const name of names.toReversed()) jobs.register(defineJob({ name, run: () => undefined }));
    const listed = (await jobs.getJobs()).map(({ name }) => name);
    expect(listed.filter((name) => names.includes(name))).to.deep.equal(names);
  });
});

import { EnumHandler, StrolchComponent } from '@strolch/agent';
import { parseModelXml } from '@strolch/model';
import { defineJob, OperationsLog, StrolchJobsHandler } from '@strolch/service';
import { expect } from 'chai';
import { clientOf } from '../../../test-support/http.js';
import { book } from '../../../test-support/runtime.js';
import { startServer } from './support.js';

class Printer extends StrolchComponent {}

describe('managing an agent over HTTP', () => {
  it("lists and runs the jobs that a user may, in the user's realms", async () => {
    await using server = await startServer({
      realm: { realms: 'defaultRealm,north', 'dataStoreMode.north': 'EMPTY' },
      components: [StrolchJobsHandler],
      users: { ida: { 'li.strolch.job.StrolchJob': ['shop.Tidy'] } },
    });
    let runs = 0;
    const jobs = server.runtime.getComponent(StrolchJobsHandler);
    const tidy = defineJob({ name: 'shop.Tidy', run: () => void runs++ });
    jobs.register(tidy, { cron: '0 0 1 1 *' });
    jobs.register(tidy, { id: 'far', realm: 'north' });
    jobs.register(defineJob({ name: 'shop.Fail', run: () => Promise.reject(new Error('No paper.')) }));
    const ida = await server.as('ida');
    const act = async (client, name, action) => (await client('PUT', `/jobs/${name}/action?action=${action}`)).status;
    expect([
      ...[await act(ida, 'shop.Tidy', 'runNow'), await act(ida, 'shop.Tidy', 'cancel')],
      ...[await act(ida, 'shop.Fail', 'runNow'), await act(ida, 'far', 'runNow'), await act(ida, 'shop.Tidy', 'stop')],
      await act(server.admin, 'shop.Fail', 'runNow'),
    ]).to.deep.equal([200, 200, 403, 404, 400, 409]);
    const { data } = (await ida('GET', '/jobs')).body;
    expect([runs, data.length]).to.deep.equal([1, 1]);
    expect(data[0]).to.include({ cron: '0 0 1 1 *', nrOfExecutions: 1, cancelled: true, nextExecution: '-' });
    expect((await server.admin('GET', '/jobs')).body.data[0].lastException).to.include('No paper.');
  });

  it('searches the operations log', async () => {
    await using server = await startServer({ components: [OperationsLog] });
    const log = server.runtime.getComponent(OperationsLog);
    log.addMessage({ severity: 'Info', message: 'Paper is low' });
    log.addMessage({ severity: 'Warning', message: 'Ink is low', locator: 'Resource/Printer/p1' });
    log.addMessage({ severity: 'Error', message: 'Paper jam' });
    const expected = {
      'severity=&from=&to=&query=': 'Error Warning Info',
      'severity=Warning': 'Error Warning',
      'severity=Warning&exactSeverity=true': 'Warning',
      'query=low PRINTER': 'Warning',
      'query=!low&from=2001-01-01': 'Error',
      'offset=2&limit=2': 'Info',
      'to=2001-01-01': '',
    };
    for (const [query, severities] of Object.entries(expected)) {
      const { data } = (await server.admin('GET', `/operations-log/defaultRealm?${query}`)).body;
      expect(data.map(({ severity }) => severity).join(' '), query).to.equal(severities);
    }
  });

  it('shows components without their secrets, and says which it lacks', async () => {
    const properties = { password: 'hunter2', url: 'ipp://me:hunter2@printer/1', tray: 'A4' };
    await using server = await startServer({ components: [{ name: 'Printer', impl: Printer, properties }] });
    const { data } = (await server.admin('GET', '/agent/components')).body;
    const printer = data.agent.components.find(({ name }) => name === 'Printer');
    expect(printer.properties.map(({ value }) => value)).to.deep.equal(['***', 'ipp://me:***@printer/1', 'A4']);
    expect(await server.admin('GET', '/jobs')).to.deep.include({
      status: 404,
      body: { msg: 'This agent has no StrolchJobsHandler. Add that component to its configuration.' },
    });
  });

  it('tells its version, to strangers only as far as it is allowed', async () => {
    await using server = await startServer({ rest: { hideVersionFromUnauthorizedClients: true } });
    const [known, stranger] = [await server.admin('GET', '/version'), await server.anonymous('GET', '/version')];
    expect(known.body.agentVersion.artifactVersion).to.match(/^\d+\.\d+\.\d+/);
    expect(known.body.componentVersions.map(({ componentName }) => componentName)).to.include('RealmHandler');
    expect(JSON.stringify(stranger.body))
      .to.include('agentName')
      .and.not.match(/artifactVersion|componentVersions/);
  });

  it('gives an enumeration in a locale', async () => {
    await using server = await startServer({ components: [EnumHandler] });
    await server.add(
      ...parseModelXml(`<Resource Id="size" Name="Size" Type="Enumeration"><ParameterBag Id="de" Name="de" Type="Enumeration">
        <Parameter Id="s" Name="s" Type="String" Value="klein"/><Parameter Id="x" Name="x" Type="String" Value="-" Hidden="true"/>
        </ParameterBag></Resource>`),
    );
    const guest = await server.as('guest');
    expect((await guest('GET', '/enums/size/de_CH?withoutHidden=true')).body).to.deep.equal({
      name: 'size',
      locale: 'de-CH',
      values: [{ key: 's', value: 'klein' }],
    });
    expect([(await guest('GET', '/enums/size/fr')).status, (await guest('GET', '/enums/no')).status]).to.deep.equal([
      404, 404,
    ]);
  });

  it('is healthy, ready while the agent runs, and counts for Prometheus', async () => {
    await using server = await startServer();
    const [anonymous, admin] = [clientOf(`${server.url}/rest`), clientOf(`${server.url}/rest`, server.admin.token)];
    const figure = async (name) =>
      Number(
        new RegExp(`^strolch_${name}\\{realm="defaultRealm"} (.+)$`, 'm').exec(
          (await admin('GET', '/metrics')).body,
        )![1],
      );
    await server.add(book('hot'));
    expect(await figure('commits_total')).to.equal(1);
    const raise = () =>
      server.runtime.transaction(server.certificate, async (tx) =>
        tx.update((await tx.getResourceBy('Book', 'hot', true)).setInteger('quantity', 1)),
      );
    await Promise.all([raise(), raise()]);
    expect([
      await figure('commits_total'),
      await figure('retries_total'),
      await figure('cache_lag_seconds'),
    ]).to.deep.equal([3, 1, 0]);
    expect(await figure('commit_seconds_total')).to.be.at.least(0);

    const probes = () => Promise.all(['/health', '/ready'].map(async (path) => (await anonymous('GET', path)).status));
    expect(await probes()).to.deep.equal([200, 200]);
    await server.runtime.agent.stop();
    expect(await probes()).to.deep.equal([200, 503]);
  });
});

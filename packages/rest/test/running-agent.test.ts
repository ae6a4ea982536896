import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLogger, getPolicy, PolicyHandler, StrolchAgent, StrolchComponent, StrolchPolicy } from '@strolch/agent';
import { createServer } from '@strolch/rest';
import { importModelService, ServiceHandler, StrolchJobsHandler } from '@strolch/service';
import { reloadPoliciesJob, reloadPrivilegesJob } from '@strolch/service';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { clientOf, logIn } from '../../../test-support/http.js';
import { API } from './support.js';

abstract class Pricing extends StrolchPolicy {
  static override readonly policyType = 'Pricing';
}
class Flat extends Pricing {}
class Steep extends Pricing {}

const component = (name: string, impl: string, properties = '') =>
  `<Component><name>${name}</name><impl>${impl}</impl><Properties>${properties}</Properties></Component>`;
const configuration = (host: string, locale = 'en') => `<StrolchConfiguration><env id="dev">
  <Runtime><locale>fr</locale><Properties><locale>${locale}</locale></Properties></Runtime>
  ${component('Users', 'li.strolch.runtime.privilege.DefaultStrolchPrivilegeHandler')}
  ${component('Realms', 'li.strolch.agent.impl.DefaultRealmHandler', '<dataStoreMode>TRANSIENT</dataStoreMode><dataStoreFile>Model.xml</dataStoreFile>')}
  ${component('Services', 'li.strolch.service.api.DefaultServiceHandler')}
  ${component('Audits', 'li.strolch.handler.audits.AuditHandler')}
  ${component('Policies', 'li.strolch.policy.DefaultPolicyHandler')}
  ${component('Jobs', 'li.strolch.job.StrolchJobsHandler', '<jobs>li.strolch.policy.ReloadPoliciesJob</jobs>')}
  ${component('Printer', 'Printer', `<host>${host}</host>`)}</env></StrolchConfiguration>`;
const policies = (name: string) => `<StrolchPolicies>
  <PolicyType Type="Pricing"><Policy Key="Usual" Class="${name}"/></PolicyType>
  <PolicyType Type="ConfigurationPolicy"><Policy Key="Default" Class="li.strolch.policy.DefaultConfigurationPolicy"/></PolicyType>
</StrolchPolicies>`;
const privilege = (name: string, allowed?: string) =>
  `<Privilege name="${name}" policy="DefaultPrivilege">${allowed ? `<Allow>${allowed}</Allow>` : '<AllAllowed>true</AllAllowed>'}</Privilege>`;
const roles = (translating: string) => `<Roles>
  <Role name="StrolchAdmin">${['SystemAction', 'Service', 'Agent'].map((name) => privilege(name)).join('')}</Role>
  <Role name="Reader">${privilege('Agent', 'getComponents')}${privilege('I18n', translating)}</Role></Roles>`;
/** The password is `admin`. */
const user = (name: string, role: string) =>
  `<User userId="${name}" username="${name}" password="8c6976e5b5410415bde908bd4dee15dfb167a9c873fc4bb8a81f6f2ab448a918">
  <Firstname>A</Firstname><Lastname>B</Lastname><State>ENABLED</State><Roles><Role>${role}</Role></Roles></User>`;

async function start({ withStateDir = false } = {}) {
  const project = folderWith({
    'runtime/data/Model.xml': '<StrolchModel><Resource Id="b1" Name="Sea" Type="Book"/></StrolchModel>',
    'target/test/data/Model.xml': '<StrolchModel><IncludeFile file="../../../runtime/data/Model.xml"/></StrolchModel>',
    'target/test/config/StrolchConfiguration.xml': configuration('north'),
    'target/test/config/StrolchPolicies.xml': policies('Flat'),
    'target/test/config/PrivilegeConfig.xml': '<Privilege><Container/></Privilege>',
    'target/test/config/PrivilegeRoles.xml': roles('Get'),
    'target/test/config/PrivilegeUsers.xml': `<Users>${user('admin', 'StrolchAdmin')}${user('reader', 'Reader')}
      <User userId="2" username="agent"><State>SYSTEM</State><Roles><Role>StrolchAdmin</Role></Roles></User></Users>`,
  });
  const [steps, log] = [[] as string[], [] as string[]];
  class Printer extends StrolchComponent {
    override initialize = () => void steps.push(`initialize ${this.properties.getString('host')}`);
    override start = () => void steps.push('start');
    override stop = () => void steps.push('stop');
  }
  const logger = createLogger({ level: 'warn', stream: { write: (line) => void log.push(JSON.parse(line).msg) } });
  const stateDir = withStateDir ? join(project, 'state') : undefined;
  const agent = new StrolchAgent({ logger, stateDir, register: { Printer, Flat, Steep }, hashIterationsForTests: 10 });
  await agent.setup('dev', join(project, 'target/test'));
  await agent.start();
  const app = await createServer(agent);
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  const as = async (name: string) => clientOf(url + API, (await logIn(url, name, 'admin')).token);
  const read = (work): Promise<any> => agent.privileges.runAsAgent((own) => agent.getRealm().read(own, work));
  return {
    ...{ agent, steps, log, read, admin: await as('admin'), reader: await as('reader') },
    edit: (file: string, text: string | Buffer) => writeFileSync(join(agent.paths.config, file), text),
    pricing: (key = 'Usual') => read((tx) => getPolicy(tx, Pricing, `key:${key}`)),
    [Symbol.asyncDispose]: () => app.close().then(() => agent.destroy()),
  };
}

describe('a running agent on a runtime from Java', () => {
  const RELOAD = '/agent/configuration/reload';

  it('says what it leaves out, and includes from outside its data folder, which an import may not', async () => {
    await using server = await start();
    const { agent, log, read } = server;
    expect(log.join('\n')).to.match(/<locale> has no effect[^]*Audits is left out.*not audited[^]*Default is left out/);
    expect(await read((tx) => tx.getCount('Resource', 'Book'))).to.equal(1);
    const { error } = await agent.privileges.runAsAgent<any>((own) =>
      agent.getComponent(ServiceHandler).doService(own, importModelService, { file: 'Model.xml' }),
    );
    expect(error.message).to.include('lies outside');
  });

  it('reloads properties and policies, all or nothing', async () => {
    await using server = await start();
    const { agent, admin, reader, edit, pricing, log } = server;
    const settings = () => [agent.locale, agent.getComponent('Printer').properties.find('host')];
    agent.getComponent(PolicyHandler).register('InCode', Flat);
    edit('StrolchConfiguration.xml', configuration('south', 'de'));
    edit('StrolchPolicies.xml', policies('Stepe'));
    expect((await reader('PUT', RELOAD)).status).to.equal(403);
    const { status, body } = await admin('PUT', RELOAD);
    expect([status, ...settings()]).to.eql([409, 'en', 'north']);
    expect(body.msg).to.match(/StrolchPolicies.xml:2:\d+: The policy Usual names Stepe/);
    expect(await pricing()).to.be.instanceOf(Flat);

    edit('StrolchPolicies.xml', policies('Steep'));
    // As the web inspector sends it.
    expect((await admin('PUT', RELOAD, '')).body).to.eql({ msg: '-' });
    expect(settings()).to.eql(['de', 'south']);
    expect([(await pricing()).constructor, (await pricing('InCode')).constructor]).to.eql([Steep, Flat]);
    expect(log.at(-1)).to.equal('Printer may not use its new host until it is initialized again');
  });

  it('reloads policies and roles in jobs', async () => {
    await using server = await start();
    const jobs = server.agent.getComponent(StrolchJobsHandler);
    server.edit('StrolchPolicies.xml', policies('Steep'));
    server.edit('PrivilegeRoles.xml', roles('Update'));
    expect((await server.reader('GET', '/i18n/data')).status).to.equal(200);
    for (const job of [reloadPoliciesJob, reloadPrivilegesJob]) {
      jobs.register(job);
      await jobs.runNow(job.name);
    }
    expect(await server.pricing()).to.be.instanceOf(Steep);
    expect((await server.reader('GET', '/i18n/data')).status).to.equal(403);
  });

  it('takes a component through its life cycle, but none that it cannot do without', async () => {
    await using server = await start();
    const set = async (name: string, state: string, client = server.admin) =>
      (await client('PUT', `/agent/components/${name}/state?state=${state}`, '')).status;
    const refused = [set('Printer', 'STOPPED', server.reader), set('Scanner', 'STOPPED'), set('Printer', 'ASLEEP')];
    refused.push(
      set('Printer', 'STARTED'),
      set('Printer', 'DESTROYED'),
      set('Realms', 'STOPPED'),
      set('Users', 'STOPPED'),
    );
    expect(await Promise.all(refused)).to.eql([403, 404, 400, 409, 409, 409, 409]);
    server.edit('StrolchConfiguration.xml', configuration('south'));
    await server.admin('PUT', RELOAD);
    for (const name of ['Printer', 'Jobs', 'Policies', 'Services'])
      for (const state of ['STOPPED', 'DESTROYED', 'INITIALIZED', 'STARTED'])
        expect([await set(name, state), server.agent.getComponent(name).state]).to.eql([200, state]);
    await set('Printer', 'STOPPED');
    await server.agent.stop();
    expect(server.steps).to.eql(['initialize north', 'start', 'stop', 'initialize south', 'start', 'stop']);
  });

  for (const withStateDir of [false, true]) {
    it(`serves and replaces its translations, ${withStateDir ? 'with' : 'without'} a state folder`, async () => {
      await using server = await start({ withStateDir });
      const { agent, admin, reader, edit } = server;
      const get = async (headers = {}) => (await reader('GET', '/i18n/data', undefined, headers)).body;
      expect(await get()).to.eql({ msg: '-', data: { en: {} } });
      edit('locales.json', '{"en": ["Save"]}');
      expect((await get()).msg).to.include('locales.json must hold an object');
      edit('locales.json', '\uFEFF{"en": {"save": "Save"}}');
      expect((await get()).data).to.eql({ en: { save: 'Save' } });

      const texts = { de: { save: 'Übernehmen', 'a.b': '<b>"{0}"</b>\n' }, en: {} };
      expect((await reader('PUT', '/i18n/data', texts)).status).to.equal(403);
      for (const wrong of ['', [], { de: 'Text' }, { de: { save: {} } }])
        expect((await admin('PUT', '/i18n/data', wrong)).status, JSON.stringify(wrong)).to.equal(400);
      expect((await admin('PUT', '/i18n/data', texts)).status).to.equal(200);
      expect([(await get()).data, await get({ accept: 'text/plain' })]).to.eql([texts, texts]);
      expect(existsSync(join(agent.paths.state, 'locales.json'))).to.equal(withStateDir);
      expect(readFileSync(join(agent.paths.config, 'locales.json'), 'utf8').includes('Save')).to.equal(withStateDir);
    });
  }
});

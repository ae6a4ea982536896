import { join } from 'node:path';
import { Writable } from 'node:stream';
import {
  createLogger,
  EnumHandler,
  getPolicy,
  PolicyHandler,
  PostInitializer,
  StrolchComponent,
  StrolchPolicy,
} from '@strolch/agent';
import { Resource } from '@strolch/model';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';
import { definitionWith } from '../../../test-support/runtime.js';
import { destroyAgents, newAgent, start } from './support.js';

afterEach(destroyAgents);

const AGENT_MODULE = import.meta.resolve('@strolch/agent');
const RUNTIME = '<Runtime><applicationName>App</applicationName></Runtime>';
const component = (name: string, rest = '', impl = 'Plain') =>
  `<Component><name>${name}</name><impl>${impl}</impl>${rest}</Component>`;
const configured = (envs: string, files = {}) =>
  folderWith({ 'config/StrolchConfiguration.xml': `<StrolchConfiguration>\n${envs}</StrolchConfiguration>`, ...files });
const dev = (components: string, files = {}) => configured(`<env id="dev">${RUNTIME}\n${components}</env>`, files);

class Plain extends StrolchComponent {}

async function setUp(folder: string, options = {}, environment = 'dev') {
  const { agent, logs } = newAgent({ register: { Plain }, ...options });
  await agent.setup(environment, folder);
  return { agent, logs };
}

describe('the configuration file', () => {
  it('lays the chosen env over global', async () => {
    class Other extends StrolchComponent {}
    const folder = configured(`
      <env id="global">
        <Runtime><applicationName>Global</applicationName><Properties><locale>de_CH</locale></Properties><language locale="de" name="Deutsch"/></Runtime>
        ${component('A', '<api>global.Api</api><depends>B</depends><Properties><x>1</x><y>2</y></Properties>')}
        ${component('B', '<depends>C</depends>')}${component('C')}
      </env>
      <env id="dev">
        <Runtime><applicationName>Dev</applicationName><language locale="en" name="English"/></Runtime>
        <Component><name>A</name><api>dev.Api</api><depends>Nothing</depends><Properties><y> 3 </y></Properties></Component>
        ${component('B', '', 'Other')}
      </env>
      <env id="prod">${component('D', '<Properties><x>${UNSET}</x></Properties>')}</env>`);
    const { agent } = await setUp(folder, { register: { Plain, Other } });
    expect([agent.applicationName, agent.locale, agent.languages.map(({ locale }) => locale)]).to.deep.equal([
      'Dev',
      'de-CH',
      ['de', 'en'],
    ]);
    expect(
      agent.describeComponents().map(({ component: { name }, api, depends }) => [name, api, depends]),
    ).to.deep.equal([
      ['B', undefined, []],
      ['A', 'global.Api', ['B']],
      ['C', undefined, []],
    ]);
    expect(['x', 'y'].map((key) => agent.getComponent('A').properties.getInteger(key))).to.deep.equal([1, 3]);
    expect(agent.getComponent(Other).name).to.equal('B');
    expect(() => agent.getComponent(Plain)).to.throw('A and C are of the same class');
  });

  it('puts in variables, once', async () => {
    const properties = '<Properties><a>${HOST}:${PORT:-80}</a><b>${EMPTY:-x}</b><c>$${HOST} ${NESTED}</c></Properties>';
    const { agent } = await setUp(dev(component('A', properties)), {
      variables: { HOST: 'h', EMPTY: '', NESTED: '${HOST}' },
    });
    expect(['a', 'b', 'c'].map((key) => agent.getComponent('A').properties.getString(key))).to.deep.equal([
      'h:80',
      'x',
      '${HOST} ${HOST}',
    ]);
  });

  it('loads a class from a file beside it', async () => {
    const module = `import { StrolchComponent } from '${AGENT_MODULE}'; export class Mine extends StrolchComponent { answer = 42 }`;
    const { agent } = await setUp(dev(component('A', '', './mine.mjs#Mine'), { 'mine.mjs': module }));
    expect(agent.getComponent('A')).to.include({ answer: 42 });
  });

  it('follows StrolchBootstrap.xml', async () => {
    const folder = folderWith({
      'StrolchBootstrap.xml':
        '<StrolchBootstrap><env id="laptop" default="true"><root>shop</root><data>d</data><environment>dev</environment></env></StrolchBootstrap>',
      'shop/config/StrolchConfiguration.xml': `<StrolchConfiguration><env id="dev">${RUNTIME}</env></StrolchConfiguration>`,
    });
    const { agent } = await setUp(folder, {}, 'laptop');
    expect([agent.environment, agent.paths.data]).to.deep.equal(['dev', join(folder, 'shop/d')]);
    expect((await failure(setUp(folder))).message).to.include('There is no env "dev". Choose one of: laptop.');
  });

  const realm = (properties: string) =>
    component('R', `<Properties>${properties}</Properties>`, '@strolch/agent#RealmHandler');
  for (const [fault, components, cause] of [
    [
      'an unknown tag',
      '<Component><name>A</name><Impl>Plain</Impl></Component>',
      '<Impl> is not allowed in <Component>. Did you mean "impl"?',
    ],
    ['no impl', '<Component><name>A</name></Component>', 'The component A needs an <impl>.'],
    [
      'a Java class',
      component('A', '', 'com.example.Thing'),
      'The component A names com.example.Thing, which is not known. If it is a Java class',
    ],
    ['a missing file', component('A', '', './none.js#A'), './none.js#A needs ./none.js, which was not found.'],
    [
      'a missing export',
      component('A', '', '@strolch/agent#RealmHandlr'),
      'does not export "RealmHandlr". Did you mean "RealmHandler"?',
    ],
    [
      'a class that is no component',
      component('A', '', '@strolch/agent#ResourceSearch'),
      'must be a class that extends StrolchComponent',
    ],
    [
      'an unknown dependency',
      component('Alpha', '<depends>alpha</depends>'),
      'Alpha depends on "alpha", which is no component. Did you mean "Alpha"?',
    ],
    [
      'a cycle',
      component('A', '<depends>B</depends>') + component('B', '<depends>A</depends>'),
      'depend on one another: A → B → A.',
    ],
    [
      'an unset variable',
      component('A', '<Properties><x>${STROLCH_UNSET}</x></Properties>'),
      'x needs the variable STROLCH_UNSET',
    ],
    ['a stray ampersand', component('A', '<Properties><x>a & b</x></Properties>'), 'Write &amp; for a plain &.'],
    [
      'a missing property',
      realm('<dataStoreMod>EMPTY</dataStoreMod>'),
      'The property dataStoreMode of R is missing. Is "dataStoreMod" meant to be it?',
    ],
    [
      'a wrong choice',
      realm('<dataStoreMode>ED</dataStoreMode>'),
      'must be one of EMPTY, TRANSIENT, CACHED, TRANSACTIONAL, not "ED".',
    ],
    ['no store', realm('<dataStoreMode>CACHED</dataStoreMode>'), 'is CACHED, which needs a persistence handler.'],
  ]) {
    it(`names file, line and cause for ${fault}`, async () => {
      const files = {
        'config/PrivilegeConfig.xml': '<Privilege/>',
        'config/PrivilegeUsers.xml': '<Users/>',
        'config/PrivilegeRoles.xml': '<Roles/>',
      };
      const folder = dev(components + component('P', '', '@strolch/agent#PrivilegeHandler'), files);
      const { message } = await failure(setUp(folder).then(({ agent }) => agent.start()));
      expect(message)
        .to.include(`${join(folder, 'config/StrolchConfiguration.xml')}:3:`)
        .and.include(cause);
    });
  }

  it('goes on without a Java class under skipUnknown', async () => {
    const { agent, logs } = await setUp(
      dev(component('A', '', 'com.example.A') + component('B', '<depends>A</depends>')),
      { skipUnknown: true },
    );
    expect(agent.components.map(({ name }) => name)).to.deep.equal(['B']);
    expect(logs.at(-1).msg).to.include('The component A is left out, since com.example.A is not known.');
  });

  it('names the package to install, without its subpath', async () => {
    const error = await failure(setUp(dev(component('A', '', '@acme/absent/printers#A'))));
    expect(error.message).to.include('needs @acme/absent/printers, which was not found. Run npm install @acme/absent.');
  });

  it('logs the defaults that are used, warns of unread properties, and masks secrets', async () => {
    class Reads extends StrolchComponent {
      override initialize() {
        this.properties.getInteger('timeout', 5);
        this.properties.getBoolean('fast', true);
        this.properties.ignore('db.password', 'db.url');
      }
    }
    const properties =
      '<Properties><timeuot>9</timeuot><db.password>s3</db.password><db.url>postgres://u:s3@h/d</db.url></Properties>';
    const { agent, logs } = await setUp(dev(component('A', properties, 'Reads')), { register: { Reads } });
    await agent.start();
    const lines = logs.map(({ msg }) => msg).join('\n');
    expect(lines)
      .to.include('A uses defaults: timeout=5, fast=true')
      .and.include('The property timeuot of A has no effect. Did you mean "timeout"?');
    const levels = logs.filter(({ msg }) => msg.includes('uses defaults')).map(({ level }) => level);
    expect(new Set(levels)).to.deep.equal(new Set([agent.logger.levels.values.debug]));
    expect(JSON.stringify(agent.getComponent('A').properties.describe()))
      .to.include('postgres://u:***@h/d')
      .and.not.include('s3');
  });

  it('names the line of a broken model file', async () => {
    const root = folderWith({ 'data/model.xml': '<StrolchModel>\n  <Resource Id="a" Type="T"/>\n</StrolchModel>' });
    const { message } = await failure(
      start({ ...definitionWith({ dataStoreMode: 'TRANSIENT', dataStoreFile: 'model.xml' }), root }),
    );
    expect(message).to.equal(`${join(root, 'data/model.xml')}:2:3: <Resource> needs the attribute Name.`);
  });
});

describe('the life cycle', () => {
  function traced(failing?: string) {
    const calls: string[] = [];
    const trace = (Base: any) => {
      class Traced extends Base {}
      for (const step of ['setup', 'initialize', 'start', 'stop', 'destroy']) {
        Traced.prototype[step] = function () {
          if (calls.push(`${step} ${this.name}`) && failing === calls.at(-1)) throw new Error(failing);
        };
      }
      return Traced as any;
    };
    const impl = trace(StrolchComponent);
    const components = [
      { impl: trace(PostInitializer), name: 'c' },
      { impl, name: 'b', depends: ['a'] },
      { impl, name: 'a' },
    ];
    return { calls, definition: { applicationName: 'App', components }, ...newAgent() };
  }

  it('takes dependencies first and stops them last', async () => {
    const { agent, calls, definition } = traced();
    const states = [agent.state];
    await agent.setup('dev', definition);
    states.push(agent.state);
    for (const step of ['initialize', 'start', 'stop', 'start', 'destroy'])
      await agent[step]().then(() => states.push(agent.state));
    expect(states).to.deep.equal(['UNDEFINED', 'SETUP', 'INITIALIZED', 'STARTED', 'STOPPED', 'STARTED', 'DESTROYED']);
    const round = (step: string, order: string) => [...order].map((name) => `${step} ${name}`);
    const run = [...round('start', 'abc'), ...round('stop', 'cba')];
    expect(calls).to.deep.equal([
      ...round('setup', 'abc'),
      ...round('initialize', 'abc'),
      ...run,
      ...run,
      ...round('destroy', 'cba'),
    ]);
    expect((await failure(agent.start())).message).to.equal(
      'start() needs the agent to be INITIALIZED or STOPPED, but it is DESTROYED.',
    );
  });

  it('stops what had started when a start fails', async () => {
    const { agent, calls, definition } = traced('start c');
    await agent.setup('dev', definition);
    expect((await failure(agent.start())).message).to.equal('start c');
    expect([agent.state, calls.slice(6)]).to.deep.equal([
      'STOPPED',
      ['start a', 'start b', 'start c', 'stop b', 'stop a'],
    ]);
  });

  it('stops the others when one fails to stop', async () => {
    const { agent, calls, definition } = traced('stop b');
    await agent.setup('dev', definition);
    await agent.start();
    expect((await failure(agent.stop())).message).to.equal('stop b');
    expect(calls.at(-1)).to.equal('stop a');
  });
});

describe('policies', () => {
  abstract class Pricing extends StrolchPolicy {
    static override readonly policyType = 'Pricing';
    abstract price(): string;
  }
  class Flat extends Pricing {
    price = () => `flat for ${this.tx.certificate.username}`;
  }
  const startWith = (policyClass: string) => {
    const file = `<StrolchPolicies>\n<PolicyType Type="Pricing" Api="x"><Policy Key="Flat" Class="${policyClass}"/></PolicyType></StrolchPolicies>`;
    const definition = definitionWith({}, { impl: PolicyHandler, properties: { readPolicyFile: true } });
    return start(
      { ...definition, root: folderWith({ 'config/StrolchPolicies.xml': file }) },
      { register: { 'com.shop.Flat': Flat, Plain } },
    );
  };

  it('come by key or by class, anew for each use', async () => {
    const { read, agent } = await startWith('com.shop.Flat');
    agent.getComponent(PolicyHandler).register('InCode', Flat);
    await read(async (tx) => {
      const found = await Promise.all(
        ['key:Flat', 'java:com.shop.Flat', 'key:InCode', 'key:Own'].map((key) =>
          getPolicy(tx, Pricing, key, { Own: Flat }),
        ),
      );
      expect(new Set(found).size).to.equal(4);
      expect(new Set(found.map((policy) => policy.price()))).to.deep.equal(new Set(['flat for admin']));
      expect((await failure(getPolicy(tx, Pricing, 'key:flat'))).message).to.equal(
        'The Pricing "key:flat" is unknown. Did you mean "Flat"?',
      );
      expect((await failure(getPolicy(tx, Pricing, 'java:@strolch/agent#ResourceSearch'))).message).to.include(
        'is unknown',
      );
    });
  });

  it('that are listed but not known say why', async () => {
    const file = `<StrolchPolicies><PolicyType Type="Pricing"><Policy Key="Own" Class="com.shop.Own"/></PolicyType>
      <PolicyType Type="Packing"><Policy Key="Box" Class="com.shop.Box"/></PolicyType></StrolchPolicies>`;
    const root = folderWith({ 'config/StrolchPolicies.xml': file });
    const reading = { impl: PolicyHandler, properties: { readPolicyFile: true } };
    const cases = [
      [[], 'Own', 'The agent has no PolicyHandler'],
      [[PolicyHandler], 'Own', 'Set readPolicyFile of PolicyHandler to true'],
      [[reading], 'Own', 'the class com.shop.Own, which was left out'],
      [[reading], 'Box', 'under Packing, and not under Pricing'],
    ] as const;
    for (const [components, key, advice] of cases) {
      const { read } = await start({ ...definitionWith({}, ...components), root }, { skipUnknown: true });
      expect((await failure(read((tx) => getPolicy(tx, Pricing, `key:${key}`)))).message).to.include(advice);
    }
  });

  it('stop the start if their class is unknown or of another kind', async () => {
    expect((await failure(startWith('com.shop.Other'))).message).to.match(
      /StrolchPolicies.xml:2:\d+: The policy Flat names com.shop.Other/,
    );
    expect((await failure(startWith('Plain'))).message).to.match(/StrolchPolicies.xml:2:\d+: Plain is no Pricing/);
  });
});

describe('an enumeration', () => {
  it('has the labels of the nearest locale, in order', async () => {
    const { agent, admin, add } = await start(definitionWith({}, EnumHandler));
    const parameters = [
      { id: 'l', type: 'String', value: 'gross', index: 2, hidden: true },
      { id: 's', type: 'String', value: 'klein', index: 1 },
    ] as const;
    await add(
      new Resource({
        id: 'sizes',
        name: 'Sizes',
        type: 'Enumeration',
        bags: [{ id: 'de', parameters }, { id: 'de_AT' }],
      }),
    );
    const sizes = (options) => agent.getComponent(EnumHandler).getEnum(admin, 'sizes', options);
    const values = [
      { key: 's', value: 'klein' },
      { key: 'l', value: 'gross' },
    ];
    expect(await sizes({ locale: 'de-CH' })).to.deep.equal({ name: 'sizes', locale: 'de-CH', values });
    expect((await sizes({ locale: 'de', withoutHidden: true })).values).to.deep.equal([values[0]]);
    expect((await sizes({ locale: 'de-AT' })).values).to.deep.equal([]);
    expect(await failure(sizes({ locale: 'fr' }))).to.include({ code: 'NOT_FOUND' });
  });
});

describe('the log', () => {
  it('has lines for people when it is pretty, and no password', () => {
    let text = '';
    const stream = new Writable({ write: (chunk, _, done) => done(void (text += chunk)) });
    createLogger({ pretty: true, level: 'info', stream })
      .child({ name: 'Shop' })
      .warn({ password: 's3' }, 'Low on stock');
    return new Promise(setImmediate).then(() =>
      expect(text)
        .to.match(/^\[[\d:.]+\] WARN \(Shop\): Low on stock\n/)
        .and.not.include('s3'),
    );
  });
});

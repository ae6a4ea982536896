import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createLogger, StrolchAgent } from '@strolch/agent';
import { Resource } from '@strolch/model';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { bag, component, configurationWith, contentOf, modelWith, parameter, resource } from './support.js';
import { runtimeWith, strolch } from './support.js';

/** A finding: its severity, its file, a text that marks its line there, and a part of its message. */
type Expected = [severity: string, file: string, marker: string, message: string];

async function expectFindings(cwd: string, args: string[], expected: Expected[]) {
  const before = contentOf(cwd);
  const { code, stdout } = await strolch(['check', ...args], { cwd });
  const lines = stdout.split('\n').slice(0, -1);
  for (const [severity, file, marker, message] of expected) {
    const line =
      readFileSync(join(cwd, file), 'utf8')
        .split('\n')
        .findIndex((text) => text.includes(marker)) + 1;
    const start = new RegExp(`^${file}:${line}:\\d+: ${severity}: `);
    const isFound = lines.some((text) => start.test(text) && text.includes(message));
    expect(isFound, `${file}:${line} ${severity} ${message}, in\n${stdout}`).to.equal(true);
  }
  expect(lines, stdout).to.have.length(expected.length);
  expect(contentOf(cwd)).to.eql(before);
  return code;
}

const relation = (id: string, type: string, value: string) =>
  parameter(id, 'String', value, `Interpretation="Resource-Ref" Uom="${type}"`);
const bookTemplate = (...more: string[]) =>
  resource('Book', 'Template', bag('parameters', parameter('copies', 'Integer', '0'), ...more));

describe('strolch check', () => {
  it('reports every fault of a model at its line, and nothing that only follows from one', async () => {
    const cwd = folderWith({
      'model.xml': modelWith(
        bookTemplate(),
        '<IncludeFile file="more.xml"/>',
        resource('faulty', 'Author', bag('p', parameter('a', 'Float', '1,5'), parameter('b', 'Date', '2023-02-30'))),
        resource('melville', 'Author', bag('p', parameter('age', 'Integer', '010'))),
        resource('broken', 'Report'),
        resource('slow', 'Index'),
        '<resource Id="lowerCase" Name="N" Type="Book"/>',
      ),
      'more.xml': modelWith(
        resource('bare', 'Book'),
        resource('bare', 'Book').replace('Name="N"', 'Name="Again"'),
        resource(
          'whale',
          'Book',
          bag('parameters', parameter('copies', 'String', 'many')),
          bag(
            'relations',
            relation('author', 'Author', 'melvile'),
            relation('editor', 'Author', 'faulty'),
            parameter('shelf', 'String', 's1', 'Interpretation="Resource-ref" Uom="Shelf"'),
          ),
        ),
      ),
    });
    const code = await expectFindings(
      cwd,
      ['model.xml'],
      [
        ['error', 'model.xml', '1,5', 'after a point'],
        ['error', 'model.xml', '2023-02-30', '2023-02-30'],
        ['warning', 'model.xml', '010', '8'],
        ['error', 'model.xml', '"broken"', 'objectType'],
        ['error', 'model.xml', 'slow', 'needs a String or StringList "on"'],
        ['error', 'model.xml', 'lowerCase', 'Did you mean "Resource"?'],
        ['warning', 'more.xml', '"bare"', "lacks its template's Integer parameters/copies"],
        ['error', 'more.xml', 'Again', 'already defined at'],
        ['warning', 'more.xml', 'many', 'as String, but its template as Integer'],
        ['warning', 'more.xml', 'melvile', 'which does not exist. Did you mean "melville"?'],
        ['warning', 'more.xml', 'Resource-ref', 'Did you mean "Resource-Ref"?'],
      ],
    );
    expect(code).to.equal(1);
  });

  it('finds each faulty rule and each element that breaks one, and not what the commit would add', async () => {
    const sku = (value: string, more = '') => bag('parameters', parameter('sku', 'String', value, more));
    const row = (at: number, ...parameters: string[]) => bag(`lines.${at}`, ...parameters).replace('"Bag"', '"lines"');
    const cwd = folderWith({
      'model.xml': modelWith(
        resource('Broken', 'Template', bag('p', parameter('size', 'Integer', '0', 'Pattern="x"'))),
        resource(
          'Kit',
          'Template',
          bag(
            'parameters',
            parameter('sku', 'String', '', 'Required="true" Unique="true" IgnoreCase="true"'),
            parameter('stock', 'Integer', '0', 'Min="0"'),
          ),
          bag('lines', relation('part', 'Kit', ''), parameter('count', 'Integer', '1', 'Min="1"')).replace(
            '"Bag"',
            '"Rows" Holds="Rows"',
          ),
        ),
        resource('fine', 'Kit', sku('A'), row(1, parameter('part', 'String', 'fine'))),
        resource('twin', 'Kit', sku('a', 'Index="7"')),
        resource('nameless', 'Kit'),
        resource('odd', 'Kit', sku('B').replace('</', `${parameter('stock', 'String', 'plenty')}\n</`)),
        resource(
          'rows',
          'Kit',
          sku('C'),
          row(1, parameter('part', 'String', 'fime')),
          row(2, parameter('count', 'Integer', '-4')),
        ),
        resource('unchecked', 'Broken'),
      ),
    });
    const code = await expectFindings(
      cwd,
      ['model.xml'],
      [
        ['error', 'model.xml', 'Pattern="x"', 'The rule pattern does not apply to this Integer'],
        ['error', 'model.xml', 'Index="7"', 'Resource/Kit/fine has it already'],
        ['error', 'model.xml', 'nameless', 'breaks the rule required'],
        ['error', 'model.xml', 'plenty', 'cannot become an Integer'],
        ['error', 'model.xml', 'fime', 'which does not exist. Did you mean "fine"?'],
        ['error', 'model.xml', '"-4"', 'lines[1].count, which is "-4", breaks the rule min'],
      ],
    );
    expect(code).to.equal(1);
  });

  it('refuses each file beyond a limit, and goes on with the others', async () => {
    const includes = ['entities', 'cycle', '../outside', 'deep', 'ampersand', 'latin', 'absent'];
    const folder = folderWith({
      'outside.xml': modelWith(),
      'data/model.xml': modelWith(
        ...includes.map((name) => `<IncludeFile file="${name}.xml"/>`),
        resource('b', 'Book', bag('relations', relation('author', 'Author', 'mayBeInThoseFiles'))),
      ),
      'data/entities.xml': `<!DOCTYPE StrolchModel [<!ENTITY a "a">]>\n${modelWith()}`,
      'data/cycle.xml': modelWith('<IncludeFile file="model.xml"/>'),
      'data/deep.xml': modelWith('<Activity Id="a" Name="N" Type="T">'.repeat(100_000)),
      'data/ampersand.xml': modelWith(resource('Tom & Jerry', 'Book')),
      'data/latin.xml': Buffer.from(modelWith(resource('café', 'Book')), 'latin1'),
    });
    await expectFindings(
      join(folder, 'data'),
      ['model.xml'],
      [
        ['error', 'entities.xml', 'DOCTYPE', 'DOCTYPE is not allowed'],
        ['error', 'cycle.xml', 'IncludeFile', 'includes itself'],
        ['error', 'model.xml', 'outside', 'lies outside'],
        ['error', 'deep.xml', 'Activity', 'limit of 256'],
        ['error', 'ampersand.xml', 'Tom', '&amp;'],
        ['error', 'latin.xml', 'caf', 'not valid UTF-8'],
        ['error', 'model.xml', 'absent', 'does not exist'],
      ],
    );
  });

  it('reports every fault of a runtime, and contacts neither the mail host nor the database', async () => {
    let contacts = 0;
    const host = createServer((socket) => (contacts++, socket.destroy()))
      .listen(0, '127.0.0.1')
      .unref();
    await new Promise((resolve) => host.once('listening', resolve));
    const port = String((host.address() as AddressInfo).port);
    const user = (name: string, state: string, role: string) =>
      `<User userId="1" username="${name}"><State>${state}</State><Roles><Role>${role}</Role></Roles></User>`;
    const policies = (definition: string) =>
      `<Policies>\n<Policy Type="ExecutionPolicy" Value="${definition}"/></Policies>`;
    const [config, users, model] = ['config/StrolchConfiguration.xml', 'config/PrivilegeUsers.xml', 'data/model.xml'];
    const cwd = runtimeWith({
      [config]: configurationWith(
        { dataStoreMode: 'CACHED', enableVersioning: 'yes', tryLockTime: 'long', enableAuditTrial: 'true' },
        component('Store', 'li.strolch.persistence.postgresql.PostgreSqlPersistenceHandler', {
          'db.url': `jdbc:postgresql://127.0.0.1:${port}/shop`,
          'db.usrname': 'shop',
        }),
        component('Mail', 'li.strolch.handler.mail.SmtpMailHandler', {
          fromAddr: 'a@example.org',
          host: '127.0.0.1',
          port,
        }),
        component('Policies', 'li.strolch.policy.DefaultPolicyHandler'),
        component('Execution', 'li.strolch.execution.EventBasedExecutionHandler'),
        component('Printer', 'com.example.Printer'),
        component('Scanner', './scanner.js#Scanner'),
      ),
      'config/StrolchPolicies.xml': `<StrolchPolicies><PolicyType Type="ExecutionPolicy">
        <Policy Key="Timed" Class="li.strolch.execution.policy.DurationExecution"/>
        <Policy Key="Own" Class="com.example.Own"/></PolicyType></StrolchPolicies>`,
      [users]: [
        '<Users>',
        user('ann', 'ON', 'Admin'),
        user('bob', 'OFF', 'Admin'),
        user('cy', 'ENABLED', 'Admn'),
        '</Users>',
      ].join('\n'),
      [model]: modelWith(
        resource('m1', 'Machine', policies('key:Timed')),
        resource('m2', 'Machine', policies('key:Timd')),
        resource('m3', 'Machine', policies('key:Timd')),
        resource('m4', 'Machine', policies('java:com.example.Drill')),
        resource(
          'nightly',
          'StrolchJob',
          bag('parameters', parameter('mode', 'String', 'Recurring'), parameter('cron', 'String', 'at night')),
        ),
        '<Activity Id="a" Name="N" Type="Job">',
        '<Action Id="untimed" Name="N" Type="Use" ResourceType="Machine" ResourceId="m1"/>',
        '<Action Id="nowhere" Name="N" Type="Use" ResourceType="Machine" ResourceId="lathe"/></Activity>',
      ),
    });
    await expectFindings(
      cwd,
      ['.'],
      [
        ['error', config, 'enableVersioning', 'true or false'],
        ['error', config, 'tryLockTime', 'whole number'],
        ['warning', config, 'enableAuditTrial', 'Did you mean "enableAuditTrail"?'],
        ['warning', config, 'db.usrname', 'Did you mean "db.username"?'],
        ['error', config, 'Printer', '--skip-unknown'],
        ['error', config, 'Scanner', 'was not found'],
        ['error', 'config/StrolchPolicies.xml', 'Own', 'com.example.Own'],
        ['error', users, 'ann', '"ON" is not a state'],
        ['error', users, 'bob', '"OFF" is not a state'],
        ['warning', users, 'Admn', 'Did you mean "Admin"?'],
        ['warning', model, 'key:Timd', 'and 1 other element is unknown. Did you mean "Timed"?'],
        ['warning', model, 'Drill', 'Port the class'],
        ['error', model, 'at night', 'cron'],
        ['warning', model, 'untimed', 'duration'],
        ['warning', model, 'nowhere', 'Resource/Machine/lathe, which does not exist'],
      ],
    );
    host.close();
    expect(contacts).to.equal(0);
  });

  it('says that a policy file has no handler, and follows an include out of the data folder', async () => {
    const cwd = runtimeWith({
      'config/StrolchPolicies.xml': `<StrolchPolicies><PolicyType Type="ExecutionPolicy">
        <Policy Key="Timed" Class="li.strolch.execution.policy.DurationExecution"/></PolicyType></StrolchPolicies>`,
      'data/model.xml': modelWith('<IncludeFile file="../shared.xml"/>'),
      'shared.xml': modelWith(
        resource('m1', 'Machine', '<Policies>\n<Policy Type="ExecutionPolicy" Value="key:Timed"/></Policies>'),
      ),
    });
    await expectFindings(
      cwd,
      ['.'],
      [
        ['warning', 'config/StrolchPolicies.xml', 'StrolchPolicies', 'has no PolicyHandler'],
        ['warning', 'shared.xml', 'key:Timed', 'has no PolicyHandler'],
      ],
    );
  });

  it('lists the stored elements that a changed template has left behind', async () => {
    const store = component('Store', '@strolch/persistence-sqlite#SqlitePersistenceHandler');
    const cwd = runtimeWith({
      'config/StrolchConfiguration.xml': configurationWith({ dataStoreMode: 'CACHED' }, store),
      'data/model.xml': modelWith(bookTemplate()),
    });
    expect(await expectFindings(cwd, ['.', '--strict'], [])).to.equal(0);
    {
      await using agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }) });
      await agent.setup('dev', cwd);
      await agent.start();
      const book = new Resource({ id: 'b1', name: 'Sea', type: 'Book' }).setInteger('copies', 1);
      await agent.privileges.runAsAgent((user) => agent.getRealm().transaction(user, (tx) => tx.add(book)));
    }
    writeFileSync(join(cwd, 'data/model.xml'), modelWith(bookTemplate(parameter('price', 'Float', '0'))));
    const before = contentOf(cwd);

    const { code, stdout } = await strolch(['check', '.', '--json', '--strict'], { cwd });
    const messages = JSON.parse(stdout).map(({ message }: { message: string }) => message);
    expect([code, messages.length]).to.eql([1, 2]);
    expect(messages.join('\n'))
      .to.include("In the store of defaultRealm: Resource/Book/b1 lacks its template's Float parameters/price")
      .and.include('strolch.AlignWithTemplates')
      .and.include('Resource/Template/Book differs from that of the model file in price');
    // SQLite puts its two helper files beside a database even to read it.
    expect(contentOf(cwd)).to.include(before);
  });
});

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PrivilegeManager, readPrivilegeConfig, XmlPrivilegeStore } from '@strolch/privilege';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';

const parameters = (values: object) =>
  `<Parameters>${Object.entries(values)
    .map(([name, value]) => `<Parameter name="${name}" value="${value}"/>`)
    .join('')}</Parameters>`;
const config = (container = '', policies = '') =>
  `<Privilege><Container>${container}</Container><Policies>${policies}</Policies></Privilege>`;
const USERS = `<Users><!-- a comment -->
  <User userId="1" username="ida" password="${createHash('sha256').update('ida').digest('hex')}">
    <Firstname> Ida </Firstname><State>ENABLED</State><Locale>en_GB</Locale><Roles><Role>Boss</Role></Roles>
  </User></Users>`;
const privilege = (name: string) =>
  `<Privilege name="${name}" policy="DefaultPrivilege"><AllAllowed>TRUE</AllAllowed></Privilege>`;
const ROLES = `<Roles><Role name="Boss">${['PrivilegeAddUser', 'PrivilegeAddGroup', 'PrivilegeAddRole', 'li.strolch.service.api.Service'].map(privilege).join('')}</Role></Roles>`;
const runtime = (files = {}) =>
  folderWith({ 'PrivilegeConfig.xml': config(), 'PrivilegeUsers.xml': USERS, 'PrivilegeRoles.xml': ROLES, ...files });

async function open(folder: string, options = {}) {
  const read = await readPrivilegeConfig(join(folder, 'PrivilegeConfig.xml'), options);
  const store = await XmlPrivilegeStore.open({ ...read, ...options });
  const settings = { ...read.settings, hashing: { ...read.settings.hashing, newIterations: 10 } };
  return { store, manager: new PrivilegeManager({ store, settings, ...options }) };
}
const contents = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

describe('the privilege files', () => {
  it('are not rewritten by a login, unless the configuration asks for it', async () => {
    const untouched = runtime();
    const before = contents(untouched);
    const certificate = await (await open(untouched)).manager.authenticate('ida', 'ida');
    expect([certificate.firstname, certificate.locale, certificate.isAllowed('Service', 'x')]).to.deep.equal([
      'Ida',
      'en-GB',
      true,
    ]);
    expect(contents(untouched)).to.deep.equal(before);

    const rewritten = runtime({ 'PrivilegeConfig.xml': config(parameters({ autoPersistOnUserChangesData: true })) });
    await (await open(rewritten)).manager.authenticate('ida', 'ida');
    expect(contents(rewritten)['PrivilegeUsers.xml'])
      .to.include('password="$PBKDF2WithHmacSHA512,')
      .and.include('<LastLogin>');
    expect(contents(rewritten)['PrivilegeRoles.xml']).to.equal(ROLES);
  });

  const layouts = {
    'a file each': () => runtime(),
    'the one file of release 1.0': () =>
      folderWith({
        'PrivilegeConfig.xml': config(),
        'PrivilegeModel.xml': `<UsersAndRoles>${USERS}${ROLES}</UsersAndRoles>`,
      }),
  };
  for (const [layout, create] of Object.entries(layouts)) {
    for (const elsewhere of [false, true]) {
      it(`keep every change in ${layout}${elsewhere ? ', written to another folder' : ''}`, async () => {
        const [folder, options] = [create(), { writeTo: elsewhere ? folderWith() : undefined }];
        const before = contents(folder);
        const { manager, store } = await open(folder, options);
        const ida = await manager.authenticate('ida', 'ida');
        await Promise.all([
          manager.admin.addGroup(ida, { name: 'G', roles: ['Boss'], properties: { a: '"1"' } }),
          manager.admin.addRole(ida, { name: 'R&D', privileges: [{ name: 'P', allow: ['<a>'], deny: ['b'] }] }),
          manager.admin.addUser(
            ida,
            { username: 'max', firstname: '</Firstname>', groups: ['G'], passwordChangeRequested: true },
            'secret',
          ),
        ]);
        const plain = (model) => JSON.parse(JSON.stringify(model));
        expect(plain((await open(folder, options)).store.model)).to.deep.equal(plain(store.model));
        if (elsewhere) expect(contents(folder)).to.deep.equal(before);
      });
    }
  }

  it('set the rules for passwords, and policies of their own', async () => {
    const strength = `<PasswordStrengthHandler class="li.strolch.privilege.handler.BasicPasswordStrengthHandler">${parameters({ needsSpecialChars: true })}</PasswordStrengthHandler>`;
    const folder = runtime({
      'PrivilegeConfig.xml': config(strength, '<Policy name="Own" class="./own.js#weekday"/>'),
      'PrivilegeRoles.xml': ROLES.replace('</Role>', '<Privilege name="Day" policy="Own"/></Role>'),
    });
    const { manager } = await open(folder, {
      loadPolicy:
        async () =>
        ({ value }) =>
          value !== 'Sunday',
    });
    const ida = await manager.authenticate('ida', 'ida');
    expect([ida.isAllowed('Day', 'Monday'), ida.isAllowed('Day', 'Sunday')]).to.deep.equal([true, false]);
    for (const weak of ['Äb1!', 'Äbcdefg1', 'äbcdefg1!'])
      expect(await failure(manager.admin.addUser(ida, { username: 'max' }, weak))).to.include({ field: 'password' });
    await manager.admin.addUser(ida, { username: 'max' }, 'Äbcdefg1!');
  });

  it('warn of a misspelt parameter and of a role that does not exist', async () => {
    const warnings: string[] = [];
    const folder = runtime({
      'PrivilegeConfig.xml': config(parameters({ persistSession: true })),
      'PrivilegeUsers.xml': USERS.replace('Boss', 'boss'),
    });
    await open(folder, { onWarning: ({ message }) => warnings.push(message) });
    expect(warnings).to.deep.equal([
      'The parameter "persistSession" has no effect. Did you mean "persistSessions"?',
      'The user "ida" has the role "boss", which does not exist. Did you mean "Boss"?',
    ]);
  });

  for (const [file, content, message] of [
    [
      'PrivilegeUsers.xml',
      USERS.replace('ENABLED', 'Enabled'),
      ':3:33: "Enabled" is not a state of a user. Did you mean "ENABLED"?',
    ],
    [
      'PrivilegeUsers.xml',
      USERS.replace(/password="\w+"/, 'password="plain"'),
      ':2:3: The password is not a hash of a known form.',
    ],
    ['PrivilegeRoles.xml', ROLES.replace('DefaultPrivilege', 'Default'), ':1:26: The policy "Default" is unknown.'],
    ['PrivilegeRoles.xml', ROLES.replace('<AllAllowed>TRUE</AllAllowed>', '<deny>x</deny>'), 'Did you mean "Deny"?'],
    [
      'PrivilegeConfig.xml',
      config('<PrivilegeHandler class="li.strolch.privilege.handler.LdapPrivilegeHandler"/>'),
      ':1:23: The PrivilegeHandler LdapPrivilegeHandler exists only in Java.',
    ],
  ]) {
    it(`say "${message}"`, async () => {
      expect((await failure(open(runtime({ [file]: content })))).message)
        .to.include(file)
        .and.include(message);
    });
  }
});

const javaHandler = (name: string, values = {}) =>
  `<PersistenceHandler class="li.strolch.privilege.handler.${name}PersistenceHandler">${parameters(values)}</PersistenceHandler>`;
const javaPolicy = (name: string) => `<Policy name="${name}" class="li.strolch.privilege.policy.${name}"/>`;

describe('roles that Java reads too', () => {
  async function saving(privileges: object[], container = javaHandler('Xml')) {
    const folder = runtime({ 'PrivilegeConfig.xml': config(container, javaPolicy('DefaultPrivilege')) });
    const warnings: string[] = [];
    const { manager } = await open(folder, { onWarning: ({ message }) => warnings.push(message) });
    const role = await manager.admin.addRole(await manager.authenticate('ida', 'ida'), { name: 'New', privileges });
    return { folder, role, warnings };
  }

  it("are written under Java's names, and read back under ours", async () => {
    const names = ['Service', 'Search', 'SystemAction', 'Job', 'Report', 'OperationsLog'];
    const { folder, role, warnings } = await saving(names.map((name) => ({ name, allAllowed: true })));
    const written = contents(folder)['PrivilegeRoles.xml'].split('"New"')[1];
    expect([...written.matchAll(/<Privilege name="li\.strolch\.(.+?)"/g)].map(([, name]) => name)).to.deep.equal([
      ...['service.api.Service', 'search.StrolchSearch', 'privilege.handler.SystemAction', 'job.StrolchJob'],
      ...['report.ReportSearch', 'handler.operationslog.OperationsLog'],
    ]);
    expect([(await open(folder)).store.model.roles[1], warnings]).to.deep.equal([role, []]);
  });

  it('get their built-in policies listed in the configuration, or else a warning', async () => {
    const list = (more: string) => `\r\n\t${javaPolicy('DefaultPrivilege')}${more}\r\n`;
    const text = (more = '') => `\uFEFF${config(javaHandler('Xml'), list(more))}<!-- ü </Policies> -->`;
    const line = '<Policy name="ModelPrivilege" class="li.strolch.runtime.privilege.ModelPrivilege"/>';
    const outcomeOf = async (content: string | Buffer, writeTo?: string) => {
      const folder = runtime({ 'PrivilegeConfig.xml': content });
      const warnings: string[] = [];
      const { manager } = await open(folder, { writeTo, onWarning: ({ message }) => warnings.push(message) });
      const privileges = ['GetOrder', 'AddOrder'].map((name) => ({ name, policy: 'ModelPrivilege' }));
      const ida = await manager.authenticate('ida', 'ida');
      for (const name of ['One', 'Two']) await manager.admin.addRole(ida, { name, privileges });
      return [readFileSync(join(folder, 'PrivilegeConfig.xml')), warnings.filter((each) => each.includes(line)).length];
    };
    expect(await outcomeOf(text())).to.deep.equal([Buffer.from(text(`\r\n\t${line}`)), 0]);
    expect(await outcomeOf(text(), folderWith())).to.deep.equal([Buffer.from(text()), 4]);
    expect(await outcomeOf(Buffer.from(text(), 'utf16le'))).to.deep.equal([Buffer.from(text(), 'utf16le'), 4]);
  });

  for (const [privileges, message] of [
    [[{ name: 'GetOrder', allAllowed: true }], 'under which Java grants nothing. Use ModelPrivilege.'],
    [[{ name: 'P', allAllowed: true, deny: ['a'] }], 'Java allows "a" too.'],
    [[{ name: 'Service', allow: ['strolch.AddUser'] }], '"strolch.AddUser", which means nothing in Java'],
    [[{ name: 'SystemAction', allow: ['RunAs'] }], 'RunAs, which Java does not know'],
    [[{ name: 'Search' }, { name: 'li.strolch.search.StrolchSearch' }], 'which alone counts in Java'],
  ] as [object[], string][]) {
    it(`warn: ${message}`, async () => {
      const { folder, role, warnings } = await saving(privileges);
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.include(message);
      expect((await open(folder)).store.model.roles[1]).to.deep.equal(role);
      expect((await saving(privileges, '')).warnings).to.deep.equal([]);
    });
  }
});

describe("Java's files of one element each", () => {
  const CONFIG = config(
    parameters({ autoPersistOnUserChangesData: true }) + javaHandler('PerElementXml', { basePath: 'config/privilege' }),
    javaPolicy('GroupAccessPrivilege'),
  );
  const spread = (base: string, more = {}) =>
    join(
      folderWith({
        'config/PrivilegeConfig.xml': CONFIG,
        'config/PrivilegeUsers.xml': USERS.replace('"ida"', '"outdated"'),
        [`${base}/model/users/1.xml`]: USERS,
        [`${base}/model/roles/Boss.xml`]: ROLES.replace('</Role>', `${privilege('PrivilegeRemoveRole')}</Role>`),
        [`${base}/model/roles/two.xml`]: '<Roles><Role name="R_D"/><Role name="Kept"/></Roles>',
        [`${base}/model/roles/Gone.xml`]: '<Roles><Role name="Gone"/></Roles>',
        [`${base}/state/users/1.properties`]: '#State\r\nfirstLogin=2026-01-15T08\\:30\\:00+01\\:00[Europe/Zurich]\r\n',
        ...more,
      }),
      'config',
    );
  const sorted = ({ users, roles, groups }) =>
    [users, roles, groups].map((list) => list.map((entry) => JSON.stringify(entry)).sort());

  for (const [base, elsewhere] of [
    ['config', false],
    ['config/privilege', true],
  ] as const) {
    it(`are read and changed under ${base}${elsewhere ? ', written to another folder' : ''}`, async () => {
      const [folder, options] = [spread(base), { writeTo: elsewhere ? folderWith() : undefined }];
      const { manager, store } = await open(folder, options);
      const ida = await manager.authenticate('ida', 'ida');
      for (const name of ['../a', '.:/a', '../A']) await manager.admin.addRole(ida, { name });
      for (const name of ['R_D', 'Gone']) await manager.admin.removeRole(ida, name);
      await manager.admin.addGroup(ida, { name: 'G' });
      await manager.admin.addUser(ida, { username: 'max', firstname: 'Max', groups: ['G'] });
      expect(store.model.users.map(({ username, history }) => [username, history.firstLogin])).to.deep.equal([
        ['ida', '2026-01-15T08:30:00+01:00'],
        ['max', undefined],
      ]);
      expect(store.model.roles.map(({ name }) => name)).to.deep.equal(['Boss', 'Kept', '../a', '.:/a', '../A']);
      const plain = (model) => sorted(model).map((list) => list.map((text) => JSON.parse(text)));
      expect(plain((await open(folder, options)).store.model)).to.deep.equal(plain(store.model));
      expect(existsSync(join(folder, '..', base, 'model/roles/Gone.xml'))).to.equal(elsewhere);
    });
  }

  it('have the names that Java gives them, or else a warning', async () => {
    const [folder, warnings] = [spread('config'), [] as string[]];
    const { manager } = await open(folder, { onWarning: ({ message }) => warnings.push(message) });
    const ida = await manager.authenticate('ida', 'ida');
    for (const name of ['Lager Süd', '.net', 'a😀', 'x'.repeat(200), 'Lager Säd'])
      await manager.admin.addGroup(ida, { name });
    expect(readdirSync(join(folder, 'model/groups'))).to.have.members(
      ['Lager_S_d', '.net', 'a_', 'x'.repeat(200), 'Lager_S_d-2'].map((stem) => `${stem}.xml`),
    );
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('"Lager Säd" is in groups/Lager_S_d-2.xml');
    expect((await open(folder)).store.model.groups).to.have.length(5);
  });

  it('bring a warning if there are personal access tokens, as the lists do', async () => {
    const token = '<Token username="ida" tokenId="1"/>';
    const counts: number[] = [];
    for (const folder of [
      spread('config', { 'config/model/tokens/1.xml': `<Tokens>${token}</Tokens>` }),
      runtime({ 'PrivilegeTokens.xml': `<Tokens>${token}</Tokens>` }),
      runtime({ 'PrivilegeTokens.xml': `<Tokens><!-- ${token} --></Tokens>` }),
    ]) {
      const warnings: string[] = [];
      await open(folder, { onWarning: ({ message }) => warnings.push(message) });
      counts.push(warnings.filter((message) => message.includes('access tokens, which do not log in here')).length);
    }
    expect(counts).to.deep.equal([1, 1, 0]);
  });

  it('give way to the lists that Java has not spread yet', async () => {
    const { manager } = await open(runtime({ 'PrivilegeConfig.xml': CONFIG }));
    expect((await manager.authenticate('ida', 'ida')).roles).to.deep.equal(['Boss']);
  });

  it('may not hold one user twice', async () => {
    const folder = spread('config', { 'config/model/users/2.xml': USERS.replace('"ida"', '"IDA"') });
    expect((await failure(open(folder))).message).to.match(/2\.xml:1:1: "IDA" is in .*1\.xml too/);
  });
});

describeConformance('logins', (conformance) => {
  for (const name of ['transient', 'execution', 'multi-realm', 'bookshop']) {
    it(`go as in Java in ${name}`, async () => {
      const { manager } = await open(folderWith(contents(join(conformance, 'runtimes', name, 'config'))));
      for (const { username, password, ok, roles } of JSON.parse(
        readFileSync(join(conformance, 'runtimes', name, 'logins.json'), 'utf8'),
      ).logins) {
        const outcome = await manager.authenticate(username, password).then(
          (certificate) => certificate.roles.toSorted(),
          (error) => error.code,
        );
        expect(outcome).to.deep.equal(ok ? roles : 'NOT_AUTHENTICATED');
      }
    });
  }
});

describe('privilege files that change while they are in use', () => {
  const withTom = USERS.replace('</Users>', USERS.replace(/<\/?Users>/g, '').replace('"ida"', '"tom"') + '</Users>');

  it('are taken in, and what was added to them survives the next save', async () => {
    const folder = runtime();
    const { manager } = await open(folder);
    const ida = await manager.authenticate('ida', 'ida');
    const remy = await manager.authenticateRemote({ username: 'remy', roles: ['Boss'] });
    writeFileSync(join(folder, 'PrivilegeUsers.xml'), withTom);
    await manager.admin.addUser(ida, { username: 'ann' });
    expect((await (await open(folder)).manager.authenticate('tom', 'ida')).username).to.equal('tom');
    expect(remy.roles).to.deep.equal(['Boss']);
  });

  it('are neither believed nor overwritten while they have a fault', async () => {
    const [folder, warnings] = [runtime(), [] as string[]];
    const { manager } = await open(folder, { onWarning: ({ message }) => warnings.push(message) });
    const file = join(folder, 'PrivilegeUsers.xml');
    writeFileSync(file, withTom.slice(0, -3));
    const ida = await manager.authenticate('ida', 'ida');
    expect((await failure(manager.admin.addUser(ida, { username: 'ann' }))).code).to.equal('STORE_FAILED');
    expect([readFileSync(file, 'utf8'), warnings.length]).to.deep.equal([withTom.slice(0, -3), 1]);
    writeFileSync(file, withTom);
    await manager.authenticate('tom', 'ida');
    await manager.admin.addUser(ida, { username: 'ann' });
  });

  it('are not rewritten for a code to reset a password', async () => {
    const on = parameters({ autoPersistOnUserChangesData: true });
    const folder = runtime({ 'PrivilegeConfig.xml': config(on) });
    const { manager } = await open(folder);
    const { code } = (await manager.issueResetCode('IDA'))!;
    expect((await manager.redeemResetCode('ida', code)).usage).to.equal('set-password');
    expect(readFileSync(join(folder, 'PrivilegeUsers.xml'), 'utf8')).to.equal(USERS);
    const closed = await open(runtime({ 'PrivilegeConfig.xml': config(parameters({ allowPasswordReset: false })) }));
    expect(await closed.manager.issueResetCode('ida')).to.equal(undefined);
  });
});

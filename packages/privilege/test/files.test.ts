import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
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

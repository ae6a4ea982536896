import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { managerOf, user } from './support.js';

const all = (...names: string[]) => Object.fromEntries(names.map((name) => [name, true]));
const USER_ADMIN = all(
  ...['GetUser', 'AddUser', 'ModifyUser', 'RemoveUser', 'SetUserState', 'SetUserPassword'].map(
    (name) => `Privilege${name}`,
  ),
);
const ROLE_ADMIN = all(
  ...['Get', 'Add', 'Modify', 'Remove'].flatMap((verb) => [`Privilege${verb}Role`, `Privilege${verb}Group`]),
);

describe('a privilege', () => {
  for (const [copies, allowed] of [
    [[], ''],
    [[{}], ''],
    [[{ allow: ['a', 'B'] }], 'a'],
    [[{ deny: ['a'] }], ''],
    [[{ allow: ['a', 'b'], deny: ['a'] }], 'b'],
    [[{ allAllowed: true }], 'abc'],
    [[{ allAllowed: true, deny: ['a'] }], 'bc'],
    [[{ allow: ['a'] }, { allow: ['b'] }], 'ab'],
    [[{ allow: ['a', 'b'] }, { deny: ['a'] }], 'b'],
    [[{ allAllowed: true }, { deny: ['a'] }], 'abc'],
    [[{ allAllowed: true, deny: ['a'] }, { allow: ['b'] }], 'bc'],
    [[{ allAllowed: true, deny: ['a', 'b'] }, { allow: ['a'] }], 'ac'],
  ] as [object[], string][]) {
    it(`of ${JSON.stringify(copies)} allows "${allowed}"`, async () => {
      const roles = { Base: {}, ...Object.fromEntries(copies.map((copy, index) => [`R${index}`, { P: copy }])) };
      const certificate = await (await managerOf({ users: [user('ida', Object.keys(roles))], roles })).login('ida');
      expect([...'abc'].filter((value) => certificate.isAllowed('P', value)).join('')).to.equal(allowed);
      expect(certificate.isAllowed('P')).to.equal(copies.length > 0);
    });
  }

  it('in two roles is an error under STRICT', async () => {
    const definitions = { users: [user('ida', ['A', 'B'])], roles: { A: { P: true }, B: { P: ['x'] } } };
    expect((await failure(managerOf(definitions, { conflictResolution: 'STRICT' }))).message).to.include(
      'has the privilege P from "B" and from another role',
    );
  });

  it('comes through a group, whose properties win', async () => {
    const groups = [
      { name: 'B', properties: { site: 'b' } },
      { name: 'A', roles: ['Clerk'], properties: { site: 'a', floor: '1' } },
    ];
    const users = [user('ida', [], { groups: ['B', 'A'], properties: { site: 'own', email: 'e' } })];
    const certificate = await (await managerOf({ users, groups, roles: { Clerk: { P: true } } })).login('ida');
    expect([certificate.roles, certificate.properties]).to.deep.equal([
      ['Clerk'],
      { site: 'b', floor: '1', email: 'e' },
    ]);
  });

  it("under UserAccessPrivilege always allows one's own password and locale", async () => {
    const roles = {
      Self: {
        PrivilegeSetUserPassword: [],
        PrivilegeSetUserLocale: [],
        PrivilegeGetUser: { policy: 'UserAccessPrivilege', allow: ['max'] },
      },
    };
    const { admin, login } = await managerOf({ users: [user('ida', ['Self']), user('max', ['Self'])], roles });
    const ida = await login('ida');
    await admin.setUserLocale(ida, 'ida', 'de_CH');
    expect([ida.locale, admin.getUsers(ida).map(({ username }) => username)]).to.deep.equal(['de-CH', ['max']]);
    for (const name of ['max', 'nobody'])
      expect(await failure(admin.setUserPassword(ida, name, 'other'))).to.include({ code: 'ACCESS_DENIED' });
  });

  it('under the same-organisation policies reaches only colleagues, unless the caller is a StrolchAdmin', async () => {
    const Boss = {
      PrivilegeGetUser: { policy: 'UserAccessWithSameOrganisationPrivilege', allAllowed: true },
      GetSession: { policy: 'UsernameFromCertificateWithSameOrganisationPrivilege', allAllowed: true },
    };
    const member = (name, organisation, ...roles) =>
      user(name, ['Boss', ...roles], { properties: organisation && { organisation } });
    const users = [member('aa', 'x, y'), member('bb', 'y'), member('cc', 'z', 'StrolchAdmin'), member('dd', undefined)];
    const { admin, login } = await managerOf({ users, roles: { Boss, StrolchAdmin: {} } });
    const [aa, , cc, dd] = await Promise.all(users.map(({ username }) => login(username)));
    const names = (list) =>
      list
        .map(({ username }) => username)
        .sort()
        .join();
    expect([names(admin.getUsers(aa)), names(admin.getSessions(aa)), names(admin.getSessions(cc))]).to.deep.equal([
      'aa,bb',
      'aa,bb',
      'aa,bb,cc,dd',
    ]);
    expect(() => admin.getUsers(dd)).to.throw('has no organisation');
  });

  it('under RoleAccessPrivilege compares the name of the role or group', async () => {
    const only = { policy: 'RoleAccessPrivilege', allow: ['A'] };
    const definitions = {
      users: [user('ida', ['A'])],
      roles: { A: { PrivilegeGetRole: only, PrivilegeGetGroup: only }, B: {} },
      groups: [{ name: 'A' }, { name: 'B' }],
    };
    const { admin, login } = await managerOf(definitions);
    const ida = await login('ida');
    expect([...admin.getRoles(ida), ...admin.getGroups(ida)].map(({ name }) => name)).to.deep.equal(['A', 'A']);
    expect(() => admin.getRole(ida, 'B')).to.throw('does not have the privilege PrivilegeGetRole for "B"');
  });
});

describe('administration', () => {
  async function office(Boss: object = { ...USER_ADMIN, ...ROLE_ADMIN, InvalidateSession: true }) {
    const definitions = {
      users: [user('boss', ['Boss']), user('ida', ['Clerk'])],
      roles: { Boss, Clerk: { P: ['a'] }, Root: {} },
      groups: [{ name: 'Roots', roles: ['Root'] }],
    };
    const made = await managerOf(definitions);
    return { ...made, boss: await made.login('boss'), ida: await made.login('ida') };
  }

  it('changes what a live session may do', async () => {
    const { admin, boss, ida } = await office();
    await admin.updateRole(boss, { name: 'Clerk', privileges: [{ name: 'P', allow: ['b'] }] });
    expect([ida.isAllowed('P', 'a'), ida.isAllowed('P', 'b')]).to.deep.equal([false, true]);
    await admin.updateUser(boss, { username: 'ida', roles: [], groups: ['Roots'] });
    expect([ida.roles, ida.isAllowed('P')]).to.deep.equal([['Root'], false]);
  });

  for (const [change, apply] of Object.entries<(admin: any, boss: any, ida: any) => unknown>({
    removed: (admin, boss) =>
      admin.removeUser(boss, 'ida').then(() => admin.addUser(boss, { username: 'ida', roles: ['Clerk'] })),
    disabled: (admin, boss) =>
      admin.setUserState(boss, 'ida', 'DISABLED').then(() => admin.setUserState(boss, 'ida', 'ENABLED')),
    'given a new password': (admin, boss) => admin.setUserPassword(boss, 'ida', 'other'),
    'logged out by another': (admin, boss, ida) => admin.invalidateSession(boss, ida.sessionId),
  })) {
    it(`ends for good the session of a user who is ${change}`, async () => {
      const { admin, boss, ida, manager } = await office();
      await apply(admin, boss, ida);
      expect(() => manager.validate(ida)).to.throw('has ended');
      manager.validate(boss);
    });
  }

  it("refuses a certificate that is forged or another manager's", async () => {
    const [{ admin }, other] = [await office(), await office()];
    for (const caller of [other.boss, { username: 'boss', assertAllowed() {} } as any]) {
      const { message } = await failure(admin.removeUser(caller, 'ida'));
      expect(message).to.include('not a certificate that this agent has issued');
    }
  });

  it('lets no one hand out a role that is not theirs to give', async () => {
    const { admin, boss } = await office(USER_ADMIN);
    for (const grant of [{ roles: ['Root'] }, { groups: ['Roots'] }]) {
      expect(await failure(admin.addUser(boss, { username: 'new', ...grant }))).to.include({ code: 'ACCESS_DENIED' });
      expect(await failure(admin.updateUser(boss, { username: 'boss', ...grant }))).to.include({
        code: 'ACCESS_DENIED',
      });
    }
    expect(await admin.addUser(boss, { username: 'new', roles: ['Boss'] }, 'secret')).not.to.have.property(
      'passwordHash',
    );
    expect(JSON.stringify(admin.getUsers(boss))).not.to.include('PBKDF2');
  });

  it('refuses what would break the model', async () => {
    const { admin, boss, store } = await office();
    const { model } = store;
    const codes = await Promise.all(
      [
        admin.addUser(boss, { username: 'IDA' }),
        admin.addUser(boss, { username: 'new' }, 'x'),
        admin.addUser(boss, { username: 'new', roles: ['None'] }),
        admin.addRole(boss, { name: 'New', privileges: [{ name: 'P', policy: 'None' }] }),
        admin.removeRole(boss, 'Root'),
        admin.updateGroup(boss, { name: 'None' }),
      ].map((work) => failure(work).then(({ code }) => code)),
    );
    expect(codes).to.deep.equal([
      'ALREADY_EXISTS',
      'INVALID_INPUT',
      'INVALID_INPUT',
      'INVALID_INPUT',
      'RULE_VIOLATED',
      'NOT_FOUND',
    ]);
    expect(store.model).to.equal(model);
  });
});

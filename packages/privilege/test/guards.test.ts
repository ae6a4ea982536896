import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { managerOf, user } from './support.js';

const each = (names: string[], grant: unknown) => Object.fromEntries(names.map((name) => [`Privilege${name}`, grant]));
const USERS = ['GetUser', 'AddUser', 'ModifyUser', 'RemoveUser', 'SetUserState', 'SetUserPassword'];
const REST = { ...each(['AddRole', 'ModifyRole', 'AddGroup', 'ModifyGroup'], true), RequirePasswordChange: true };
const BOSS = { ...each(USERS, true), ...REST, Service: true };
const CONFINED = {
  ...each(USERS, { policy: 'UserAccessWithSameOrganisationPrivilege', allAllowed: true }),
  ...REST,
  Service: true,
};
const roleOf = (name: string, privileges: object) => ({
  name,
  privileges: Object.entries(privileges).map(([name, grant]) => ({
    name,
    ...(grant === true ? { allAllowed: true } : grant),
  })),
});
const of = (organisation: string) => ({ properties: { organisation } });
type Change = (admin: any, caller: any) => Promise<unknown>;

describe('an administrator of one organisation', () => {
  async function firm() {
    const made = await managerOf({
      users: [
        user('nora', ['North'], { ...of('North'), groups: ['Leads'] }),
        user('ned', ['Clerk'], of('North')),
        user('both', ['Clerk'], of('North, South')),
        user('sam', ['Clerk'], { ...of('South'), groups: ['Sales'] }),
        user('root', ['Boss']),
      ],
      roles: { North: CONFINED, Boss: BOSS, Clerk: { PrivilegeSetUserLocale: [] }, StrolchAdmin: {} },
      groups: [
        ...[{ name: 'Leads' }, { name: 'Sales' }, { name: 'Up', ...of('North') }, { name: 'Down', ...of('South') }],
        { name: 'Wide', ...of('North,South') },
      ],
    });
    return { ...made, nora: await made.login('nora') };
  }
  const add =
    (init): Change =>
    (admin, nora) =>
      admin.addUser(nora, { username: 'new', ...init });
  const update =
    (username, init): Change =>
    (admin, nora) =>
      admin.updateUser(nora, { username, ...init });
  const group =
    (name, init): Change =>
    (admin, nora) =>
      admin.updateGroup(nora, { name, ...init });

  for (const [what, change] of Object.entries<Change>({
    'add a user whose group is of another': add({ ...of('North'), groups: ['Down'] }),
    'add a user of two': add(of('North,South')),
    'add a user whose group is of two': add({ groups: ['Wide'] }),
    'widen their own': update('nora', of('North,South')),
    'join a wider group': update('nora', { groups: ['Wide'] }),
    'move a colleague away': update('ned', { groups: ['Down'] }),
    'widen their own group': group('Leads', of('North,South')),
    "take over another's users through their group": group('Sales', of('North')),
    'become a StrolchAdmin': update('nora', { roles: ['North', 'StrolchAdmin'] }),
    'make their group StrolchAdmins': group('Leads', { roles: ['StrolchAdmin'] }),
    'make an administrator of all': add({ ...of('North'), roles: ['Boss'] }),
    'lift the policy from their role': (admin, nora) => admin.updateRole(nora, roleOf('North', BOSS)),
    "make another's user change their password": (admin, nora) => admin.requirePasswordChange(nora, 'sam'),
  })) {
    it(`may not ${what}`, async () => {
      const { admin, nora, store } = await firm();
      const { model } = store;
      expect(await failure(change(admin, nora))).to.include({ code: 'ACCESS_DENIED' });
      expect(store.model).to.equal(model);
    });
  }

  it('may do all that stays within it', async () => {
    const { admin, nora, login } = await firm();
    await add({ ...of('South'), groups: ['Up'], roles: ['North', 'Clerk'] })(admin, nora);
    await update('both', { lastname: 'Roth' })(admin, nora);
    await group('Leads', { ...of('North'), roles: ['Clerk'] })(admin, nora);
    await admin.requirePasswordChange(nora, 'ned');
    await update('ned', of('South'))(admin, await login('root'));
    expect(admin.getUsers(nora).map(({ username }) => username)).to.have.members(['nora', 'both', 'new']);
  });

  it('may not change a user who has left it by the time of the change', async () => {
    const { admin, nora, login } = await firm();
    const root = await login('root');
    const late = failure(admin.setUserPassword(nora, 'ned', 'taken'));
    await update('ned', of('South'))(admin, root);
    expect(await late).to.include({ code: 'ACCESS_DENIED' });
  });
});

describe('the last administrator', () => {
  async function office(others: object[] = [], Boss: object = BOSS) {
    const made = await managerOf({
      users: [user('boss', ['Clerk'], { groups: ['Bosses'] }), ...others],
      roles: { Boss, Clerk: {}, North: CONFINED, Staff: { PrivilegeModifyUser: true, Service: true } },
      groups: [{ name: 'Bosses', roles: ['Boss'] }],
    });
    return { ...made, boss: await made.login('boss') };
  }
  const amend =
    (changed): Change =>
    (admin, boss) =>
      admin.updateRole(boss, roleOf('Boss', { ...BOSS, ...changed }));
  const leaving: Record<string, Change> = {
    'leave the group': (admin, boss) => admin.updateUser(boss, { username: 'boss', groups: [] }),
    'be disabled': (admin, boss) => admin.setUserState(boss, 'boss', 'DISABLED'),
    'be disabled by an update': (admin, boss) => admin.updateUser(boss, { username: 'boss', state: 'EXPIRED' }),
    'be removed': (admin, boss) => admin.removeUser(boss, 'BOSS'),
    'lose the password': (admin, boss) => admin.setUserPassword(boss, 'boss', undefined),
    "empty the group's roles": (admin, boss) => admin.updateGroup(boss, { name: 'Bosses' }),
  };

  for (const [what, change] of Object.entries<Change>({
    ...leaving,
    'empty the role': (admin, boss) => admin.updateRole(boss, { name: 'Boss' }),
    'deny the role to itself': amend({ PrivilegeModifyRole: { allow: ['Staff'] } }),
    'take away the services': amend({ Service: { allow: ['other'] } }),
    'confine the role to an organisation': amend(CONFINED),
  })) {
    it(`may not ${what}, though there are others who cannot stand in`, async () => {
      const { admin, boss, store } = await office([
        user('off', ['Boss'], { state: 'DISABLED' }),
        { username: 'unset', roles: ['Boss'] },
        { username: 'robot', roles: ['Boss'], state: 'SYSTEM' },
      ]);
      const { model } = store;
      const { code, message } = await failure(change(admin, boss));
      expect([code, store.model === model]).to.deep.equal(['RULE_VIOLATED', true]);
      expect(message).to.include('Nobody who can log in would be left');
    });
  }

  for (const [what, change] of Object.entries(leaving)) {
    it(`may ${what} once there is another`, async () => {
      const { admin, boss, store } = await office([user('next', ['Boss'])]);
      const { model } = store;
      await change(admin, boss);
      expect(store.model).not.to.equal(model);
    });
  }

  it('is not replaced by one who could not give the role back', async () => {
    for (const [other, Boss] of [
      [user('nora', ['North'], of('North')), BOSS],
      [user('staff', ['Staff']), each(USERS, true)],
    ]) {
      const { admin, boss } = await office([other], Boss);
      expect(await failure(admin.removeUser(boss, 'boss'))).to.include({ code: 'RULE_VIOLATED' });
    }
  });

  it('cannot be made to change a password that they may not set', async () => {
    const { admin, boss } = await office([], { PrivilegeModifyUser: true, RequirePasswordChange: true });
    expect(await failure(admin.requirePasswordChange(boss, 'boss'))).to.include({ code: 'RULE_VIOLATED' });
  });

  it('remains when two leave at once', async () => {
    const { admin, boss, login } = await office([user('next', ['Boss'])]);
    const next = await login('next');
    const outcomes = await Promise.allSettled([admin.removeUser(boss, 'boss'), admin.removeUser(next, 'next')]);
    expect(outcomes.map(({ status }) => status)).to.deep.equal(['fulfilled', 'rejected']);
  });

  it("can be disabled by the application's own code", async () => {
    const { manager, admin } = await office([{ username: 'robot', roles: ['Boss'], state: 'SYSTEM' }], {
      ...BOSS,
      SystemAction: true,
    });
    const boss = await manager.runAs('robot', (robot) => admin.setUserState(robot, 'boss', 'DISABLED'));
    expect(boss.state).to.equal('DISABLED');
  });
});

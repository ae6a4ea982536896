import { expect } from 'chai';
import { base64 } from '../../../test-support/http.js';
import { startServer } from './support.js';

const USERS = '/privilege/users';
const ROLES = '/privilege/roles';
const GROUPS = '/privilege/groups';
const statuses = (...answers) => answers.map(({ status }) => status);
const inspecting = (...allowList: string[]) => [{ name: 'Inspector', policy: 'DefaultPrivilege', allowList }];

describe('users, roles, groups and sessions over HTTP', () => {
  it("adds, finds, changes and removes a user as Strolch's inspector sends them", async () => {
    await using server = await startServer();
    const { admin } = server;
    const name = 'jörg/1%';
    const path = `${USERS}/${encodeURIComponent(name)}`;
    const properties = [{ key: 'email', value: 'j@example.org' }];
    const sent = { userId: '', username: name, firstname: 'Jörg', userState: 'ENABLED', locale: 'de_CH', properties };
    const added = await admin('POST', USERS, { ...sent, roles: ['guest'], isNew: true, history: {} });
    expect(added.body).to.deep.include({ locale: 'de-CH', properties, groups: [], hasPassword: false });
    await admin('PUT', `${path}/password`, { password: base64('grün') });
    await server.as(name, 'grün');

    const changed = await admin('PUT', path, { ...added.body, lastname: 'Roth', properties: undefined });
    expect(changed.body).to.deep.include({ lastname: 'Roth', properties, hasPassword: true });
    expect(changed.body.history).to.have.keys('firstLogin', 'lastLogin', 'lastPasswordChange');
    const everything = (await admin('GET', USERS)).body;
    expect(JSON.stringify(everything)).to.not.match(/PBKDF2|hash/i);
    const found = async (query) => (await admin('GET', `${USERS}?${query}`)).body.data.map((user) => user.username);
    expect([
      await found('query=GUEST roth'),
      await found('query=!guest'),
      await found('offset=1&limit=1'),
    ]).to.deep.equal([[name], ['admin', 'agent'], ['agent']]);
    expect((await admin('POST', `${USERS}/query`, { roles: ['guest'], properties })).body).to.have.length(1);
    expect(
      statuses(
        await admin('POST', USERS, sent),
        await admin('PUT', path, { ...added.body, userId: 'other' }),
        await admin('PUT', `${USERS}/guest`, added.body),
        await admin('PUT', path, { roles: ['Nobody'] }),
        await admin('DELETE', path, {}),
        await admin('GET', path),
      ),
    ).to.deep.equal([409, 400, 400, 400, 200, 404]);
  });

  it('applies a change of a role, a group or a user to those who are logged in', async () => {
    await using server = await startServer();
    const { admin } = server;
    const guest = await server.as('guest');
    const seen: number[] = [];
    const after = async (...request: [string, string, unknown?]) => {
      expect((await admin(...request)).status, request[1]).to.equal(200);
      seen.push((await guest('GET', '/inspector')).status);
    };
    await after('POST', ROLES, { name: 'Viewer', privileges: inspecting('getAgentOverview') });
    await after('POST', GROUPS, { name: 'North', roles: ['Viewer'] });
    await after('PUT', `${USERS}/guest`, { groups: ['North'] });
    for (const path of [`${GROUPS}/North`, `${USERS}/guest`])
      expect((await admin('GET', `${path}/privileges`)).body.privileges[0].allowList).to.deep.equal([
        'getAgentOverview',
      ]);
    expect(statuses(await admin('DELETE', `${ROLES}/Viewer`), await admin('DELETE', `${GROUPS}/North`))).to.deep.equal([
      409, 409,
    ]);
    await after('PUT', `${ROLES}/Viewer`, { name: 'Viewer', privileges: inspecting() });
    await after('PUT', `${GROUPS}/North`, { name: 'North', roles: ['admin'] });
    await after('PUT', `${USERS}/guest/state/DISABLED`);
    expect(seen).to.deep.equal([403, 403, 200, 403, 200, 401]);
    expect((await admin('DELETE', `${ROLES}/Viewer`)).body.name).to.equal('Viewer');
  });

  it('lets nobody grant a role that they may not assign, by any way', async () => {
    const managing = {
      PrivilegeAddUser: true,
      PrivilegeModifyUser: true,
      PrivilegeAddGroup: true,
      PrivilegeModifyGroup: true,
    };
    await using server = await startServer({
      users: { staff: { ...managing, Service: true, PrivilegeAddRoleToUser: ['guest'] }, clerk: managing },
    });
    await server.admin('POST', GROUPS, { name: 'Admins', roles: ['admin'] });
    const staff = await server.as('staff');
    expect(
      statuses(
        await staff('POST', USERS, { username: 'ida', roles: ['guest'] }),
        await staff('POST', GROUPS, { name: 'Guests', roles: ['guest'] }),
        await staff('POST', USERS, { username: 'eve', roles: ['admin'] }),
        await staff('PUT', `${USERS}/staff`, { roles: ['staff', 'admin'] }),
        await staff('PUT', `${USERS}/staff`, { groups: ['Admins'] }),
        await staff('PUT', `${GROUPS}/Guests`, { name: 'Guests', roles: ['admin'] }),
        await staff('PUT', `${ROLES}/staff`, { name: 'staff', privileges: inspecting('importAsXml') }),
        await (
          await server.as('clerk')
        )('POST', USERS, { username: 'tom' }),
      ),
    ).to.deep.equal([200, 200, 403, 403, 403, 403, 403, 403]);
  });

  it('gives back from a change only what the caller may get', async () => {
    const changing = ['ModifyUser', 'SetUserState', 'SetUserLocale', 'RemoveRole', 'RemoveGroup'];
    const blind = { Service: true, ...Object.fromEntries(changing.map((name) => [`Privilege${name}`, true])) };
    await using server = await startServer({ users: { blind } });
    await server.admin('POST', ROLES, { name: 'R', privileges: inspecting('secret') });
    await server.admin('POST', GROUPS, { name: 'G', roles: ['guest'] });
    const client = await server.as('blind');
    for (const path of ['', '/state/ENABLED', '/locale/de'])
      expect((await client('PUT', `${USERS}/guest${path}`, {})).body).to.deep.equal({ username: 'guest' });
    expect((await client('DELETE', `${ROLES}/R`)).body).to.deep.equal({ name: 'R', privileges: [] });
    expect((await client('DELETE', `${GROUPS}/G`)).body.data).to.deep.equal({ name: 'G' });
  });

  it('keeps the only administrator from giving up their role', async () => {
    await using server = await startServer();
    const leave = () => server.admin('PUT', `${USERS}/admin`, { roles: ['guest'] });
    const promote = () => server.admin('PUT', `${USERS}/guest`, { roles: ['admin'] });
    expect(statuses(await leave(), await promote(), await leave())).to.deep.equal([409, 200, 200]);
  });

  it('names privileges in a login as strolchjs looks them up, too', async () => {
    const ida = { Service: ['a'], 'li.strolch.service.api.Service': ['b'], Search: true };
    await using server = await startServer({ users: { ida } });
    expect((await (await server.as('ida'))('GET', '/authentication')).body.privileges).to.deep.equal([
      { name: 'Service', allAllowed: false, allowList: ['a'] },
      { name: 'li.strolch.service.api.Service', allAllowed: false, allowList: ['b', 'a'] },
      { name: 'Search', allAllowed: true },
      { name: 'li.strolch.search.StrolchSearch', allAllowed: true },
    ]);
  });

  it('confines a user who must set a new password to doing that', async () => {
    await using server = await startServer({
      users: { ida: { PrivilegeSetUserPassword: [], Inspector: true } },
      routes: (app) => app.get('/rest/strolch/own', () => 'open to every login'),
    });
    await server.admin('PUT', `${USERS}/ida/password/state`, { state: 'RequirePasswordChange' });
    const ida = await server.as('ida');
    const set = (name, password) => ida('PUT', `${USERS}/${name}/password`, { password: base64(password) });
    expect((await ida('GET', '/authentication')).body)
      .to.include({ usage: 'set-password' })
      .and.not.have.property('authToken');
    expect(
      statuses(
        ...[await ida('GET', '/inspector'), await ida('GET', '/own'), await set('guest', 'secret')],
        ...[await set('ida', 'x'), await set('IDA', 'secret'), await set('ida', 'again')],
        await (
          await server.as('ida', 'secret')
        )('GET', '/inspector'),
      ),
    ).to.deep.equal([403, 403, 403, 406, 200, 401, 200]);
    await server.admin('DELETE', `${USERS}/ida/password`);
    expect(
      (await server.anonymous('POST', '/authentication', { username: 'ida', password: base64('secret') })).status,
    ).to.equal(401);
  });

  it('lists and ends sessions, without showing their tokens', async () => {
    await using server = await startServer();
    const { admin } = server;
    const guest = await server.as('guest');
    const [{ sessionId }] = (await admin('GET', '/sessions?query=guest')).body.data;
    const path = `/sessions/${sessionId}`;
    expect(statuses(await admin('PUT', `${path}/locale/fr`), await guest('PUT', `${path}/locale/de-CH`))).to.deep.equal(
      [403, 200],
    );
    const { body } = await admin('GET', path);
    expect(body).to.deep.include({ username: 'guest', locale: 'de_CH', roles: ['guest'], source: '127.0.0.1' });
    expect(JSON.stringify(body)).to.not.include(guest.token).and.not.match(/token/i);
    expect(
      statuses(await admin('DELETE', path), await guest('GET', '/authentication'), await admin('GET', path)),
    ).to.deep.equal([200, 401, 404]);
  });
});

describe('a name that no URL leads to', () => {
  it('is refused for a user, a role and a group', async () => {
    await using server = await startServer();
    for (const [kind, field] of Object.entries({ users: 'username', roles: 'name', groups: 'name' })) {
      const add = (name: string) => server.admin('POST', `/privilege/${kind}`, { [field]: name, firstname: 'A' });
      for (const name of ['.', ' .. ']) expect((await add(name)).body.msg).to.include(`${field}: A URL cannot lead to`);
      expect((await add('...')).status).to.equal(200);
      expect((await server.admin('DELETE', `/privilege/${kind}/...`)).status).to.equal(200);
    }
  });
});
